"""Evaluation through a `concurrent.futures` executor or a Dask client.

Only the user's function and its points are sent.
"""
from __future__ import annotations

import contextlib
import functools
import math
import queue
from typing import Any, Callable

from ._arguments import Floats, Ids
from ._errors import EvaluationFailed
from ._run import Run

_POLL_SECONDS = 0.1


class ParallelLoop:
    """Keeps tasks in flight, and tells each result as it arrives."""

    def __init__(
        self,
        run: Run,
        fun: Callable[..., Any],
        executor: Any,
        workers: int | None,
        vectorized: bool,
        asynchronous: bool,
    ) -> None:
        if not hasattr(executor, "submit"):
            raise TypeError(
                f"executor must be a concurrent.futures executor or a distributed.Client, but is {executor!r}"
            )
        self._run, self._vectorized = run, vectorized
        swarm = run.optimizer.swarm_size
        if hasattr(executor, "nthreads"):
            # Without pure=False, Dask would answer a repeated point from its cache.
            self._submit = functools.partial(executor.submit, fun, pure=False)
            size = sum(executor.nthreads().values())
        else:
            self._submit = functools.partial(executor.submit, fun)
            size = getattr(executor, "_max_workers", None)
        size = workers or size or swarm
        self._points = math.ceil(swarm / size) if vectorized else 1
        self._most_tasks = size if workers or asynchronous else max(size, swarm)
        self._tasks: dict[Any, tuple[Ids, Floats]] = {}
        self._finished: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def run(self) -> None:
        try:
            self._fill()
            while self._tasks:
                with contextlib.suppress(queue.Empty):
                    finished = self._finished.get(timeout=_POLL_SECONDS)
                    if finished in self._tasks:
                        self._collect(finished)
                self._run.report()
                self._fill()
        except BaseException as error:
            self._salvage(wait=isinstance(error, Exception))
            raise

    def _fill(self) -> None:
        if not self._run.going():
            self._cancel_unstarted()
            return
        space = self._run.problem.space
        while len(self._tasks) < self._most_tasks and (batch := self._run.optimizer.ask(self._points)):
            future = self._submit(space.batch(batch._raw.copy()) if self._vectorized else batch.points[0])
            self._tasks[future] = (batch.ids, batch._raw)
            future.add_done_callback(lambda _, future=future: self._finished.put(future))

    def _collect(self, future: Any) -> None:
        ids, raw = self._tasks.pop(future)
        try:
            f, g = self._run.problem.split(future.result(), ids.shape if self._vectorized else ())
        except EvaluationFailed as cause:
            self._run.fail(ids, raw, cause)
        else:
            self._run.tell(ids, raw, *((f, g) if self._vectorized else (f[None], g[None])))

    def _cancel_unstarted(self) -> None:
        # Dask cannot say whether a task has started, and cancelling a running one would lose its result.
        for future in [future for future in self._tasks if hasattr(future, "running")]:
            if future.cancel():
                del self._tasks[future]

    def _salvage(self, wait: bool) -> None:
        """Keeps what the other tasks return.

        After an error it waits for those that are running; after Ctrl-C it does not.
        """
        self._cancel_unstarted()
        for future in list(self._tasks):
            if wait or future.done():
                with contextlib.suppress(Exception):
                    self._collect(future)
            else:
                future.cancel()
