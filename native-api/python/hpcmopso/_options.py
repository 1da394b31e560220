"""Translates keyword settings and start points to the library's options."""
from __future__ import annotations

import ctypes
import difflib
import functools
import itertools
from typing import Any, Mapping

import numpy as np

from . import _abi
from ._arguments import floats, real, text, whole
from ._library import Handle
from ._problem import Problem
from ._result import Result

_OTHER_KEYWORDS = (
    "n_obj",
    "n_con",
    "constraints",
    "maximize",
    "vectorized",
    "workers",
    "executor",
    "checkpoint",
    "callback",
    "progress",
    "max_seconds",
    "x0",
    "history",
    "tolerance",
    "objective_names",
)


@functools.cache
def _setting_types() -> dict[str, str]:
    """The library's table of settings: each key, and what its value is."""
    options = Handle("options")
    types = {}
    for index in itertools.count():
        key, code = options.get("options_key", "pi", index)
        if key is None:
            break
        types[ctypes.string_at(key).decode()] = _abi.SETTING_TYPES[code]
    return types


def refuse_unknown(settings: Mapping[str, Any]) -> None:
    for name in settings:
        if name not in _setting_types():
            known = [keyword for keyword in (*_setting_types(), *_OTHER_KEYWORDS) if keyword != name]
            near = difflib.get_close_matches(name, known)
            advice = f"; did you mean {near[0]!r}?" if near else ""
            raise TypeError(f"unexpected keyword argument {name!r}{advice}")


def _spelling(key: str, value: Any) -> str:
    kind = _setting_types()[key]
    if kind == "flag":
        return "true" if value else "false"
    if kind == "whole":
        return str(whole(key, value, 0, 2**64 - 1))
    return repr(real(key, value)) if kind == "number" else str.__str__(value if isinstance(value, str) else repr(value))


def _set(options: Handle, key: str, value: Any) -> None:
    spelling = text(_spelling(key, value))
    try:
        options.call("options_set", text(key), spelling)
    except ValueError as error:
        raise ValueError(f"{key}: {error}") from None


def native_options(problem: Problem, settings: Mapping[str, Any], x0: Any, f0: Any, g0: Any) -> Handle:
    options = Handle("options")
    for key, value in settings.items():
        if value is not None:
            _set(options, key, value)
    if x0 is not None:
        _add_starts(options, problem, x0, f0, g0)
    elif f0 is not None or g0 is not None:
        raise ValueError("f0 and g0 are the known results of x0, which is missing")
    return options


def _add_starts(options: Handle, problem: Problem, x0: Any, f0: Any, g0: Any) -> None:
    if isinstance(x0, Result):
        x0, f0, g0 = x0.X, x0.F, x0.G
    elif problem.space.is_one_point(x0):
        if problem.n_var == 1 and not isinstance(x0, Mapping) and len(x0) > 1:
            x0 = [[value] for value in x0]
        else:
            x0, f0, g0 = [x0], [f0], [g0]
    for name, known in (("f0", f0), ("g0", g0)):
        if known is not None and len(known) != len(x0):
            raise ValueError(f"{name} must have a row for each of the {len(x0)} rows of x0, but has {len(known)}")
    for row, point in enumerate(x0):
        x, f, g = problem.space.encode(f"row {row} of x0", point), np.empty(0), np.empty(0)
        if f0 is not None and f0[row] is not None:
            f = floats(f"row {row} of f0", f0[row], (problem.n_obj,))
            g = floats(f"row {row} of g0", g if g0 is None or g0[row] is None else g0[row], (problem.n_con,))
        options.call("options_add_start", x.tobytes(), x.size, f.tobytes(), f.size, g.tobytes(), g.size)
