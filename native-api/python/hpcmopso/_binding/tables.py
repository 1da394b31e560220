"""The library's tables."""
from __future__ import annotations

import ctypes
import math
import os
from typing import Any, Sequence

import numpy as np
from numpy.typing import NDArray

from . import abi
from .arguments import address, text, texts
from .library import Handle
from .paths import PathLike


def is_blank(cell: Any) -> bool:
    return cell is None or type(cell).__name__ == "NAType" or (isinstance(cell, (float, np.floating)) and cell != cell)


def new_table(name: str, rows: int, origin: str = "given") -> Handle:
    return Handle("table", text(name), rows, abi.ORIGINS.index(origin))


def add_columns(table: Handle, names: Sequence[str], columns: Sequence[Any]) -> None:
    """Each is an array of numbers, or a list of numbers and texts. NaN is a blank."""
    numbers = np.empty((len(columns[0]) if columns else 0, len(columns)))
    spellings = None
    for k, column in enumerate(columns):
        if isinstance(column, np.ndarray):
            numbers[:, k] = column
            continue
        numbers[:, k] = [math.nan if isinstance(cell, str) else cell for cell in column]
        spellings = spellings or (ctypes.c_char_p * numbers.size)()
        spellings[k :: len(columns)] = [text(cell) if isinstance(cell, str) else None for cell in column]
    table.call("table_add_columns", len(names), texts(names), numbers.tobytes(), spellings, numbers.size)


def load_table(path: PathLike) -> Handle:
    if not os.path.exists(path) and not os.path.exists(os.fsdecode(path) + ".journal"):
        raise FileNotFoundError(f"there is no table or run at {os.fsdecode(path)!r}")
    return Handle("table", text(os.fsdecode(path)), maker="load")


def read_table(path: PathLike) -> dict[str, NDArray[Any]]:
    """A file's columns: floats, or objects where some cell is a text."""
    return dict(columns_of(load_table(path)))


def columns_of(table: Handle) -> list[tuple[str, NDArray[Any]]]:
    rows, width = table.get("table_size", "zz")
    columns = []
    for index in range(width):
        name, numbers, spellings = ctypes.c_char_p(), np.empty(rows), (ctypes.c_char_p * rows)()
        table.call("table_column", index, ctypes.byref(name), address(numbers), spellings, rows)
        cells = [number if own is None else own.decode() for number, own in zip(numbers.tolist(), spellings)]
        columns.append(((name.value or b"").decode(), np.array(cells, object) if any(spellings) else numbers))
    return columns
