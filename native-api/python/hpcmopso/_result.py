"""What a run returns."""
from __future__ import annotations

import csv
import dataclasses
import os
from typing import Any, Mapping, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _abi, _fronts
from ._arguments import Floats, Ids, address
from ._library import Handle
from ._plot import plot_front
from ._problem import Problem


class History(NamedTuple):
    """Evaluations in order of arrival. A failure has NaN among its results."""

    ids: Ids
    X: NDArray[Any]
    F: Floats
    G: Floats


class Design(NamedTuple):
    """One row of a result. `x` is as the function got it."""

    row: int
    id: int
    x: Any
    f: Floats
    g: Floats


def _as_text(cell: Any) -> Any:
    """Keeps a spreadsheet from running a name or a label as a formula."""
    if isinstance(cell, (int, float, np.number)):
        return cell
    return f"'{cell}" if str(cell).lstrip(" ")[:1] in tuple("=+-@\t\r") else str(cell)


@dataclasses.dataclass(frozen=True, repr=False, eq=False)
class Result:
    """The non-dominated points, in id order and with the user's signs.

    If `feasible` is false, the one row is the least-violating point; if every evaluation failed, there is no row.
    `stop_reason` is "evaluations", "time", "stalled", "callback", "exhausted", "all_failed", "interrupted", "error" or
    "running". `history` has every evaluation of the call, if `minimize` kept them.
    """

    ids: Ids
    F: Floats
    G: Floats
    evaluations: int
    failures: int
    feasible: bool
    stop_reason: str
    message: str
    seed: int
    history: History | None
    _raw: Floats
    _problem: Problem

    @property
    def X(self) -> NDArray[Any]:
        """The variables: floats; integers if every variable is one; objects if there is a choice."""
        return self._problem.space.table(self._raw)

    @property
    def points(self) -> list[Any]:
        """Each row as the function got it: in the user's own types, and as a dict if the bounds are one."""
        return self._problem.space.points(self._raw)

    def pick(
        self, weights: ArrayLike | None = None, limits: Mapping[str, tuple[float | None, float | None]] | None = None
    ) -> Design:
        """One design: the knee, or the best by `weights`. `limits` maps any numeric column's name to `(lower, upper)`.

        Objectives are scaled to [0, 1] over the rows within the limits.
        """
        rows = self._within(limits)
        row = int(rows[_fronts.pick(self.F[rows], weights, maximize=self._problem.maximize)])
        return Design(
            row, int(self.ids[row]), self._problem.space.points(self._raw[row : row + 1])[0], self.F[row], self.G[row]
        )

    def thin(self, count: int, limits: Mapping[str, tuple[float | None, float | None]] | None = None) -> Result:
        """This result with at most `count` well-spread rows, which include the best in each objective."""
        rows = self._within(limits)
        rows = rows[_fronts.thin(self.F[rows], count, maximize=self._problem.maximize)]
        return dataclasses.replace(self, ids=self.ids[rows], F=self.F[rows], G=self.G[rows], _raw=self._raw[rows])

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Writes the columns id, variables, objectives and constraints. Numbers round-trip."""
        columns = {"id": self.ids, **self._columns()}
        with open(path, "w", newline="", encoding="utf-8") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(map(_as_text, columns))
            writer.writerows(zip(*(map(_as_text, column.tolist()) for column in columns.values())))

    def to_frame(self) -> Any:
        """A pandas DataFrame with a column for each variable, objective and constraint, indexed by id."""
        import pandas

        return pandas.DataFrame(self._columns(), index=pandas.Index(self.ids, name="id"))

    def plot(self, ax: Any = None, **style: Any) -> Any:
        """Draws the front with matplotlib and returns the axes: a scatter up to three objectives, parallel coordinates
        above.
        """
        return plot_front(self.F, self._problem.objectives, ax, style)

    def __len__(self) -> int:
        return len(self.ids)

    def __repr__(self) -> str:
        lines = [f"Result: {self.message}", f"  stop_reason {self.stop_reason!r}, seed {self.seed}, {len(self)} rows"]
        for name, maximize, column in zip(
            self._problem.objectives, self._problem.maximize, list(self.F.T) if len(self) else []
        ):
            lines.append(
                f"  {name} ({'maximised' if maximize else 'minimised'}): {column.min():.6g} to {column.max():.6g}"
            )
        return "\n".join(lines)

    def _columns(self) -> dict[str, NDArray[Any]]:
        problem = self._problem
        variables = {name: problem.space.column(k, self._raw[:, k]) for k, name in enumerate(problem.space.names)}
        columns = {**variables, **dict(zip(problem.objectives, self.F.T)), **dict(zip(problem.constraints, self.G.T))}
        return {("id_" if name == "id" else name): column for name, column in columns.items()}

    def _within(self, limits: Mapping[str, tuple[float | None, float | None]] | None) -> NDArray[np.intp]:
        if not self.feasible:
            raise ValueError(f"there is nothing to pick from. {self.message}")
        keep, columns = np.ones(len(self), bool), self._columns() if limits else {}
        for name, (lower, upper) in (limits or {}).items():
            if name not in columns:
                raise ValueError(f"there is no column {name!r}; the columns are {list(columns)}")
            keep &= (lower is None or columns[name] >= lower) & (upper is None or columns[name] <= upper)
        if not keep.any():
            raise ValueError(f"no point lies within the limits {limits}")
        return np.flatnonzero(keep)


def read_rows(handle: Handle, table: str, rows: int, problem: Problem) -> tuple[Ids, Floats, Floats, Floats]:
    """The ids, raw points, objectives and constraints of a native result's "result" or "history"."""
    ids = np.empty(rows, np.int64)
    raw, f, g = (np.empty((rows, width)) for width in (problem.n_var, problem.n_obj, problem.n_con))
    for name, array in (("ids", ids), ("x", raw), ("f", f), ("g", g)):
        handle.call(f"{table}_{name}", address(array), array.size)
    return ids, raw, f, g


def read_result(handle: Handle, problem: Problem, seed: int) -> Result:
    (rows,) = handle.get("result_size", "z")
    ids, raw, f, g = read_rows(handle, "result", rows, problem)
    evaluations, failures, feasible, reason = handle.get("result_summary", "qqii")
    return Result(
        ids=ids,
        F=f,
        G=g,
        evaluations=evaluations,
        failures=failures,
        feasible=bool(feasible),
        stop_reason=_abi.STOP_REASONS[reason],
        message=handle.text("result_message"),
        seed=seed,
        history=None,
        _raw=raw,
        _problem=problem,
    )
