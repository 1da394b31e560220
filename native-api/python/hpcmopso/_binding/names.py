"""Matching by name. pandas is recognised by its attributes, and never imported."""
from __future__ import annotations

from typing import Any, Collection, Mapping, Sequence

import numpy as np


def numbered(letter: str, count: int) -> list[str]:
    """The names that columns get when the user gives none."""
    return [f"{letter}{k + 1}" for k in range(count)]


def are_numbered(letter: str, names: Sequence[str]) -> bool:
    return list(names) == numbered(letter, len(names))


def labelled(given: Any) -> dict[str, Any] | None:
    """The values by name of a dict, a Series, a DataFrame or a structured array; None if it has no names."""
    if isinstance(given, Mapping):
        return {str(name): value for name, value in given.items()}
    if isinstance(given, (np.ndarray, np.void)):
        return {name: given[name] for name in given.dtype.names} if given.dtype.names else None
    if not hasattr(given, "iloc"):
        return None
    labels = list(given.columns if given.ndim == 2 else given.index)
    if not any(isinstance(label, str) for label in labels):
        return None
    if len(set(labels)) < len(labels):
        raise ValueError(f"a name is used twice among {labels}")
    return {str(name): value.to_numpy() if given.ndim == 2 else value for name, value in given.items()}


def mismatch(what: str, wanted: Collection[str], found: Collection[str]) -> ValueError:
    lacking = [name for name in wanted if name not in found]
    detail = f"lacks {lacking}" if lacking else f"also has {[name for name in found if name not in wanted]}"
    return ValueError(f"{what} {detail}: it must have the names {list(wanted)}, but has {list(found)}")


def in_order(what: str, given: Any, names: Sequence[str] | None, default: float | None = None) -> Any:
    """Labelled values in the order of `names`, as columns if they are such. If a side has no names, nothing changes."""
    values = labelled(given)
    if values is None:
        return given
    if names is None:
        if isinstance(given, Mapping):
            raise ValueError(f"{what} has the names {list(values)}, but the columns have none; give a list")
        return given
    if unknown := [name for name in values if name not in names]:
        raise ValueError(f"{what} has the unknown names {unknown}; the names are {list(names)}")
    if default is None and len(values) < len(names):
        raise mismatch(what, names, values)
    return np.array([values.get(name, default) for name in names]).T
