"""The process pool behind `workers=N`."""
from __future__ import annotations

import contextlib
import ctypes
import multiprocessing
import os
import signal
import sys
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from typing import Any, Callable, Iterator

_PR_SET_PDEATHSIG = 1
_function: Callable[..., Any]


def _start(function: Callable[..., Any], parent: int) -> None:
    global _function
    _function = function
    # The parent handles Ctrl-C. A handler, unlike SIG_IGN, is not passed on to programs that the function starts.
    signal.signal(signal.SIGINT, lambda number, frame: None)
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        if os.getppid() != parent:
            os._exit(1)


def _call(x: Any) -> Any:
    return _function(x)


@contextlib.contextmanager
def worker_pool(function: Callable[..., Any], workers: int) -> Iterator[tuple[Executor, Callable[..., Any]]]:
    """An executor and what to submit to it. Forked workers inherit the function, so it need not be picklable."""
    if multiprocessing.current_process().daemon:
        # A worker of multiprocessing.Pool may not have children.
        with ThreadPoolExecutor(workers) as threads:
            yield threads, function
        return
    context = multiprocessing.get_context("fork" if sys.platform == "linux" else None)
    with ProcessPoolExecutor(workers, context, initializer=_start, initargs=(function, os.getpid())) as pool:
        try:
            yield pool, _call
        except BaseException:
            for process in list(getattr(pool, "_processes").values()):
                process.kill()
            raise
