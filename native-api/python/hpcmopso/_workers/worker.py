"""What runs in a worker process of `workers=N`."""
from __future__ import annotations

import ctypes
import os
import pickle
import random
import signal
import sys
import traceback
from typing import Any, Callable

import cloudpickle
import numpy as np

_PR_SET_PDEATHSIG = 1
_function: Callable[..., Any] | None = None


def inherit(function: Callable[..., Any]) -> None:
    global _function
    _function = function


def start(shipped: bytes | None, parent: int) -> int:
    """Takes the function, unless it was inherited, and returns the process's id."""
    # The parent handles Ctrl-C. A handler, unlike SIG_IGN, is not passed on to programs that the function starts.
    signal.signal(signal.SIGINT, lambda number, frame: None)
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        if os.getppid() != parent:
            os._exit(1)
    if shipped is not None:
        inherit(pickle.loads(shipped))
    random.seed()
    np.random.seed()
    return os.getpid()


def evaluate(x: Any, keywords: dict[str, Any], inherited: bool) -> tuple[bytes, str | None] | None:
    """The pickled answer; or the exception, and its traceback. Classes go back as they came, to be the parent's own.

    None if this process has not been started: loky replaces one that has grown much.
    """
    if _function is None:
        return None
    dumps = pickle.dumps if inherited else cloudpickle.dumps
    try:
        return dumps(_function(x, **keywords)), None
    except BaseException as error:
        story = traceback.format_exc()
        try:
            return dumps(error), story
        except Exception:
            return b"", story
    finally:
        sys.stdout.flush()
