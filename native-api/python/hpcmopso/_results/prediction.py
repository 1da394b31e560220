"""What a model of a run expects of some designs."""
from __future__ import annotations

import ctypes
import dataclasses
import os
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._binding.arguments import Floats
from .._binding.errors import RunWarning
from .._binding.library import Handle
from .._binding.names import labelled
from .._binding.tables import columns_of
from .._problems.declarations import stored_labels
from .._problems.problem import Problem
from .._problems.variables import Choice

_SHOWN_ROWS = 5


@dataclasses.dataclass(frozen=True, repr=False, eq=False)
class Prediction:
    """The likeliest outputs of some designs, with a row for each, and their standard errors.

    `extras` and `extras_error` have a column for each extra output that is a number. `doubts` says for each design how
    it lies outside the data, or is None. `skill` has, for each output, the share of its variation that the model
    predicted in rows left out, and `summary` says that in words.
    """

    F: Floats
    F_error: Floats
    G: Floats
    G_error: Floats
    extras: dict[str, Floats]
    extras_error: dict[str, Floats]
    doubts: list[str | None]
    skill: dict[str, float]
    summary: str
    _columns: dict[str, NDArray[Any]]
    _index: Any = None

    def to_frame(self) -> Any:
        """A pandas DataFrame: the designs, NAME and NAME_error for each output, and doubt."""
        import pandas

        return pandas.DataFrame(self._columns, index=self._index)

    def __len__(self) -> int:
        return len(self.F)

    def __repr__(self) -> str:
        lines = [f"Prediction of {len(self)} designs"]
        for row, doubt in enumerate(self.doubts[:_SHOWN_ROWS]):
            cells = zip(self.skill, [*self.F[row], *self.G[row]], [*self.F_error[row], *self.G_error[row]])
            values = ", ".join(f"{name} = {value:.6g} ± {error:.2g}" for name, value, error in cells)
            lines.append(f"  {row}: {values}" + (f" ({doubt})" if doubt else ""))
        return "\n".join([*lines, *(f"  {line}" for line in self.summary.splitlines())])


def predict(model: Handle, problem: Problem, rows: Any) -> Prediction:
    table = _predicted(model, problem, rows)
    for warning in table.text("table_notices").splitlines():
        warnings.warn(warning, RunWarning, stacklevel=3)
    columns, skill = columns_of(table), _skills(model)
    outputs = np.array([cells for _, cells in columns[-1 - 2 * len(skill) : -1]], float).T
    values, errors = outputs[:, 0::2], outputs[:, 1::2]
    f, g = slice(problem.n_obj), slice(problem.n_obj, problem.n_obj + problem.n_con)
    extras = list(skill)[g.stop :]
    doubts = [doubt if isinstance(doubt, str) else None for doubt in columns[-1][1]]
    return Prediction(
        F=values[:, f],
        F_error=errors[:, f],
        G=values[:, g],
        G_error=errors[:, g],
        extras=dict(zip(extras, values.T[g.stop :])),
        extras_error=dict(zip(extras, errors.T[g.stop :])),
        doubts=doubts,
        skill=skill,
        summary=model.text("model_summary"),
        _columns={**_with_labels(dict(columns), problem), columns[-1][0]: np.array(doubts, object)},
        _index=rows.index if hasattr(rows, "columns") and len(getattr(rows, "index", ())) == len(doubts) else None,
    )


def _predicted(model: Handle, problem: Problem, rows: Any) -> Handle:
    from .._runs.starts import as_table, table_of, typed_points

    rows = rows.points if hasattr(rows, "_problem") and hasattr(rows, "points") else rows
    if isinstance(rows, (str, os.PathLike)) or as_table(rows, problem) is not None:
        return Handle("table", model, table_of(rows, problem), family="model", maker="predict_table")
    if not np.iterable(rows) and labelled(rows) is None:
        raise TypeError("rows must be designs: one point, a list of points, a DataFrame, or the path of a table")
    x = np.array([problem.space.encode(f"row {row}", point) for row, point in enumerate(typed_points(rows, problem))])
    return Handle("table", model, x.tobytes(), x.size, family="model", maker="predict")


def _skills(model: Handle) -> dict[str, float]:
    (count,) = model.get("model_size", "z")
    fits = (model.get("model_output", "pdd", index) for index in range(count))
    return {ctypes.string_at(name).decode(): skill for name, skill, _ in fits}


def _with_labels(columns: dict[str, NDArray[Any]], problem: Problem) -> dict[str, NDArray[Any]]:
    """The library spells a choice's labels as texts."""
    for name, variable in zip(problem.space.names, problem.space.variables):
        if isinstance(variable, Choice) and name in columns:
            labels = dict(zip(stored_labels(variable), variable.labels))
            columns[name] = np.fromiter((labels.get(cell, cell) for cell in columns[name]), object)
    return columns
