"""Matching by name. Data frames are recognised by their attributes, and no library of them is imported."""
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
        return {name: unmasked(given[name]) for name in given.dtype.names} if given.dtype.names else None
    if not hasattr(given, "iloc"):
        return _columns_by_name(given)
    labels = [_joined(label) for label in (given.columns if given.ndim == 2 else given.index)]
    if not any(isinstance(label, str) for label in labels):
        return None
    if len(set(labels)) < len(labels):
        raise ValueError(f"a name is used twice among {labels}")
    values = (value.to_numpy() if given.ndim == 2 else value for _, value in given.items())
    return dict(zip(map(str, labels), values))


def _joined(label: Any) -> Any:
    """A heading of several rows, such as ("params", "x"), as params_x."""
    return "_".join(str(part) for part in label if part != "") if isinstance(label, tuple) else label


def _columns_by_name(frame: Any) -> dict[str, Any] | None:
    """Of a frame of polars, pyarrow or any library that lists its columns' names and is indexed by them."""
    names = getattr(frame, "column_names", None) or getattr(frame, "columns", None)
    if names is None or not all(isinstance(name, str) for name in names):
        return None
    if len(set(names)) < len(names):
        raise ValueError(f"a name is used twice among {list(names)}")
    return {name: np.asarray(frame[name]) for name in names}


def unmasked(values: Any) -> Any:
    """A masked array with NaN where it is masked. Anything else stays as it is."""
    if not (isinstance(values, np.ndarray) and hasattr(values, "mask")):
        return values
    masked: Any = values
    return np.where(masked.mask, np.nan, np.asarray(values, object if values.dtype.kind in "OSU" else float))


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
