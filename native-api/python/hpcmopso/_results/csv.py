"""Writing a result as CSV."""
from __future__ import annotations

import csv
import re
from typing import Any, Mapping

import numpy as np
from numpy.typing import NDArray

from .._binding.paths import PathLike

_FORMULA_STARTS = tuple("=+-@\t\r")
_PLAIN_NUMBER = re.compile(r" *[-+](([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?|inf) *")


def _starts_as_formula(text: str) -> bool:
    return text.lstrip("'").lstrip(" ")[:1] in _FORMULA_STARTS


def _as_text(cell: Any) -> Any:
    """Keeps a spreadsheet from running a name or a label as a formula, by the command line's rule."""
    if isinstance(cell, (int, float, np.number)):
        return cell
    text = str(cell)
    return f"'{text}" if _starts_as_formula(text) and not _PLAIN_NUMBER.fullmatch(text) else text


def write_columns(path: PathLike, columns: Mapping[str, NDArray[Any]]) -> None:
    with open(path, "w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(_as_text, columns))
        writer.writerows(zip(*(map(_as_text, column.tolist()) for column in columns.values())))
