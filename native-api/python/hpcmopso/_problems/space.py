"""Converts between the library's rows of doubles and the user's own types, names and labels."""
from __future__ import annotations

import functools
import itertools
from typing import Any, Collection, Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from .._binding.arguments import Floats, floats, real, text, texts, whole
from .._binding.library import Handle
from .._binding.names import labelled, mismatch, unmasked
from .mixed import mixed
from .variables import Boolean, Choice, Integer, Permutation, Real, Variable

_MOST_VARIABLES = 100_000


def _variable(name: str, bound: Any) -> Variable:
    if isinstance(bound, Permutation):
        return Permutation(whole(f"the size of the permutation '{name}'", bound.size, 1, _MOST_VARIABLES))
    if isinstance(bound, (Real, Integer, Choice)):
        return bound
    try:
        lower, upper = bound
    except (TypeError, ValueError):
        raise TypeError(
            f"variable '{name}' must be (lower, upper), Real, Integer, Choice or Permutation, but is {bound!r}"
        ) from None
    return Real(lower, upper)


def _type_of(variable: Variable) -> type:
    if isinstance(variable, Choice):
        return object
    if isinstance(variable, Boolean):
        return np.bool_
    return np.float64 if isinstance(variable, Real) else np.int64


def stored_labels(choice: Choice) -> list[str]:
    """Other objects may print differently in the next process, which would make a checkpoint look foreign."""
    return [str(label) if isinstance(label, (str, int, float)) else f"#{i}" for i, label in enumerate(choice.labels)]


def _add_number(problem: Handle, name: str, variable: Real | Integer) -> None:
    limits = [real(f"a bound of variable '{name}'", value) for value in (variable.lower, variable.upper)]
    integer = isinstance(variable, Integer)
    if variable.step is not None and variable.log:
        raise ValueError(
            f"variable '{name}' cannot have both a step and a log scale; list its values as an ordered Choice"
        )
    if not isinstance(variable.log, (bool, np.bool_)) and variable.log not in (None, 0, 1):
        raise TypeError(
            f"variable '{name}': log must be True or False, but is {variable.log!r}; name a step with step="
        )
    if variable.step is not None:
        kind = "stepped_integer" if integer else "stepped"
        limits.append(real(f"the step of variable '{name}'", variable.step))
    elif variable.log:
        kind = "log_integer" if integer else "log"
    else:
        kind = "integer" if integer else "real"
    problem.call(f"problem_add_{kind}", text(name), *limits)


