"""Evaluation in the calling thread."""
from __future__ import annotations

import ctypes
from typing import Any, Callable

import numpy as np

from ._arguments import address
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
    """A cheap objective makes this loop hot, so it asks into buffers whose addresses are taken once."""
    problem, handle, room = run.problem, run.optimizer._handle, run.optimizer.swarm_size
    all_ids, all_raw, count = np.empty(room, np.int64), np.empty((room, problem.n_var)), ctypes.c_size_t()
    ask = handle.bound("ask", room, address(all_ids), address(all_raw), all_raw.size, ctypes.addressof(count))
    while run.going():
        ask()
        if not count.value:
            return
        ids, raw = (all_ids, all_raw) if count.value == room else (all_ids[:count.value], all_raw[:count.value])
        try:
            answer = fun(problem.space.batch(raw.copy()))
        except EvaluationFailed as cause:
            run.fail(ids, raw, cause)
        else:
            run.tell(ids, raw, *problem.split(answer, ids.shape))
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
