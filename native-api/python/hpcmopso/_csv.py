"""Writing a result as CSV, and reading one back for a warm start."""
from __future__ import annotations

import codecs
import csv
import io
import os
import re
from pathlib import Path
from typing import Any, Mapping

import numpy as np
from numpy.typing import NDArray

from ._paths import PathLike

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


def _from_text(cell: str) -> str:
    return cell[1:] if cell[:1] == "'" and _starts_as_formula(cell) else cell


def write_columns(path: PathLike, columns: Mapping[str, NDArray[Any]]) -> None:
    with open(path, "w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(_as_text, columns))
        writer.writerows(zip(*(map(_as_text, column.tolist()) for column in columns.values())))


def _decode(data: bytes) -> str:
    if data[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE):
        return data.decode("utf-16")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", errors="replace")


def read_columns(path: PathLike) -> dict[str, list[str]]:
    """The cells under each name of the first line. Commas, semicolons or tabs separate them."""
    name = os.fsdecode(path)
    content = _decode(Path(path).read_bytes()).lstrip("\r\n")
    header = content.partition("\n")[0].partition("\r")[0]
    delimiter = max(
        ",;\t", key=lambda mark: len(next(csv.reader([header[:100_000].replace("\0", "")], delimiter=mark), []))
    )
    reader = csv.reader(io.StringIO(content, newline=""), delimiter=delimiter, skipinitialspace=delimiter != "\t")
    try:
        rows = [(reader.line_num, row) for row in reader if "".join(row).strip()]
    except csv.Error as error:
        raise ValueError(f"{name} is neither a run nor a CSV file: {error}") from None
    names = [_from_text(cell).strip() for cell in rows[0][1]] if rows else []
    if twice := [cell for cell in set(names) if cell and names.count(cell) > 1]:
        raise ValueError(f"{name} has two columns named {twice[0]!r}; rename one")
    for line, row in rows:
        if any(names[len(row) :]) or any(row[len(names) :]):
            raise ValueError(f"{name}, line {line}: the row has {len(row)} cells, but the header has {len(names)}")
    return {column: [_from_text(row[k]) for _, row in rows[1:]] for k, column in enumerate(names) if column}
