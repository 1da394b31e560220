"""What a run returns."""
from __future__ import annotations

import dataclasses
import json
import math
import os
import warnings
from typing import Any, Callable, Mapping, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from .._binding import abi
from .._binding.arguments import Floats, Ids
from .._binding.errors import RunWarning
from .._binding.library import Handle
from .._binding.names import are_numbered, in_order
from .._binding.paths import PathLike
from .._binding.tables import is_blank
from .._problems.extras import Columns, read_columns
from .._problems.problem import Problem
from . import csv, fronts, html
from .history import History, read_history, read_rows
from .plot import plot_front
from .prediction import Prediction, predict
from .report import NativeResult, report_rows, report_run
from .uncertainty import Uncertainty, read_uncertainty


class _ReadOnFirstUse:
    """A field that may be given a function in place of its value. A history is long, and most results' go unread."""

    def __get__(self, result: Result | None, owner: type) -> Any:
        if result is None:
            return self
        history = vars(result)["history"]
        if callable(history):
            history = vars(result)["history"] = history()
        if history is not None and history._problem is None:
            history._problem = result._problem
        return history

    def __set__(self, result: Result, history: History | Callable[[], History | None] | None) -> None:
        vars(result)["history"] = history


class _Row(NamedTuple):
    row: int
    id: int
    x: Any
    f: Floats
    g: Floats


class Design(_Row):
    """One row of a result: `(row, id, x, f, g)`. `x` is as the function got it.

    `how` says how it was picked. That of a noisy run also has `f_error`, `g_error`, `repeats` and `feasible_chance`,
    which are otherwise None.
    """

    how: str | None = None
    f_error: Floats | None = None
    g_error: Floats | None = None
    repeats: int | None = None
    feasible_chance: float | None = None

    def __repr__(self) -> str:
        fields = {**self._asdict(), **vars(self)}
        return f"Design({', '.join(f'{name}={value!r}' for name, value in fields.items())})"


