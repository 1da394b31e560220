"""A problem as Python describes it, and its translation to the library."""
from __future__ import annotations

import copy
import math
from typing import Any, Mapping, Sequence, Sized

import numpy as np
from numpy.typing import NDArray

from .._binding.arguments import Floats, maximized, real, text, whole
from .._binding.library import Handle
from .._binding.names import numbered
from .builtin import Builtin
from .linear import LinearRow, linear_rows
from .precheck import Precheck
from .space import Space

_MOST_OBJECTIVES, _MOST_CONSTRAINTS = 256, 100_000
_DEFAULT_TOLERANCE, _EQUALITY_TOLERANCE = -1.0, 1e-4


def _limits(name: str, given: Any, tolerance: float | None) -> tuple[float, float, float]:
    if not hasattr(given, "__len__") or len(given) not in (2, 3):
        raise TypeError(f"constraint '{name}' must be (lower, upper) or (lower, upper, tolerance), but is {given!r}")
    lower = -math.inf if given[0] is None else real(f"the lower limit of '{name}'", given[0])
    upper = math.inf if given[1] is None else real(f"the upper limit of '{name}'", given[1])
    slack = given[2] if len(given) == 3 else tolerance if lower == upper else None
    if slack is not None and not real(f"the tolerance of '{name}'", slack) >= 0:
        raise ValueError(f"the tolerance of '{name}' must not be negative, but is {slack}")
    return lower, upper, _DEFAULT_TOLERANCE if slack is None else float(slack)


class Problem:
    """Variables, objectives and constraints. It holds no native state, so it can be pickled."""

    # A pickle of release 0.1.0 has none.
    linear: Sequence[LinearRow] = ()

    # The objectives that have limits, which are the last constraints; and today's design, as the library takes it.
    limited: Sequence[str] = ()
    baseline: Floats | None = None

    def __init__(
        self,
        bounds: Any,
        n_obj: int | None,
        n_con: int | None,
        constraints: Any,
        tolerance: float | None,
        maximize: Any,
        objective_names: Sequence[str] | None,
        linear: Any = None,
        baseline: Any = None,
    ) -> None:
        self.builtin = (
            Builtin(bounds, n_obj) if isinstance(bounds, str) else bounds if isinstance(bounds, Builtin) else None
        )
        if self.builtin:
            if n_con or any(value is not None for value in (constraints, maximize, objective_names, linear, baseline)):
                raise ValueError("a built-in problem sets its own objectives and has no constraints")
            bounds, n_obj = self.builtin.bounds, self.builtin.n_obj
        self.space = Space(bounds)
        self.linear = linear_rows(linear, self.space)
        if objective_names is None and isinstance(maximize, Mapping) and n_obj in (None, len(maximize)):
            objective_names = list(maximize)

        if n_obj is None:
            listed = [len(given) for given in (objective_names, maximize) if isinstance(given, Sized)]
            if not listed:
                raise TypeError("n_obj is missing: say how many objectives the function returns")
            n_obj = listed[0]
        self.n_obj = whole("n_obj", n_obj, 1, _MOST_OBJECTIVES)
        self.objectives = (
            numbered("f", self.n_obj) if objective_names is None else [str(name) for name in objective_names]
        )
        if len(self.objectives) != self.n_obj:
            raise ValueError(
                f"objective_names has {len(self.objectives)} entries, but there are {self.n_obj} objectives"
            )
        self.maximize = maximized(maximize, self.n_obj, self.objectives)

        if constraints is None:
            constraints = [(None, 0)] * whole("n_con", n_con or 0, 0, _MOST_CONSTRAINTS)
        elif n_con not in (None, 0, len(constraints)):
            raise ValueError(f"n_con is {n_con}, but constraints has {len(constraints)} entries")
        named = (
            constraints
            if isinstance(constraints, Mapping)
            else {f"g{j + 1}": given for j, given in enumerate(constraints)}
        )
        limits = {str(name): _limits(name, given, tolerance) for name, given in named.items()}
        self.limited = [name for name in limits if name in self.objectives]
        self.constraints = {name: limits[name] for name in limits if name not in self.limited}
        for name in self.limited:
            if f"{name}_limit" in self.constraints:
                raise ValueError(f"the name '{name}_limit' is kept for the limit on the objective '{name}'")
            self.constraints[f"{name}_limit"] = limits[name]
        self.baseline = None if baseline is None else self.space.encode_some("the baseline", baseline)
        self.n_var, self.n_con = len(self.space.names), len(self.constraints)

    @property
    def measured(self) -> Problem:
        """The problem without its limits on objectives: that whose outputs the user gives."""
        own = copy.copy(self)
        own.n_con, own.limited = self.n_con - len(self.limited), ()
        own.constraints = dict(list(self.constraints.items())[: own.n_con])
        return own

    @property
    def baseline_by_name(self) -> dict[str, float]:
        """Only the columns that it has."""
        values = [] if self.baseline is None else self.baseline.tolist()
        return {name: value for name, value in zip(self.space.names, values) if not math.isnan(value)}

    @property
    def unlimited(self) -> set[str]:
        """The constraints that are only recorded."""
        return {name for name, (lower, upper, _) in self.constraints.items() if math.isinf(lower) and math.isinf(upper)}

    def native(self, precheck: Precheck | None = None) -> Handle:
        if self.builtin and precheck:
            raise ValueError("a built-in problem takes no precheck")
        if self.builtin:
            return self.builtin._native()
        handle = Handle("problem")
        self.space.describe(handle)
        for name, maximize in zip(self.objectives, self.maximize):
            handle.call("problem_add_objective", text(name), int(maximize))
        for name, limits in zip([*self.measured.constraints, *self.limited], self.constraints.values()):
            handle.call("problem_add_constraint", text(name), *limits)
        for name, value in self.baseline_by_name.items():
            handle.call("problem_set_baseline", text(name), value)
        for row, lower, upper in self.linear:
            handle.call("problem_add_linear", row.tobytes(), row.size, lower, upper)
        if precheck:
            handle.call("problem_set_precheck", precheck.callback, None)
        return handle

    def limits(self) -> Floats:
        """A row for each constraint: its two limits, and the tolerance that is in force."""
        lower, upper, slack = np.reshape(list(self.constraints.values()), (self.n_con, 3)).T
        tolerance = np.where(slack == _DEFAULT_TOLERANCE, (lower == upper) * _EQUALITY_TOLERANCE, slack)
        return np.column_stack([lower, upper, tolerance])

    def broken(self, g: Floats) -> Any:
        """For each row, whether it breaks some constraint."""
        lower, upper, slack = self.limits().T
        return ((g < lower - slack) | (g > upper + slack)).any(axis=-1)

    def failures(self, f: Floats, g: Floats) -> NDArray[np.bool_]:
        """For each row, whether NaN makes it a failure."""
        unlimited = self.unlimited
        limited = np.array([name not in unlimited for name in self.constraints], bool)
        return np.asarray((np.isnan(f).any(axis=1) | np.isnan(g[:, limited]).any(axis=1)) & ~self.broken(g))

    def failed(self, rows: tuple[int, ...]) -> tuple[Floats, Floats]:
        return np.full((*rows, self.n_obj), np.nan), np.full((*rows, self.n_con), np.nan)