class Space:
    """The variables of a problem. `names` and `variables` go by column, so a permutation is listed for each place."""

    # Whether the bounds were a permutation on its own, which the function then gets as it is.
    _bare = False

    def __init__(self, bounds: Any) -> None:
        if isinstance(bounds, Permutation):
            self._bare, bounds = True, [bounds]
        self.named = isinstance(bounds, Mapping)
        if not hasattr(bounds, "__iter__"):
            raise TypeError(f"bounds must be a list or a dict with an entry for each variable, but is {bounds!r}")
        items = bounds.items() if self.named else ((f"x{k + 1}", bound) for k, bound in enumerate(bounds))
        self.names: list[str] = []
        self.variables: list[Variable] = []
        for name, bound in itertools.takewhile(lambda _: len(self.names) <= _MOST_VARIABLES, items):
            if not isinstance(name, str):
                raise TypeError("the keys of bounds must be strings")
            variable = _variable(name, bound)
            places = [f"{name}[{i}]" for i in range(variable.size)] if isinstance(variable, Permutation) else [name]
            self.names += places
            self.variables += [variable] * len(places)

    @functools.cached_property
    def is_plain(self) -> bool:
        """Whether a function takes the library's floats as they are."""
        return not self.named and self._types == {np.float64}

    @functools.cached_property
    def entries(self) -> dict[str, int | slice]:
        """For each entry of the bounds, its column or columns."""
        entries: dict[str, int | slice] = {}
        for k, (name, variable) in enumerate(zip(self.names, self.variables)):
            if not isinstance(variable, Permutation):
                entries[name] = k
            elif name.endswith("[0]"):
                entries[name.removesuffix("[0]")] = slice(k, k + variable.size)
        return entries

    @functools.cached_property
    def _types(self) -> set[type]:
        return set(map(_type_of, self.variables))

    @functools.cached_property
    def _has_permutation(self) -> bool:
        return any(isinstance(variable, Permutation) for variable in self.variables)

    @property
    def is_mixed(self) -> bool:
        """Whether a function of one point gets a `MixedPoint`."""
        return not self.named and self._types == {np.float64, np.int64} and not self._has_permutation

    def describe(self, problem: Handle) -> None:
        for name, place in self.entries.items():
            variable = self.variables[place if isinstance(place, int) else place.start]
            if isinstance(variable, Permutation):
                problem.call("problem_add_permutation", text(name), variable.size)
            elif isinstance(variable, Choice):
                labels = stored_labels(variable)
                kind = "ordered_choice" if variable.ordered else "choice"
                problem.call(f"problem_add_{kind}", text(name), texts(labels), len(labels))
            else:
                _add_number(problem, name, variable)

    def column(self, place: int | slice, raw: Floats) -> NDArray[Any]:
        """One column's values in their own type, or a permutation's rows."""
        if isinstance(place, slice):
            return raw[:, place].astype(np.int64)
        variable = self.variables[place]
        if isinstance(variable, Choice):
            return np.fromiter((variable.labels[int(value)] for value in raw[:, place]), dtype=object, count=len(raw))
        return raw[:, place].astype(_type_of(variable), copy=False)

    def table(self, raw: Floats) -> NDArray[Any]:
        """Objects if there is a choice; otherwise floats, unless all variables have one other type."""
        if object in self._types:
            return self._objects(raw, range(len(self.names)))
        return raw.astype(next(iter(self._types)), copy=False) if len(self._types) == 1 else raw

    def points(self, raw: Floats) -> list[Any]:
        """What a function of one point gets, for each row. None of it shares memory with `raw`."""
        if self.named:
            return [dict(zip(self.entries, row)) for row in self._objects(raw, list(self.entries.values())).tolist()]
        if self.is_mixed:
            integers = np.array([isinstance(variable, Integer) for variable in self.variables])
            return [mixed(row, integers) for row in raw.copy()]
        if self._bare or (len(self._types) == 1 and not self._has_permutation):
            return list(self.table(raw.copy()))
        if len(self.entries) == 1:
            return list(raw.astype(np.int64)[:, None])
        return list(self._objects(raw, list(self.entries.values())))

    def batch(self, raw: Floats) -> Any:
        """What a vectorised function gets. It may share memory with `raw`."""
        return (
            {name: self.column(place, raw) for name, place in self.entries.items()} if self.named else self.table(raw)
        )

    def encode(self, label: str, point: Any) -> Floats:
        """The inverse of `points`. A row of `table` will do too."""
        values = self._by_column(label, point)
        if len(values) != len(self.names):
            raise ValueError(f"{label} must have {len(self.names)} values, but has {len(values)}")
        return floats(label, [self._number(label, k, value) for k, value in enumerate(values)], (len(values),))

    def encode_some(self, label: str, point: Any, others: Collection[str] = ()) -> Floats:
        """The same for a point that may name only some variables. The rest are NaN. `others` are ignored."""
        named = labelled(point)
        if named is None:
            return self.encode(label, point)
        places: dict[str, int | slice] = {**{name: k for k, name in enumerate(self.names)}, **self.entries}
        is_whole = set(self.names) <= set(named) or set(self.entries) <= set(named)
        unknown = [name for name in named if name not in places and name not in others]
        if unknown and not (is_whole and others):
            raise ValueError(f"{label} has the unknown names {unknown}; the variables are {list(self.entries)}")
        x = np.full(len(self.names), np.nan)
        for name in filter(places.__contains__, named):
            place = places[name]
            value = named[name] if isinstance(place, slice) else [self._number(label, place, named[name])]
            place = place if isinstance(place, slice) else slice(place, place + 1)
            x[place] = floats(f"'{name}' in {label}", value, x[place].shape)
        return x

    def is_one_point(self, given: Any) -> bool:
        if isinstance(given, Mapping) or (getattr(given, "ndim", 0) == 1 and labelled(given)):
            return True
        if len(given) == 0:
            return False
        first, value = self.variables[0], next(iter(given))
        if isinstance(first, Permutation) and len(self.entries) > 1 and not isinstance(value, Mapping):
            return np.isscalar(value) or (len(value) == first.size and all(map(np.isscalar, value)))
        return np.isscalar(value) or (isinstance(first, Choice) and any(value is label for label in first.labels))

    def _number(self, label: str, column: int, value: Any) -> Any:
        variable = self.variables[column]
        if not isinstance(variable, Choice):
            return unmasked(value)
        if value not in variable.labels:
            raise ValueError(
                f"{label}: '{self.names[column]}' is {value!r}, which is not one of {list(variable.labels)}"
            )
        return variable.labels.index(value)

    def _objects(self, raw: Floats, places: Sequence[int | slice]) -> NDArray[Any]:
        table = np.empty((len(raw), len(places)), dtype=object)
        for k, place in enumerate(places):
            column = self.column(place, raw)
            table[:, k] = column if column.ndim == 1 else np.fromiter(column, dtype=object, count=len(raw))
        return table

    def _by_column(self, label: str, point: Any) -> list[Any]:
        named = labelled(point)
        if named is not None and set(named) == set(self.names):
            return [named[name] for name in self.names]
        if named is not None and set(named) == set(self.entries):
            point = [named[name] for name in self.entries]
        elif named is not None and (self.named or isinstance(point, Mapping)):
            raise mismatch(label, self.entries, named)
        if not self._has_permutation or len(point) != len(self.entries):
            return list(point)
        parts: Iterable[Any] = (
            np.ravel(value) if isinstance(place, slice) else [value]
            for place, value in zip(self.entries.values(), point)
        )
        return [value for part in parts for value in part]
