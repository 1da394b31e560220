"""Looks at what a function gives for its constraints, before that is read as numbers."""
from __future__ import annotations

import warnings
from typing import Any, Mapping, Sequence

from .._binding.errors import RunWarning
from .._binding.names import are_numbered
from .arrays import has_truth, numeric_array, worst
from .precheck import YES_OR_NO
from .problem import Problem


class LimitedOutputs:
    """Each entry of an array is limited. Truth values are numbers too, but seldom those that were meant."""

    def __init__(self, problem: Problem) -> None:
        self._names = list(problem.constraints)
        self._limits: list[list[float]] = problem.limits().tolist()
        self._breaks_on_truth = [not lower - slack <= 1 <= upper + slack for lower, upper, slack in self._limits]
        self._has_warned = False

    def by_name(self, given: Any, rows: tuple[int, ...]) -> dict[str, Any] | None:
        """For values by position. None unless the constraints have names, and some is given as an array."""
        if are_numbered("g", self._names) or not hasattr(given, "__len__"):
            return None
        if len(self._names) == 1 and not (isinstance(given, (list, tuple)) and len(given) == 1 and not rows):
            given = [given]
        elif rows:
            return None
        has_array = len(given) == len(self._names) and any(self._arrays(value, rows) for value in given)
        return dict(zip(self._names, given)) if has_array else None

    def reduced(
        self, keys: Sequence[str], named: Mapping[str, Any], rows: tuple[int, ...]
    ) -> tuple[dict[str, Any], dict[str, Any]]:
        """The answer with the worst entry in place of each array; and those arrays, which are to be recorded."""
        values, recorded = dict(named), {}
        for j, key in enumerate(keys):
            self.notice_truth(named.get(key), among=[j])
            if arrays := self._arrays(named.get(key), rows):
                cells = named[key] if rows else [named[key]]
                each = [cell if array is None else worst(array, *self._limits[j]) for cell, array in zip(cells, arrays)]
                values[key] = each if rows else each[0]
                recorded[key] = arrays if rows else arrays[0]
        return values, recorded

    def notice_truth(self, given: Any, among: Sequence[int] | None = None) -> None:
        """Warns once if True would break a constraint, since it is most likely meant to say that it holds."""
        if self._has_warned or not has_truth(given):
            return
        places = range(len(self._names)) if among is None else among
        if among is None and isinstance(given, (list, tuple)) and len(given) == len(self._names):
            places = [j for j in places if has_truth(given[j])]
        if broken := [self._names[j] for j in places if self._breaks_on_truth[j]]:
            self._has_warned = True
            warnings.warn(
                f"the constraint '{broken[0]}' must be a number that is within its limits where the point passes, but "
                f"is True or False. True counts as 1, which breaks it; {YES_OR_NO}",
                RunWarning,
                stacklevel=2,
            )

    @staticmethod
    def _arrays(value: Any, rows: tuple[int, ...]) -> list[Any]:
        """For each point its array or None. It is empty if none has one."""
        is_column = bool(rows) and hasattr(value, "__len__") and getattr(value, "ndim", 1) > 0 and len(value) == rows[0]
        if rows and (not is_column or (getattr(value, "ndim", 0) == 1 and value.dtype != object)):
            return []
        arrays = [numeric_array(cell) for cell in (value if rows else [value])]
        return arrays if any(array is not None for array in arrays) else []
