"""Loads the C library, turns its statuses into exceptions, and owns its handles.

ctypes releases the GIL in every call.
"""
from __future__ import annotations

import ctypes
import os
import threading
import weakref
from pathlib import Path
from typing import Any, Callable

from . import abi
from .cpu import LIBRARY, PACKAGE, native_folder
from .errors import CheckpointError

_ERRORS: dict[int, type[Exception]] = {1: ValueError, 4: MemoryError, 5: OSError, 6: CheckpointError, 10: TimeoutError}
CALLBACK_FAILED = 7
_deferred = threading.local()


def defer(error: BaseException) -> None:
    """An exception cannot pass through C, so a callback leaves it here, for the call that made it to raise."""
    _deferred.error = error


class Library:
    """The C functions, without their prefix."""

    def __init__(self, path: str) -> None:
        self.inherited = False
        self.dll = dll = ctypes.CDLL(path)
        self.functions: dict[str, Any] = {
            name: getattr(dll, f"hpcmopso_{name}") for name in (*abi.STRINGS, *abi.FUNCTIONS)
        }
        for name in abi.STRINGS:
            self.functions[name].restype = ctypes.c_char_p
        for name, letters in abi.FUNCTIONS.items():
            self.functions[name].argtypes = [abi.TYPES[letter] for letter in letters]

    def text(self, name: str) -> str:
        return str(self.functions[name]().decode(errors="replace"))

    def call(self, name: str, *args: Any) -> None:
        if self.inherited:
            raise RuntimeError(
                "this object was made before the process was forked; make it in the child, or send it there by pickle"
            )
        self.check(self.functions[name](*args))

    def check(self, status: int) -> None:
        if status == CALLBACK_FAILED and "error" in vars(_deferred):
            raise vars(_deferred).pop("error")
        if status:
            raise _ERRORS.get(status, RuntimeError)(self.text("last_error"))


_lock = threading.Lock()
_loaded: Library | None = None


def _after_fork() -> None:
    global _lock
    _lock = threading.Lock()
    if _loaded:
        _loaded.inherited = True


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)


def _load_a_copy() -> Library:
    """The loader knows a library by its path, so the copy's must not come up again."""
    content = (native_folder() / LIBRARY).read_bytes()
    if not hasattr(os, "memfd_create"):
        import tempfile

        with tempfile.TemporaryDirectory() as folder:
            Path(folder, LIBRARY).write_bytes(content)
            return Library(os.path.join(folder, LIBRARY))
    copy = os.memfd_create("libhpcmopso")
    with open(copy, "wb", closefd=False) as file:
        file.write(content)
    return Library(f"/proc/self/fd/{copy}")


def library() -> Library:
    """This process's library.

    A runtime does not survive a fork, so a forked child starts its own from a copy of the file.
    """
    global _loaded
    with _lock:
        if _loaded is None:
            _loaded = Library(str(native_folder() / LIBRARY))
        elif _loaded.inherited:
            _loaded = _load_a_copy()
        return _loaded


def _destroy(owner: Library, kind: str, value: int | None) -> None:
    if not owner.inherited:
        owner.call(f"{kind}_destroy", value)


class Handle:
    """A native object of one kind. It is destroyed by `close`, or when the last reference goes."""

    def __init__(self, kind: str, *args: Any, maker: str = "create", family: str | None = None) -> None:
        """It is made by the C function `family`_`maker`, where the family is its kind unless one is given."""
        self.library = library()
        self._as_parameter_ = ctypes.c_void_p()
        self.library.call(f"{family or kind}_{maker}", *args, ctypes.byref(self._as_parameter_))
        self.close = weakref.finalize(self, _destroy, self.library, kind, self._as_parameter_.value)

    def call(self, name: str, *args: Any) -> None:
        self.library.call(name, self._as_parameter_, *args)

    def bound(self, name: str, *args: Any) -> Callable[[], None]:
        """A call whose arguments are converted once, for repeated use."""
        converted = [abi.TYPES[letter](value) for letter, value in zip(abi.FUNCTIONS[name][1:], args)]
        arguments = (self._as_parameter_, *converted)

        # A function of its own has no argument types, which ctypes would go through in every call.
        function, check = self.library.dll[f"hpcmopso_{name}"], self.library.check

        def call() -> None:
            status = function(*arguments)
            if status:
                check(status)

        return call

    def get(self, name: str, letters: str, *args: Any) -> list[Any]:
        """Calls a function whose last arguments are outputs, of the given types, and returns their values."""
        outputs: list[Any] = [abi.TYPES[letter]() for letter in letters]
        self.call(name, *args, *map(ctypes.byref, outputs))
        return [output.value for output in outputs]

    def text(self, name: str, *args: Any) -> str:
        """Calls a function whose last argument gets a string. NULL gives an empty one."""
        (pointer,) = self.get(name, "p", *args)
        return ctypes.string_at(pointer).decode() if pointer else ""


def load_charts() -> None:
    """Tells the library where the report's chart scripts are."""
    library().call("charts_load", os.fsencode(PACKAGE / "_charts"))


def info() -> dict[str, str]:
    """The library's version, and the vector path that it really uses on this CPU."""
    return {"version": library().text("version"), "simd": library().text("simd")}
