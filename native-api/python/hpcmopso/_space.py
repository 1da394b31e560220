"""Converts between the library's rows of doubles and the user's own types, names and labels."""
from __future__ import annotations

import ctypes
import itertools
from typing import Any, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from ._arguments import Floats, floats, real, text
from ._library import Handle
from ._variables import Choice, Integer, Real, Variable

_MOST_VARIABLES = 100_000


def _variable(name: str, bound: Any) -> Variable:
    if isinstance(bound, (Real, Integer, Choice)):
        return bound
    try:
        lower, upper = bound
    except (TypeError, ValueError):
        raise TypeError(
            f"variable '{name}' must be (lower, upper), Real, Integer or Choice, but is {bound!r}"
        ) from None
    return Real(lower, upper)


class Space:
    """The variables of a problem."""

    def __init__(self, bounds: Any) -> None:
        self.named = isinstance(bounds, Mapping)
        if not hasattr(bounds, "__iter__"):
            raise TypeError(f"bounds must be a list or a dict with an entry for each variable, but is {bounds!r}")
        items = bounds.items() if self.named else ((f"x{k + 1}", bound) for k, bound in enumerate(bounds))
        pairs = list(itertools.islice(items, _MOST_VARIABLES + 1))
        self.names: list[str] = [name for name, _ in pairs]
        if not all(isinstance(name, str) for name in self.names):
            raise TypeError("the keys of bounds must be strings")
        self.variables = [_variable(name, bound) for name, bound in pairs]
        self._kinds = {type(variable) for variable in self.variables}

    def describe(self, problem: Handle) -> None:
        for name, variable in zip(self.names, self.variables):
            if isinstance(variable, Choice):
                # Other objects may print differently in the next process, which would make a checkpoint look foreign.
                labels = [
                    text(str(label) if isinstance(label, (str, int, float)) else f"#{i}")
                    for i, label in enumerate(variable.labels)
                ]
                problem.call("problem_add_choice", text(name), (ctypes.c_char_p * len(labels))(*labels), len(labels))
            else:
                kind = "integer" if isinstance(variable, Integer) else "log" if variable.log else "real"
                limits = [real(f"a bound of variable '{name}'", value) for value in (variable.lower, variable.upper)]
                problem.call(f"problem_add_{kind}", text(name), *limits)

    def column(self, k: int, values: NDArray[Any]) -> NDArray[Any]:
        """One variable's raw values in their own type."""
        variable = self.variables[k]
        if isinstance(variable, Choice):
            return np.fromiter((variable.labels[int(value)] for value in values), dtype=object, count=len(values))
        return values.astype(np.int64) if isinstance(variable, Integer) else values

    def table(self, raw: Floats, own_types: bool = False) -> NDArray[Any]:
        """Floats; integers if all variables are; objects if there is a choice, or if `own_types` asks to keep a mixture
        apart.
        """
        if Choice not in self._kinds and not (own_types and len(self._kinds) > 1):
            return raw if Real in self._kinds else raw.astype(np.int64)
        table = np.empty(raw.shape, dtype=object)
        for k in range(raw.shape[1]):
            table[:, k] = self.column(k, raw[:, k])
        return table

    def points(self, raw: Floats) -> list[Any]:
        """What a function of one point gets, for each row. None of it shares memory with `raw`."""
        table = self.table(raw.copy(), own_types=True)
        return [dict(zip(self.names, row)) for row in table.tolist()] if self.named else list(table)

    def batch(self, raw: Floats) -> Any:
        """What a vectorised function gets. It may share memory with `raw`."""
        return {name: self.column(k, raw[:, k]) for k, name in enumerate(self.names)} if self.named else self.table(raw)

    def encode(self, label: str, point: Any) -> Floats:
        if isinstance(point, Mapping):
            if set(point) != set(self.names):
                raise ValueError(f"{label} must have the keys {self.names}, but has {list(point)}")
            point = [point[name] for name in self.names]
        if len(point) != len(self.names):
            raise ValueError(f"{label} must have {len(self.names)} values, but has {len(point)}")
        values = list(point)
        for k, variable in enumerate(self.variables):
            if isinstance(variable, Choice):
                if values[k] not in variable.labels:
                    raise ValueError(
                        f"{label}: '{self.names[k]}' is {values[k]!r}, which is not one of {list(variable.labels)}"
                    )
                values[k] = variable.labels.index(values[k])
        return floats(label, values, (len(values),))

    def is_one_point(self, given: Sequence[Any] | Mapping[str, Any]) -> bool:
        if isinstance(given, Mapping):
            return True
        first = self.variables[0]
        return len(given) > 0 and (
            np.isscalar(given[0]) or (isinstance(first, Choice) and any(given[0] is x for x in first.labels))
        )
