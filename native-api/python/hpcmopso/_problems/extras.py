"""Outputs that are only recorded. They come in by the point, and go out by the column."""
from __future__ import annotations

import ctypes
import itertools
import json
import numbers
from typing import Any, Collection, Mapping, Sequence, Union

import numpy as np
from numpy.typing import NDArray

from .._binding.arguments import address, text, texts
from .._binding.library import Handle
from .._binding.names import unmasked
from .arrays import entries_of, numeric_array

Extras = dict[str, Union[float, str]]
Columns = dict[str, NDArray[Any]]

_EXACT_INTEGERS = 2**53
_MOST_EXTRAS = 10_000


def cell_of(value: Any) -> float | str:
    value = unmasked(value)
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.item() if value.size == 1 else value.tolist()
    if isinstance(value, numbers.Real) and not (isinstance(value, int) and abs(value) > _EXACT_INTEGERS):
        return float(value)
    try:
        spelling = json.dumps(value, default=cell_of) if isinstance(value, (list, tuple, dict)) else str(value)
    except (TypeError, ValueError):
        spelling = str(value)
    return spelling.replace("\0", " ")


def extras_of(values: Mapping[str, Any], taken: Collection[str]) -> Extras:
    """An array gives a number for each entry, if there is room. Whatever else is not a number becomes text.

    None is left out, and a name that is taken gets an underscore.
    """
    extras: Extras = {}
    for place, (name, value) in enumerate(values.items()):
        if value is None:
            continue
        array = numeric_array(value)
        room = _MOST_EXTRAS - len(extras) - (len(values) - place - 1)
        entries = entries_of(name, array) if array is not None and array.size <= room else {}
        for own, cell in entries.items() if entries else [(name, cell_of(value))]:
            while own in taken or own in extras or own == "id" or not own.strip():
                own += "_"
            extras[own] = cell
    return extras


def record(handle: Handle, function: str, extras: Extras, *first: int) -> None:
    values = np.array([np.nan if isinstance(value, str) else value for value in extras.values()])
    spellings = texts([value if isinstance(value, str) else None for value in extras.values()])
    handle.call(function, *first, len(extras), texts(list(extras)), values.tobytes(), spellings)


def _column(cells: Sequence[float | str | None]) -> NDArray[Any]:
    """Floats, with NaN where one is missing; or objects, with None, if any is text."""
    if any(isinstance(cell, str) for cell in cells):
        return np.array([None if cell != cell else cell for cell in cells], object)
    return np.array(cells, float)


def columns_of(rows: Sequence[Extras]) -> Columns:
    names = dict.fromkeys(name for row in rows for name in row)
    return {name: _column([row.get(name) for row in rows]) for name in names}


def read_columns(result: Handle, table: str, rows: int) -> Columns:
    """The extras of a native result's "result" or "history"."""
    columns = {}
    for name in itertools.takewhile(bool, (result.text("result_extra_name", index) for index in itertools.count())):
        values, spellings = np.empty(rows), (ctypes.c_char_p * rows)()
        result.call(f"{table}_extra", text(name), address(values), spellings, rows)
        cells = [
            value if spelling is None else spelling.decode() for value, spelling in zip(values.tolist(), spellings)
        ]
        columns[name] = _column(cells)
    return columns
