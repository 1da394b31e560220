"""What the parallel loop needs to know of each kind of executor."""
from __future__ import annotations

import time
from concurrent.futures import BrokenExecutor, Future
from typing import Any, Callable

from .._binding.errors import WorkerLost


class Workers:
    """Any `concurrent.futures` executor."""

    # Whether a task that has not started can be told from one that has, and taken back.
    can_cancel = True

    # Whether the death of a worker can only be the fault of the task that reports it.
    isolates_tasks = False

    def __init__(self, executor: Any, fun: Callable[..., Any]) -> None:
        self._executor, self._fun = executor, fun
        self._replacement: Any = None

    def size(self) -> int | None:
        """How many tasks run at once, if that is known."""
        return getattr(self._executor, "_max_workers", None)

    def has_package(self) -> bool:
        return True

    def submit(self, x: Any, **keywords: Any) -> Future[Any]:
        try:
            future: Future[Any] = self._executor.submit(self._fun, x, **keywords)
        except BrokenExecutor:
            if not self._can_replace():
                raise
            self._replace()
            future = self._executor.submit(self._fun, x, **keywords)
        return future

    def loss(self, error: BaseException) -> WorkerLost | None:
        """The death of a worker that an error stands for, if it does and the run can go on."""
        if isinstance(error, BrokenExecutor) and self._can_replace():
            return WorkerLost("the worker process died")
        return error if isinstance(error, WorkerLost) else None

    def close(self) -> None:
        if self._replacement is not None:
            self._replacement.shutdown(wait=False)

    def _can_replace(self) -> bool:
        from concurrent.futures import ProcessPoolExecutor

        return isinstance(self._executor, ProcessPoolExecutor)

    def _replace(self) -> None:
        """A process pool that has lost a worker is broken for good, so the run goes on in one like it."""
        from concurrent.futures import ProcessPoolExecutor

        old = self._executor
        self.close()
        self._replacement = ProcessPoolExecutor(old._max_workers, old._mp_context, old._initializer, old._initargs)
        self._executor = self._replacement


class DaskWorkers(Workers):
    """A `distributed.Client`, or the executor that it makes. Its cluster may grow and shrink."""

    can_cancel = False
    _RECOUNT_SECONDS = 0.2

    def __init__(self, executor: Any, fun: Callable[..., Any]) -> None:
        super().__init__(executor if hasattr(executor, "nthreads") else executor._client, fun)
        # Without pure=False, Dask would answer a repeated point from its cache.
        self._keywords = {**getattr(executor, "_kwargs", {}), "pure": False}
        self._threads, self._counted = 0, -self._RECOUNT_SECONDS

    def size(self) -> int:
        if time.monotonic() - self._counted >= self._RECOUNT_SECONDS:
            self._threads, self._counted = sum(self._executor.nthreads().values()), time.monotonic()
        # An adaptive cluster with no worker only starts one for a task that waits.
        return max(1, self._threads)

    def is_empty(self) -> bool:
        return not self._executor.nthreads()

    def has_package(self) -> bool:
        from importlib.util import find_spec

        return self._executor.submit(lambda: find_spec("hpcmopso") is not None, **self._keywords).result() is True

    def submit(self, x: Any, **keywords: Any) -> Any:
        return self._executor.submit(self._fun, x, **keywords, **self._keywords)

    def loss(self, error: BaseException) -> WorkerLost | None:
        return WorkerLost("it killed its Dask worker") if type(error).__name__ == "KilledWorker" else None


def is_dask(executor: Any) -> bool:
    return hasattr(executor, "nthreads") or hasattr(getattr(executor, "_client", None), "nthreads")


def workers_of(executor: Any, fun: Callable[..., Any]) -> Workers:
    if not hasattr(executor, "submit"):
        raise TypeError(f"executor must be a concurrent.futures executor or a distributed.Client, but is {executor!r}")
    return DaskWorkers(executor, fun) if is_dask(executor) else Workers(executor, fun)
