"""Checks what users pass before it crosses to C, where a wrong type or a wrapped integer would go unnoticed."""
from __future__ import annotations

import ctypes
import operator
from typing import Any, Sequence

import numpy as np
from numpy.typing import NDArray

from .names import in_order, unmasked

Floats = NDArray[np.float64]
Ids = NDArray[np.int64]
_FLOAT = np.dtype(np.float64)


def whole(name: str, value: Any, least: int = 1, most: int = 2**63 - 1) -> int:
    """An integer in a range. A float such as 1e5 is accepted if it is whole."""
    try:
        number = int(value) if isinstance(value, float) and value.is_integer() else operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be a whole number, but is {value!r}") from None
    if not least <= number <= most:
        raise ValueError(
            f"{name} must be {f'at least {least}' if number < least else f'at most {most}'}, but is {number}"
        )
    return number


def real(name: str, value: Any) -> float:
    try:
        if not isinstance(value, (str, bytes)):
            return float(value)
    except (TypeError, ValueError, OverflowError):
        pass
    raise TypeError(f"{name} must be a number, but is {value!r}")


def one_of(name: str, value: Any, names: Sequence[str]) -> int:
    if not isinstance(value, str) or value.lower() not in names:
        raise ValueError(f"{name} must be one of {', '.join(names)}, but is {value!r}")
    return names.index(value.lower())


def text(value: str) -> bytes:
    if "\0" in value:
        raise ValueError(f"{value!r} holds a NUL character")
    return value.encode(errors="replace")


def texts(values: Sequence[str | None]) -> Any:
    """A C array of strings, with NULL for None."""
    return (ctypes.c_char_p * len(values))(*(None if value is None else text(value) for value in values))


def floats(what: str, values: Any, shape: tuple[int, ...]) -> Floats:
    """Numbers of exactly this shape. A last axis of length 1 may be left out."""
    if type(values) is np.ndarray and values.shape == shape and values.dtype == _FLOAT:
        return values
    try:
        array = np.asarray(unmasked(values))
        if array.dtype.kind not in "fiubO" or (array.dtype.kind == "O" and any(item is None for item in array.flat)):
            raise TypeError
        array = array.astype(np.float64, copy=False)
    except (TypeError, ValueError):
        raise ValueError(f"{what} must be real numbers of shape {shape}, but got {values!r:.200}") from None
    if array.shape == shape:
        return array
    if (shape[-1] == 1 and array.shape == shape[:-1]) or (array.size == 0 and 0 in shape):
        return array.reshape(shape)
    raise ValueError(f"{what} must have shape {shape}, but got shape {array.shape}")


def address(array: NDArray[Any]) -> int | None:
    """Where a C-contiguous array starts. The caller keeps the array alive."""
    if array.size == 0:
        return None
    # Several times quicker than array.ctypes, but only for writable memory.
    return ctypes.addressof(ctypes.c_char.from_buffer(array.data)) if array.flags.writeable else array.ctypes.data


def maximized(maximize: Any, n_obj: int, names: Sequence[str] | None = None) -> list[bool]:
    """One flag for each objective: from None, one flag for all, a flag for each, or the names to maximise."""
    listed = [maximize] if isinstance(maximize, str) else maximize
    if isinstance(listed, (list, tuple, set)) and all(isinstance(name, str) for name in listed):
        maximize = dict.fromkeys(listed, True) or None
    maximize = in_order("maximize", maximize, names, default=False)
    flags = [bool(maximize)] * n_obj if maximize is None or isinstance(maximize, (bool, np.bool_)) else list(maximize)
    if len(flags) != n_obj or any(flag not in (False, True) for flag in flags):
        raise ValueError(f"maximize must be True or False for each of the {n_obj} objectives, but is {maximize!r}")
    return [bool(flag) for flag in flags]


def senses(maximize: Any, n_obj: int, names: Sequence[str] | None = None) -> bytes:
    return np.array(maximized(maximize, n_obj, names), dtype=np.intc).tobytes()
