"""How sure a noisy run is of its result."""
from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._binding.arguments import Floats, Ids, address
from .._binding.library import Handle
from .._problems.problem import Problem


class Uncertainty(NamedTuple):
    """A row for each of a result's."""

    f_error: Floats
    g_error: Floats
    repeats: Ids
    feasible_chance: Floats

    def of_rows(self, rows: NDArray[np.intp]) -> Uncertainty:
        return Uncertainty(self.f_error[rows], self.g_error[rows], self.repeats[rows], self.feasible_chance[rows])

    def columns(self, problem: Problem) -> dict[str, NDArray[Any]]:
        """As in a run folder's front.csv."""
        errors = zip((*problem.objectives, *problem.constraints), (*self.f_error.T, *self.g_error.T))
        columns: dict[str, NDArray[Any]] = {f"{name}_error": error for name, error in errors}
        columns["repeats"] = self.repeats
        return {**columns, "feasible_chance": self.feasible_chance} if problem.n_con else columns


def read_uncertainty(result: Handle, rows: int, problem: Problem) -> Uncertainty | None:
    """None unless the run is noisy."""
    if not result.get("result_is_noisy", "i")[0]:
        return None
    errors = np.empty((rows, problem.n_obj)), np.empty((rows, problem.n_con))
    tables = Uncertainty(*errors, np.empty(rows, np.int64), np.empty(rows))
    for name, table in zip(tables._fields, tables):
        result.call(f"result_{name}", address(table), table.size)
    return tables
