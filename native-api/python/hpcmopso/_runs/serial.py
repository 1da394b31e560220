"""Evaluation in the calling thread."""
from __future__ import annotations

import ctypes
import itertools
import time
from typing import Any, Callable

import numpy as np

from .._binding.arguments import address
from .._binding.errors import EvaluationFailed
from .._problems.answers import Answer
from .._problems.extras import Extras
from .run import Run, Step

# Python only sees Ctrl-C between native calls.
_SLICE_SECONDS = 0.05


def builtin_step(run: Run, threads: int) -> Step:
    """A slice of the library's own loop."""
    handle = run.optimizer._handle
    handle.call("optimizer_set_workers", threads)

    def step() -> bool:
        if not run.going() or run.optimizer.stop_reason != "running":
            return False
        handle.call("optimizer_set_max_seconds", max(0.0, min(_SLICE_SECONDS, run.seconds_left())))
        handle.call("run", None, None)
        return True

    return step


def vectorized_step(run: Run, fun: Callable[..., Any]) -> Step:
    """One call of the function. A cheap one makes this hot, so it asks into buffers whose addresses are taken once."""
    problem = run.problem
    room = run.optimizer.swarm_size
    all_ids = np.empty(room, np.int64)
    all_raw = np.empty((room, problem.n_var))
    count = ctypes.c_size_t()

    def asking(points: int) -> Callable[[], None]:
        buffers = (address(all_ids), address(all_raw), points * problem.n_var, ctypes.addressof(count))
        return run.optimizer._handle.bound("ask", points, *buffers)

    asks = itertools.chain([asking(run.first_batch(room))], itertools.repeat(asking(room)))

    def step() -> bool:
        if not run.going():
            return False
        next(asks)()
        if not count.value:
            return False
        ids, raw = all_ids[: count.value], all_raw[: count.value]
        began = time.monotonic()
        try:
            answer = fun(problem.space.batch(raw.copy()))
        except EvaluationFailed as cause:
            run.fail(ids, raw, cause, (time.monotonic() - began) / len(ids))
        else:
            seconds = time.monotonic() - began
            run.tell(ids, raw, run.read(answer, ids.shape), seconds / len(ids))
            run.cost.note(seconds, len(ids))
        return True

    return step


def pointwise_step(run: Run, fun: Callable[..., Any], durable: bool) -> Step:
    """A generation; or one point if the run is durable, so that each result is journalled before the next starts."""

    def step() -> bool:
        if not run.going():
            return False
        batch = run.optimizer._ask(1 if durable else None)
        f, g = run.problem.failed(batch.ids.shape)
        done, seconds = [], []
        extras: list[Extras] = []
        try:
            for row, point in enumerate(batch.points):
                if not run.going():
                    break
                began = time.monotonic()
                try:
                    f[row], g[row], recorded = run.read(fun(point), ())
                    extras += recorded or [{}]
                    done.append(row)
                    seconds.append(time.monotonic() - began)
                    run.cost.note(seconds[-1], 1)
                except EvaluationFailed as cause:
                    run.fail(batch.ids[row : row + 1], batch._raw[row : row + 1], cause, time.monotonic() - began)
        finally:
            if done:
                answer = Answer(f[done], g[done], extras if any(extras) else None)
                run.tell(batch.ids[done], batch._raw[done], answer, np.array(seconds))
        return bool(batch)

    return step