@dataclasses.dataclass(frozen=True, repr=False, eq=False)
class Result:
    """The non-dominated points, in id order and with the user's signs.

    If `feasible` is false, the one row is the least-violating point; if every evaluation failed, there is no row.
    `stop_reason` is "evaluations", "time", "stalled", "callback", "exhausted", "gave_up", "all_failed",
    "all_rejected", "interrupted", "error" or "running". `history` has the evaluations, if they were kept.
    `rejected` counts the points that the precheck turned away.

    Under `noisy`, F and G are estimates, with `F_error`, `G_error`, `repeats` and `feasible_chance`.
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
    rejected: int = 0
    _extras: Columns | None = None
    _native: NativeResult | None = None
    _uncertainty: Uncertainty | None = None
    _recent_gain: float = math.nan

    @property
    def recent_gain(self) -> float:
        """The share of the front's hypervolume that the last `stall_evals` evaluations added, or else the last fifth.

        It is NaN if there is no front.
        """
        if self._native is None or not self._native.is_usable:
            return self._recent_gain
        return float(self._native.handle.get("result_recent_gain", "d")[0])

    @property
    def findings(self) -> dict[str, Any]:
        """What the run shows, as its report and `hpcmopso status` say it.

        `holds` lists the bounds and limits that hold the front in, `obstacles` what blocks feasibility, and
        `failure_causes` what failed and where. `variables` and `limits` have an entry for each.
        """
        return dict(json.loads(self._usable_native("give findings").handle.text("result_findings")))

    @property
    def F_error(self) -> Floats | None:
        """The standard errors of F, or None unless the run is noisy."""
        return None if self._uncertainty is None else self._uncertainty.f_error

    @property
    def G_error(self) -> Floats | None:
        """The standard errors of G, or None unless the run is noisy."""
        return None if self._uncertainty is None else self._uncertainty.g_error

    @property
    def repeats(self) -> Ids | None:
        """How many results each design has, or None unless the run is noisy."""
        return None if self._uncertainty is None else self._uncertainty.repeats

    @property
    def feasible_chance(self) -> Floats | None:
        """The chance that each design truly keeps the constraints, or None unless the run is noisy."""
        return None if self._uncertainty is None else self._uncertainty.feasible_chance

    @property
    def extras(self) -> Columns:
        """The extra outputs, as a column for each name."""
        return self._extras or {}

    @property
    def X(self) -> NDArray[Any]:
        """
        The variables: floats; integers if every variable is one; objects if there is a choice. Inactive: NaN or None.
        """
        return self._problem.space.table(self._raw)

    @property
    def points(self) -> list[Any]:
        """Each row as the function got it: in the user's own types, and as a dict if the bounds are one."""
        return self._problem.space.points(self._raw)

    def pick(
        self, weights: Any = None, limits: Mapping[str, tuple[float | None, float | None]] | None = None
    ) -> Design:
        """One design: the knee, or the best by `weights`. `limits` maps any numeric column's name to `(lower, upper)`.

        Objectives are scaled to [0, 1] over the rows within the limits, less the outliers. With no knee, it is an even
        compromise. Weights may be given by name. The design's `how` says which rule and ranges were used.
        """
        rows = self._within(limits)
        names = self._problem.objectives
        if isinstance(weights, Mapping) or not are_numbered("f", names):
            weights = in_order("weights", weights, names, default=0)
        place, how = fronts.explained_pick(self.F[rows], weights, self._problem.maximize, names)
        row = int(rows[place])
        (point,) = self._problem.space.points(self._raw[row : row + 1])
        design = Design(row, int(self.ids[row]), point, self.F[row], self.G[row])
        if (sure := self._uncertainty) is not None:
            design.f_error, design.g_error = sure.f_error[row], sure.g_error[row]
            design.repeats, design.feasible_chance = int(sure.repeats[row]), float(sure.feasible_chance[row])
        design.how = how
        return design

    def predict(self, rows: Any) -> Prediction:
        """What a model of all the run's evaluations expects of some designs, with standard errors.

        `rows` is one point, a list of points, a DataFrame or the path of a table. The model is fitted on first use.
        It warns of designs outside the data, and of outputs that it cannot predict.
        """
        model = vars(self).get("_model")
        if model is None or not model.is_usable:
            model = vars(self)["_model"] = NativeResult(self._fitted())
        return predict(model.handle, self._problem, rows)

    def thin(self, count: int, limits: Mapping[str, tuple[float | None, float | None]] | None = None) -> Result:
        """This result with at most `count` well-spread rows, which include the best in each objective."""
        rows = self._within(limits)
        rows = rows[fronts.thin(self.F[rows], count, maximize=self._problem.maximize)]
        extras = {name: column[rows] for name, column in self.extras.items()}
        sure = None if self._uncertainty is None else self._uncertainty.of_rows(rows)
        tables = dict(ids=self.ids[rows], F=self.F[rows], G=self.G[rows], _raw=self._raw[rows])
        return dataclasses.replace(
            self, **tables, _extras=extras, _native=None, _uncertainty=sure, _recent_gain=self.recent_gain
        )

    def to_csv(self, path: str | os.PathLike[str]) -> None:
        """Writes the columns id, variables, objectives, constraints and extras. Numbers round-trip."""
        problem, columns = self._problem, self._columns()
        absent = {name: np.isnan(cells) for name, cells in zip(problem.space.names, self._raw.T)}
        for name, cells in columns.items():
            if name not in absent and name not in problem.objectives and name not in problem.constraints:
                absent[name] = np.array([is_blank(cell) for cell in cells], bool)
        blanked = {name: np.where(own, "", columns[name].astype(object)) for name, own in absent.items() if own.any()}
        csv.write_columns(path, {"id": self.ids, **columns, **blanked})

    def to_frame(self) -> Any:
        """A pandas DataFrame with a column for each variable, objective, constraint and extra, indexed by id."""
        import pandas

        return pandas.DataFrame(self._columns(), index=pandas.Index(self.ids, name="id"))

    def report(self, path: PathLike) -> None:
        """Writes the page of `hpcmopso report`: one file, which works offline, for exploring the front.

        After `thin` or a pickle, the page has only the result's rows, and not the course of the run.
        """
        if self._native is not None and self._native.is_usable:
            report_run(self._native, path, self.stop_reason)
        elif self.feasible:
            report_rows(self.to_csv, self._problem, path)
        else:
            raise ValueError(f"there is no front to report. {self.message}")

    def plot(self, ax: Any = None, **style: Any) -> Any:
        """Draws the front with matplotlib and returns the axes: a scatter up to three objectives, parallel coordinates
        above.
        """
        return plot_front(self.F, self._problem.objectives, ax, style)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "history": self.history, "_recent_gain": self.recent_gain}

    def __len__(self) -> int:
        return len(self.ids)

    def __repr__(self) -> str:
        lines = [f"Result: {self.message}", f"  stop_reason {self.stop_reason!r}, seed {self.seed}, {len(self)} rows"]
        for d, name in enumerate(self._problem.objectives if len(self) else []):
            sense = "maximised" if self._problem.maximize[d] else "minimised"
            error = "" if self.F_error is None else f", typically ± {np.median(self.F_error[:, d]):.2g}"
            lines.append(f"  {name} ({sense}): {self.F[:, d].min():.6g} to {self.F[:, d].max():.6g}{error}")
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        columns = self._columns()
        objectives_first = sorted(columns, key=lambda name: name not in self._problem.objectives)
        shown = {"id": self.ids, **{name: columns[name] for name in objectives_first}}
        return html.table(self.message, f"stop reason: {self.stop_reason}; seed {self.seed}", shown, len(self))

    def _usable_native(self, deed: str) -> NativeResult:
        if self._native is None or not self._native.is_usable:
            raise ValueError(
                f"a result that was thinned or pickled cannot {deed}; use the original, or load its folder"
            )
        return self._native

    def _fitted(self) -> Handle:
        """From the library's copy; or after `thin` or a pickle, from what Python holds."""
        from .._runs.earlier import from_ledger

        if self._native is not None and self._native.is_usable:
            return Handle("model", self._native.handle)
        if self.history is None:
            warnings.warn("the result has no history, so the model knows only its rows", RunWarning, stacklevel=3)
        return Handle("model", self._problem.native(), from_ledger(self), self.repeats is not None, maker="of_table")

    def _columns(self) -> dict[str, NDArray[Any]]:
        problem = self._problem
        variables = problem.space.columns(self._raw)
        columns = {**variables, **dict(zip(problem.objectives, self.F.T)), **dict(zip(problem.constraints, self.G.T))}
        properties = problem.space.properties(self._raw, taken=columns)
        columns.update({**properties, **{name: own for name, own in self.extras.items() if name not in properties}})
        for name, column in ({} if self._uncertainty is None else self._uncertainty.columns(problem)).items():
            while name in columns:
                name += "_"
            columns[name] = column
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


setattr(Result, "history", _ReadOnFirstUse())


def read_result(handle: Handle, problem: Problem, seed: int, last: int | None = None) -> Result:
    """`last` is as for `read_history`."""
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
        stop_reason=abi.STOP_REASONS[reason],
        message=handle.text("result_message"),
        seed=seed,
        history=cast(Any, lambda: read_history(handle, problem, last)),
        _raw=raw,
        _problem=problem,
        rejected=handle.get("result_rejected", "q")[0],
        _extras=read_columns(handle, "result", rows),
        _native=NativeResult(handle),
        _uncertainty=read_uncertainty(handle, rows, problem),
    )
