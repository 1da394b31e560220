"""Translates keyword settings to the library's options."""
from __future__ import annotations

import ctypes
import functools
import itertools
from typing import Any, Mapping

from .._binding import abi
from .._binding.arguments import real, text, whole
from .._binding.library import Handle

_OTHER_KEYWORDS = (
    "bounds",
    "n_obj",
    "n_var",
    "n_con",
    "constraints",
    "maximize",
    "vectorized",
    "workers",
    "executor",
    "checkpoint",
    "out",
    "callback",
    "progress",
    "max_seconds",
    "x0",
    "f0",
    "g0",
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
        types[ctypes.string_at(key).decode()] = abi.SETTING_TYPES[code]
    return types


def is_setting(name: str) -> bool:
    return name in _setting_types()


def refuse_unknown(settings: Mapping[str, Any], or_keyword: bool = False) -> None:
    """With `or_keyword`, the other keywords of `minimize` are known too."""
    for name in settings:
        if not is_setting(name) and not (or_keyword and name in _OTHER_KEYWORDS):
            import difflib

            known = [keyword for keyword in (*_setting_types(), *_OTHER_KEYWORDS) if keyword != name]
            near = difflib.get_close_matches(name, known)
            advice = f"; did you mean {near[0]!r}?" if near else ""
            raise TypeError(f"unexpected keyword argument {name!r}{advice}")


def spelling_of(key: str, value: Any) -> str:
    kind = _setting_types()[key]
    if kind == "flag":
        return "true" if value else "false"
    if kind == "whole":
        return str(whole(key, value, 0, 2**64 - 1))
    return repr(real(key, value)) if kind == "number" else str.__str__(value if isinstance(value, str) else repr(value))


def _set(options: Handle, key: str, value: Any) -> None:
    spelling = text(spelling_of(key, value))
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


def follows_the_paper(settings: dict[str, Any]) -> bool:
    return str(settings.get("preset")).lower().startswith("paper")
