"""The processes behind `workers=N`.

Each is a fresh interpreter, which loky starts without importing the user's script. Each has an executor of its own, so
that one can die or be killed without harm to the rest.
"""
from __future__ import annotations

import contextlib
import multiprocessing
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import warnings
from concurrent import futures
from pathlib import Path
from typing import Any, Callable, Iterator

from joblib.externals import loky

from .._binding.errors import RunWarning, WorkerLost
from . import worker
from .executors import Workers
from .shipping import ship


def _children(pid: int) -> list[str]:
    if sys.platform == "linux":
        return [child for path in Path(f"/proc/{pid}/task").glob("*/children") for child in path.read_text().split()]
    return subprocess.run(["pgrep", "-P", str(pid)], capture_output=True, text=True).stdout.split()


def _kill_tree(pid: int) -> None:
    """A solver that the function has started must not outlive it."""
    if sys.platform == "win32":
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(pid)], capture_output=True)
        return
    children: list[str] = []
    with contextlib.suppress(OSError):
        os.kill(pid, signal.SIGSTOP)
        children = _children(pid)
    for child in children:
        _kill_tree(int(child))
    with contextlib.suppress(OSError):
        os.kill(pid, signal.SIGKILL)


def _unpack(pickled: bytes, traceback: str | None) -> Any:
    if traceback is None:
        return pickle.loads(pickled)
    story = RuntimeError(f"in a worker process:\n{traceback}")
    try:
        error = pickle.loads(pickled)
    except Exception:
        raise story from None
    raise error from story


class _Process:
    """One worker. If the function could not be shipped, it is forked and inherits it."""

    def __init__(self, function: Callable[..., Any], shipped: bytes | None) -> None:
        self._shipped, self._forked = shipped, shipped is None
        if self._forked:
            context = multiprocessing.get_context("fork")
            self._executor: Any = futures.ProcessPoolExecutor(1, context, worker.inherit, (function,))
        else:
            self._executor = loky.ProcessPoolExecutor(1)
        self.started: futures.Future[int] = self._executor.submit(worker.start, shipped, os.getpid())

    def evaluate(self, x: Any, keywords: dict[str, Any], seconds: float | None) -> Any:
        try:
            self.started.result()
            while (answer := self._answer(x, keywords, seconds)) is None:
                self._executor.submit(worker.start, self._shipped, os.getpid()).result()
            return _unpack(*answer)
        except futures.BrokenExecutor as error:
            raise WorkerLost("its worker process died") from error

    def stop(self, kill: bool) -> None:
        for pid in list(self._executor._processes or ()) if kill else ():
            _kill_tree(pid)
        self._executor.shutdown()

    def _answer(self, x: Any, keywords: dict[str, Any], seconds: float | None) -> Any:
        future = self._executor.submit(worker.evaluate, x, keywords, self._forked)
        if not futures.wait([future], seconds).done:
            raise WorkerLost(f"timeout: no answer within {seconds:g} s", worth_retrying=False)
        return future.result()


class _Pool(Workers):
    """A thread waits on each process, and replaces it if it is lost."""

    isolates_tasks = True

    def __init__(self, function: Callable[..., Any], count: int, seconds: float | None, vectorized: bool) -> None:
        super().__init__(futures.ThreadPoolExecutor(count), self._evaluate)
        self._function, self._seconds, self._vectorized = function, seconds, vectorized
        self._processes: list[_Process] = []
        self._idle: queue.SimpleQueue[int] = queue.SimpleQueue()
        self._lock, self._stopped = threading.Lock(), False
        self._shipped: bytes | None = None

    def start(self, count: int) -> None:
        try:
            self._shipped = ship(self._function)
            self._add(count)
            self._processes[0].started.result()
        except Exception as error:
            if not hasattr(os, "fork"):
                raise ValueError(
                    f"the function cannot be sent to a worker process ({error}); make that object inside the function"
                ) from error
            warnings.warn(
                f"the function cannot be sent to a fresh process ({error}), so the workers are forked, which can hang "
                "after OpenMP or threads were used; to avoid that, make that object inside the function",
                RunWarning,
                stacklevel=7,
            )
            while self._processes:
                self._processes.pop().stop(kill=True)
            self._shipped = None
            self._add(count)
        for index in range(count):
            self._idle.put(index)

    def stop(self, kill: bool) -> None:
        with self._lock:
            self._stopped = True
        for process in self._processes:
            process.stop(kill or not process.started.done())
        self._executor.shutdown(cancel_futures=True)

    def _add(self, count: int) -> None:
        for _ in range(count):
            self._processes.append(_Process(self._function, self._shipped))

    def _evaluate(self, x: Any, **keywords: Any) -> Any:
        points = len(next(iter(x.values())) if isinstance(x, dict) else x) if self._vectorized else 1
        index = self._idle.get()
        try:
            return self._processes[index].evaluate(x, keywords, self._seconds and self._seconds * points)
        except WorkerLost:
            self._replace_process(index)
            raise
        finally:
            self._idle.put(index)

    def _replace_process(self, index: int) -> None:
        with self._lock:
            if not self._stopped:
                self._processes[index].stop(kill=True)
                self._processes[index] = _Process(self._function, self._shipped)


@contextlib.contextmanager
def worker_pool(function: Callable[..., Any], count: int, seconds: float | None, vectorized: bool) -> Iterator[Workers]:
    """`seconds` limits the evaluation of one point."""
    if multiprocessing.current_process().daemon:
        # A worker of multiprocessing.Pool may not have children.
        if seconds is not None:
            raise ValueError("timeout needs worker processes, which a worker of multiprocessing.Pool cannot start")
        with futures.ThreadPoolExecutor(count) as threads:
            yield Workers(threads, function)
        return
    pool = _Pool(function, count, seconds, vectorized)
    try:
        pool.start(count)
        yield pool
    except BaseException:
        pool.stop(kill=True)
        raise
    pool.stop(kill=False)
