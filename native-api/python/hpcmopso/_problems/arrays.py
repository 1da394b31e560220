"""Outputs that are arrays. Each entry is recorded as a number, and a constraint has the value of its worst."""
from __future__ import annotations

import math
from typing import Any

import numpy as np

from .._binding.arguments import Floats
from .._binding.names import unmasked


def numeric_array(value: Any) -> Floats | None:
    """None unless it is an array of several numbers."""
    if isinstance(value, (str, bytes, dict)) or not hasattr(value, "__len__"):
        return None
    try:
        array = np.asarray(unmasked(value))
    except (TypeError, ValueError):
        return None
    return array.astype(float) if array.dtype.kind in "fiub" and array.size > 1 else None


def entries_of(name: str, array: Floats) -> dict[str, float]:
    """By names such as stress[0] or stress[0,1]."""
    names = (f"{name}[{','.join(map(str, index))}]" for index in np.ndindex(*array.shape))
    return dict(zip(names, array.ravel().tolist()))


def worst(array: Floats, lower: float, upper: float, tolerance: float) -> float:
    """
    The entry that is farthest beyond the limits, or nearest to one. It is NaN if one is, unless another breaks them.
    """
    known = array[~np.isnan(array)]
    if not known.size:
        return math.nan
    least, most = float(known.min()), float(known.max())
    value = least if math.isfinite(lower) and (math.isinf(upper) or lower - least > most - upper) else most
    return value if known.size == array.size or not lower - tolerance <= value <= upper + tolerance else math.nan


def has_truth(value: Any) -> bool:
    """Whether it is True or False, or holds one."""
    if isinstance(value, (list, tuple)):
        return any(map(has_truth, value))
    return isinstance(value, bool) or getattr(getattr(value, "dtype", None), "kind", "") == "b"
