"""A table's rows as the values of a variable."""
from __future__ import annotations

import functools
import math
import os
from typing import Any, Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from .._binding.library import Handle
from .._binding.names import labelled, numbered
from .._binding.tables import add_columns, is_blank, new_table, read_table
from .extras import Columns, cell_of
from .variables import When

_MOST_ROWS, _MOST_CELLS = 1_000_000, 10_000_000
_TABLES = "Candidates takes a DataFrame, a dict of columns, a list of dicts, a 2-D array or the path of a table"


class Candidates:
    """One row of a table, as all the bounds or as one variable among others. The function gets the row as a dict.

    The searches take rows to be alike if their columns are. Tables name a row by its `index`, which by
    default is a pandas DataFrame's own, and otherwise counts from 0. `when` is as for `Real`.
    """

    def __init__(self, table: Any, when: When = None, index: Sequence[Any] | None = None) -> None:
        self.columns: Columns = {name: _column(cells) for name, cells in _named_columns(table).items()}
        if index is None:
            rows = max(map(len, self.columns.values()), default=0)
            index = table.index.tolist() if hasattr(table, "iloc") else range(rows)
        lengths = {len(index), *map(len, self.columns.values())}
        if len(lengths) > 1:
            raise ValueError(f"the columns of the candidates differ in length: {sorted(lengths)}")
        self.labels: Sequence[Any] = index if isinstance(index, range) else list(index)
        self.when = when
        if not 0 < len(index) <= _MOST_ROWS or len(index) * len(self.columns) > _MOST_CELLS:
            raise ValueError(
                f"Candidates takes from 1 to {_MOST_ROWS} rows, with up to {_MOST_CELLS} cells, "
                f"but has {len(index)} rows of {len(self.columns)} columns"
            )
        if len(self.positions) < len(index):
            raise ValueError("the index of the candidates repeats a value; use frame.reset_index(drop=True)")

    @functools.cached_property
    def positions(self) -> dict[Any, int]:
        """Of each row, by its label."""
        return {label: position for position, label in enumerate(self.labels)}

    def row(self, position: int) -> dict[str, Any]:
        """With Python's own numbers."""
        return {
            name: column[position] if column.dtype.kind in "mM" else column.item(position)
            for name, column in self.columns.items()
        }

    def cells(self, positions: NDArray[Any]) -> Columns:
        """The columns of some rows. Where a position is NaN they are blank."""
        absent = np.isnan(positions)
        rows = np.where(absent, 0, positions).astype(np.intp)
        if not absent.any():
            return {name: column[rows] for name, column in self.columns.items()}
        blanks = {name: np.array(np.nan if own.dtype.kind in "fiu" else None) for name, own in self.columns.items()}
        return {name: np.where(absent, blanks[name], column[rows]) for name, column in self.columns.items()}

    def position_of(self, value: Any) -> int | None:
        """Of a label, or of a row as the function got it. Of equal rows it is the first."""
        row = labelled(value)
        if row is None:
            return self.positions.get(value) if np.ndim(value) == 0 or isinstance(value, tuple) else None
        given = {name: cell for name, cell in row.items() if name in self.columns and not is_blank(cell)}
        fitting: Iterable[int] = range(len(self.labels)) if given else ()
        for name, cell in given.items():
            column = self.columns[name]
            fitting = [position for position in fitting if np.array_equal(column[position], cell)]
        return next(iter(fitting), None)

    def native(self) -> Handle:
        """Its columns, with one for each entry of a cell that is an array."""
        flat = {heading: cells for item in self.columns.items() for heading, cells in _flattened(*item).items()}
        columns = [cells if cells.dtype.kind in "fiub" else list(map(_plain, cells)) for cells in flat.values()]
        table = new_table("the candidates", len(self.labels))
        add_columns(table, list(flat), columns)
        return table

    def __repr__(self) -> str:
        return f"Candidates({len(self.labels)} rows of {list(self.columns)!r:.200})"


def _named_columns(table: Any) -> Mapping[str, Any]:
    if isinstance(table, (str, os.PathLike)):
        return read_table(table)
    if hasattr(table, "iloc") and table.ndim == 2 and labelled(table) is None:
        return {str(name): column.to_numpy() for name, column in table.items()}
    if getattr(table, "ndim", 2) == 1 and hasattr(table, "iloc"):
        raise TypeError(f"{_TABLES}, but got a Series; use its to_frame()")
    if (named := labelled(table)) is not None:
        return named
    rows = [labelled(row) for row in table] if isinstance(table, (list, tuple)) else [None]
    dicts = [row for row in rows if row is not None]
    if len(dicts) == len(rows):
        return {name: [row.get(name) for row in dicts] for name in dict.fromkeys(key for row in dicts for key in row)}
    if np.ndim(table) != 2:
        raise TypeError(f"{_TABLES}, but got {table!r:.200}")
    return dict(zip(numbered("x", np.shape(table)[1]), np.transpose(table)))


def _column(cells: Any) -> NDArray[Any]:
    """A copy. Cells that are not all numbers of one type stay the objects that they are."""
    if isinstance(cells, str) or not np.iterable(cells):
        raise TypeError(f"{_TABLES}, but one column is {cells!r:.200}")
    if isinstance(cells, np.ndarray) and cells.ndim == 1:
        return cells.astype(object) if cells.dtype.kind in "SU" else cells.copy()
    listed = list(cells)
    are_numbers = set(map(type, listed)) in ({float}, {int}, {bool}, {np.float64}, {np.int64})
    return np.array(listed) if are_numbers else np.fromiter(listed, object, len(listed))


def _flattened(name: str, column: NDArray[Any]) -> Columns:
    is_vector = column.dtype == object and isinstance(column[0], (np.ndarray, list, tuple))
    if not is_vector or len({np.shape(np.asarray(cell, object)) for cell in column}) > 1:
        return {name: column}
    vectors = np.array([np.ravel(np.asarray(cell, object)) for cell in column])
    return {f"{name}[{k}]": entries for k, entries in enumerate(vectors.T)}


def _plain(cell: Any) -> float | str:
    """Other objects may print differently in the next process, which would make a checkpoint look foreign."""
    if is_blank(cell):
        return math.nan
    return cell_of(cell) if isinstance(cell, (str, int, float, np.generic)) else type(cell).__name__
