"""Converts between the library's rows of doubles and the user's own types, names and labels."""
from __future__ import annotations

import functools
import itertools
from typing import Any, Collection, Mapping

import numpy as np
from numpy.typing import NDArray

from .._binding.arguments import Floats, floats
from .._binding.library import Handle
from .._binding.names import labelled, mismatch
from .candidates import Candidates
from .declarations import KINDS, MOST_VARIABLES, Variable, checked, declare, shape_of, suffixes
from .extras import Columns
from .mixed import mixed
from .values import batch_of, cells_of, number_of, objects, spread, type_of, values_of
from .variables import Choice, Integer, Permutation, Subset

# The name of candidates that are all the bounds.
ROW = "row"


class Space:
    """The variables of a problem. `names` and `variables` go by column, so an array is listed for each entry."""

    # Whether the bounds were one variable on its own, which the function then gets as it is.
    _bare = False

    def __init__(self, bounds: Any) -> None:
        if isinstance(bounds, Candidates):
            self._bare, bounds = True, {ROW: bounds}
        elif isinstance(bounds, KINDS) and shape_of(checked("x1", bounds)):
            self._bare, bounds = True, [bounds]
        self.named = isinstance(bounds, Mapping)
        if not hasattr(bounds, "__iter__"):
            raise TypeError(f"bounds must be a list or a dict with an entry for each variable, but is {bounds!r}")
        items = bounds.items() if self.named else ((f"x{k + 1}", bound) for k, bound in enumerate(bounds))
        self.names: list[str] = []
        self.variables: list[Variable] = []
        for name, bound in itertools.takewhile(lambda _: len(self.names) <= MOST_VARIABLES, items):
            if not isinstance(name, str):
                raise TypeError("the keys of bounds must be strings")
            variable = checked(name, bound)
            places = [name + suffix for suffix in suffixes(variable)]
            self.names += places
            self.variables += [variable] * len(places)

    @functools.cached_property
    def is_plain(self) -> bool:
        """Whether a function takes the library's floats as they are."""
        is_flat = not self._has_groups or (self._bare and len(shape_of(self.variables[0])) == 1)
        return not self.named and self._types == {np.float64} and is_flat

    @functools.cached_property
    def groups(self) -> dict[str, tuple[Variable, slice]]:
        """For each entry of the bounds, its variable and its columns."""
        groups, first = {}, 0
        while first < len(self.names):
            variable = self.variables[first]
            own = suffixes(variable)
            groups[self.names[first].removesuffix(own[0])] = (variable, slice(first, first + len(own)))
            first += len(own)
        return groups

    @functools.cached_property
    def _types(self) -> set[type]:
        """An integer with conditions needs a float, to hold NaN."""
        return set(map(type_of, self.variables)) | {np.float64 for variable in self.variables if variable.when}

    @functools.cached_property
    def _has_groups(self) -> bool:
        return any(shape_of(variable) for variable, _ in self.groups.values())

    @property
    def is_mixed(self) -> bool:
        """Whether a function of one point gets a `MixedPoint`."""
        return not self.named and self._types == {np.float64, np.int64} and not self._has_groups

    def describe(self, problem: Handle) -> None:
        columns = dict(zip(self.names, self.variables))
        for name, (variable, _) in self.groups.items():
            declare(problem, name, variable, columns)

    def columns(self, raw: Floats) -> Columns:
        """Each column in its own type."""
        return {
            name: cells_of(variable, raw[:, k]) for k, (name, variable) in enumerate(zip(self.names, self.variables))
        }

    def properties(self, raw: Floats, taken: Collection[str]) -> Columns:
        """
        The cells of the chosen candidates, as beam.area; or if those are all the bounds, as area where that is free.
        """
        properties = {}
        for name, (variable, place) in self.groups.items():
            for own, cells in (variable.cells(raw[:, place.start]) if isinstance(variable, Candidates) else {}).items():
                is_free = self._bare and own not in (ROW, "id", *taken)
                properties[own if is_free else f"{name}.{own}"] = cells
        return {name: cells for name, cells in properties.items() if name not in taken}

    def table(self, raw: Floats) -> NDArray[Any]:
        """Objects if there is a choice; otherwise floats, unless all variables have one other type."""
        if object not in self._types:
            return raw.astype(next(iter(self._types)), copy=False) if len(self._types) == 1 else raw
        table = np.empty(raw.shape, dtype=object)
        for variable, place in self.groups.values():
            table[:, place] = cells_of(variable, raw[:, place])
        return table

    def points(self, raw: Floats) -> list[Any]:
        """What a function of one point gets, for each row. None of it shares memory with `raw`."""
        if self.is_mixed:
            integers = np.array([isinstance(variable, Integer) for variable in self.variables])
            return [mixed(row, integers) for row in raw.copy()]
        if not self.named and not self._has_groups and self._types != {object} and len(self._types) == 1:
            return list(self.table(raw.copy()))
        values = [values_of(variable, raw[:, place]) for variable, place in self.groups.values()]
        if self._bare:
            return values[0]
        if self.named:
            return self._dicts(values, raw)
        if len(values) == 1 and isinstance(self.variables[0], Permutation):
            return [order[None] for order in values[0]]
        return [objects(row) for row in zip(*values)]

    def batch(self, raw: Floats) -> Any:
        """What a vectorised function gets. It may share memory with `raw`."""
        if self._bare:
            return batch_of(self.variables[0], raw)
        if self.named:
            return {name: batch_of(variable, raw[:, place]) for name, (variable, place) in self.groups.items()}
        return self.table(raw)

    def encode(self, label: str, point: Any) -> Floats:
        """The inverse of `points`. A row of `table` will do too."""
        cells = self._by_column(label, self._wrapped(point))
        if len(cells) != len(self.names):
            raise ValueError(f"{label} must have {len(self.names)} values, but has {len(cells)}")
        return floats(label, [self._number(label, k, cell) for k, cell in enumerate(cells)], (len(cells),))

    def encode_some(self, label: str, point: Any, others: Collection[str] = ()) -> Floats:
        """The same for a point that may name only some variables. The rest are NaN. `others` are ignored."""
        named = labelled(self._wrapped(point))
        if named is None:
            return self.encode(label, point)
        cells = self._cells(label, named)
        unknown = [name for name in named if name not in cells and name not in self.groups and name not in others]
        if unknown and not (others and set(self._required) <= set(cells)):
            raise ValueError(f"{label} has the unknown names {unknown}; the variables are {list(self.groups)}")
        x = np.full(len(self.names), np.nan)
        for k, name in enumerate(self.names):
            if name in cells:
                (x[k],) = floats(f"'{name}' in {label}", [self._number(label, k, cells[name])], (1,))
        return x

    def is_one_point(self, given: Any) -> bool:
        if isinstance(given, Mapping) or (getattr(given, "ndim", 0) == 1 and labelled(given)):
            return True
        if len(given) == 0:
            return False
        first, value = self.variables[0], next(iter(given))
        if self._bare and len(shape_of(first)) > 1 and np.shape(given) == shape_of(first):
            return True
        if isinstance(value, Mapping):
            return isinstance(first, Candidates) and not self.named
        return self.is_value(first, value, as_a_whole=not self._bare and len(self.groups) > 1)

    @staticmethod
    def is_value(variable: Variable, value: Any, as_a_whole: bool = True) -> bool:
        """Whether it is one cell of a variable, or all of it; and not a list of such."""
        if value is None or np.isscalar(value):
            return True
        if isinstance(variable, Candidates):
            return isinstance(value, Mapping)
        if isinstance(variable, Choice) and any(value is label for label in variable.labels):
            return True
        if isinstance(variable, Subset):
            return as_a_whole and all(np.isscalar(own) and own in variable.labels for own in value)
        cells = np.asarray(value, object)
        return as_a_whole and cells.shape == shape_of(variable) != () and all(map(np.isscalar, cells.flat))

    @property
    def _required(self) -> list[str]:
        return [name for name, variable in zip(self.names, self.variables) if not variable.when]

    def _dicts(self, values: list[list[Any]], raw: Floats) -> list[dict[str, Any]]:
        points = [dict(zip(self.groups, row)) for row in zip(*values)]
        for name, (variable, place) in self.groups.items():
            for row in np.flatnonzero(np.isnan(raw[:, place.start])).tolist() if variable.when else ():
                del points[row][name]
        return points

    def _wrapped(self, point: Any) -> Any:
        """The value of a variable that is all the bounds, under its name."""
        if not self._bare:
            return point
        variable, named = self.variables[0], labelled(point)
        if isinstance(variable, Candidates):
            is_row = named is not None and (ROW not in named or (ROW in variable.columns and len(named) > 1))
            return {ROW: point} if is_row or np.isscalar(point) else point
        is_chosen = isinstance(variable, Subset) and (isinstance(point, (tuple, set)) or self.is_value(variable, point))
        is_whole = is_chosen and not isinstance(point, np.ndarray) or np.ndim(point) > 1
        return {"x1": point} if named is None and is_whole else point

    def _number(self, label: str, column: int, cell: Any) -> Any:
        return number_of(f"{label}: '{self.names[column]}'", self.variables[column], cell)

    def _cells(self, label: str, named: Mapping[str, Any]) -> dict[str, Any]:
        """By column, those that it names: one by one, or as a whole variable."""
        cells = {name: named[name] for name in self.names if name in named}
        for name, (variable, place) in self.groups.items():
            if name in named and shape_of(variable):
                cells.update(zip(self.names[place], spread(f"{label}: '{name}'", variable, named[name])))
        return cells

    def _by_column(self, label: str, point: Any) -> list[Any]:
        named = labelled(point)
        if named is not None:
            cells = self._cells(label, named)
            if set(self._required) <= set(cells) and all(name in cells or name in self.groups for name in named):
                return [cells.get(name, np.nan) for name in self.names]
            if self.named or isinstance(point, Mapping):
                raise mismatch(
                    label, [name for name, (own, _) in self.groups.items() if name in named or not own.when], named
                )
        if not self._has_groups or len(point) != len(self.groups):
            return list(point)
        cells = self._cells(label, dict(zip(self.groups, point)))
        return [cells[name] for name in self.names]
