"""An OpenMDAO model's design variables, objectives and constraints, in our terms and in the units that it declares."""
from __future__ import annotations

import math
from typing import Any, Iterator, Mapping

import numpy as np

from .._binding.arguments import Floats
from .._problems.variables import Integer, Real

# OpenMDAO takes a bound of this size for none.
_UNBOUNDED = 1e30
_EQUALITY_TOLERANCE = 1e-4


class Declarations:
    """The first three are a driver's metadata, and `start` has the present value of each design variable."""

    def __init__(self, variables: Any, objectives: Any, constraints: Any, start: Mapping[str, Any]) -> None:
        self._taken: set[str] = set()
        self._shapes = {name: np.shape(start[name]) for name in variables}
        self._columns: dict[str, list[str]] = {}
        self.bounds: dict[str, Real | Integer] = {}
        for name, meta in variables.items():
            self._add_variable(name, meta, np.size(start[name]))
        self._objectives, self._constraints = list(objectives), list(constraints)

        # A negative scaler is OpenMDAO's way to maximise.
        self.maximize = {
            column: bool(scaler < 0)
            for name, meta in objectives.items()
            for column, scaler in zip(self._names(name, _size(meta)), _entries(meta, "total_scaler", 1))
        }
        self.limits = {
            column: limit for name, meta in constraints.items() for column, limit in self._limits(name, meta)
        }

    def point_of(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """From OpenMDAO's values. One that lies outside its bounds is moved onto them."""
        point = {}
        for name, columns in self._columns.items():
            for column, own in zip(columns, np.reshape(values[name], (len(columns), -1))):
                variable = self.bounds[column]
                within = np.clip(own, variable.lower, variable.upper)
                point[column] = within if variable.shape else within.item()
        return point

    def values_of(self, point: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
        for name, columns in self._columns.items():
            values = np.reshape([point[column] for column in columns], self._shapes[name])
            yield name, values if values.ndim else values.item()

    def answer(self, objectives: Mapping[str, Any], constraints: Mapping[str, Any]) -> dict[str, float]:
        parts = [*(objectives[name] for name in self._objectives), *(constraints[name] for name in self._constraints)]
        return dict(zip([*self.maximize, *self.limits], np.concatenate([np.ravel(part) for part in parts]).tolist()))

    def _names(self, name: str, size: int) -> list[str]:
        """A response may be a design variable too, and then gets an underscore."""
        while name in self._taken:
            name += "_"
        self._taken.add(name)
        return [name] if size == 1 else [f"{name}[{place}]" for place in range(size)]

    def _add_variable(self, name: str, meta: Any, size: int) -> None:
        lower, upper = _entries(meta, "lower", -math.inf, size), _entries(meta, "upper", math.inf, size)
        if not np.isfinite([lower, upper]).all():
            raise ValueError(f"the design variable '{name}' needs a finite lower and upper bound for each entry")
        kind: Any = Integer if meta["discrete"] else Real
        if size > 1 and np.ptp(lower) == np.ptp(upper) == 0:
            own = {self._names(name, 1)[0]: kind(lower[0], upper[0], shape=size)}
        else:
            own = dict(zip(self._names(name, size), map(kind, lower, upper)))
        self._columns[name] = list(own)
        self.bounds.update(own)

    def _limits(self, name: str, meta: Any) -> Iterator[tuple[str, tuple[float, float, float]]]:
        """An equality's tolerance is in the units that its scaling gives."""
        is_equality = meta.get("equals") is not None
        lower = _entries(meta, "equals" if is_equality else "lower", -math.inf)
        upper = _entries(meta, "equals" if is_equality else "upper", math.inf)
        tolerance = np.where(lower == upper, _EQUALITY_TOLERANCE / abs(_entries(meta, "total_scaler", 1)), 0)
        return zip(self._names(name, _size(meta)), zip(lower, upper, tolerance))


def _size(meta: Any) -> int:
    return int(meta["size"] or 1)


def _entries(meta: Any, key: str, absent: float, size: int | None = None) -> Floats:
    given = np.ravel(absent if meta.get(key) is None else meta[key]).astype(float)
    bounded = np.where(abs(given) < _UNBOUNDED, given, np.copysign(math.inf, given))
    return np.broadcast_to(bounded, size or _size(meta))
