"""Evaluation in the calling thread."""
from __future__ import annotations

from typing import Any, Callable

from ._errors import EvaluationFailed
from ._optimizer import Batch
from ._run import Run

# Python only sees Ctrl-C between native calls.
_SLICE_SECONDS = 0.05


def run_builtin(run: Run, threads: int) -> None:
    handle = run.optimizer._handle
    handle.call("optimizer_set_workers", threads)
    while run.going() and run.optimizer.stop_reason == "running":
        handle.call("optimizer_set_max_seconds", max(0.0, min(_SLICE_SECONDS, run.seconds_left())))
        handle.call("run", None, None)
        run.report()


def run_vectorized(run: Run, fun: Callable[..., Any]) -> None:
    problem = run.problem
    while run.going() and (batch := run.optimizer.ask()):
        try:
            answer = fun(problem.space.batch(batch._raw.copy() if run.keeps_points else batch._raw))
        except EvaluationFailed as cause:
            run.fail(batch.ids, batch._raw, cause)
        else:
            run.tell(batch.ids, batch._raw, *problem.split(answer, batch.ids.shape))
        run.report()


def run_pointwise(run: Run, fun: Callable[..., Any], durable: bool) -> None:
    """A durable run takes one point at a time, so that each result reaches the journal before the next evaluation starts."""
    while run.going() and (batch := run.optimizer.ask(1 if durable else None)):
        _evaluate(run, fun, batch)
        run.report()


def _evaluate(run: Run, fun: Callable[..., Any], batch: Batch) -> None:
    f, g = run.problem.failed(batch.ids.shape)
    done = []
    try:
        for row, point in enumerate(batch.points):
            if not run.going():
                break
            try:
                f[row], g[row] = run.problem.split(fun(point), ())
                done.append(row)
            except EvaluationFailed as cause:
                run.fail(batch.ids[row:row + 1], batch._raw[row:row + 1], cause)
    finally:
        run.tell(batch.ids[done], batch._raw[done], f[done], g[done])
