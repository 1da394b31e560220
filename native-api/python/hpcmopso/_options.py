"""Translates keyword settings to the library's options."""
from __future__ import annotations

import ctypes
import difflib
import functools
import itertools
from typing import Any, Mapping

from . import _abi
from ._arguments import real, text, whole
from ._library import Handle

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
    "linear",
    "precheck",
    "timeout",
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


def native_options(settings: Mapping[str, Any]) -> Handle:
    options = Handle("options")
    for key, value in settings.items():
        if value is not None:
            _set(options, key, value)
    return options
