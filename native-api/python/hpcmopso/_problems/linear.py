"""Reads the `linear=` keyword."""
from __future__ import annotations

from typing import Any, Mapping

import numpy as np

from .._binding.arguments import Floats, floats
from .._binding.names import in_order, labelled
from .declarations import shape_of
from .space import Space
from .values import spread

# A constraint's coefficients, by column, and its two limits.
LinearRow = tuple[Floats, float, float]

_MOST_ROWS, _MOST_VALUES = 2000, 10_000_000


def linear_rows(given: Any, space: Space) -> list[LinearRow]:
    """From `(A, lower, upper)`, a scipy `LinearConstraint`, or a list of either."""
    if given is None:
        return []
    if _is_scipys(given):
        return _rows(given.A, given.lb, given.ub, space)
    if isinstance(given, (tuple, list)) and all(map(_is_constraint, given)):
        return [row for part in given for row in linear_rows(part, space)]
    if isinstance(given, (tuple, list)) and len(given) == 3:
        return _rows(given[0], given[1], given[2], space)
    raise TypeError(
        f"linear must be (A, lower, upper), a scipy LinearConstraint or a list of them, but is {given!r:.200}"
    )


def _is_scipys(given: Any) -> bool:
    return all(hasattr(given, name) for name in ("A", "lb", "ub"))


def _is_constraint(given: Any) -> bool:
    """A limit is never a triple that starts with a matrix, so this tells a list of three constraints from one."""
    is_triple = isinstance(given, (tuple, list)) and len(given) == 3
    return _is_scipys(given) or (is_triple and hasattr(given[0], "__getitem__") and not np.isscalar(given[0]))


def _rows(A: Any, lower: Any, upper: Any, space: Space) -> list[LinearRow]:
    if hasattr(A, "toarray"):
        if A.shape[0] > _MOST_ROWS or A.shape[0] * A.shape[-1] > _MOST_VALUES:
            raise ValueError(
                f"linear: A has shape {A.shape}, but the limits are {_MOST_ROWS} rows and {_MOST_VALUES} values"
            )
        A = A.toarray()
    row_names = [str(name) for name in A.index] if hasattr(A, "columns") else None
    if hasattr(A, "columns") and labelled(A):
        A = [row for _, row in A.iterrows()]
    if not hasattr(A, "__len__"):
        raise TypeError(f"linear: A must have a row for each constraint and a column for each variable, but is {A!r}")
    is_one_row = labelled(A) is not None or (len(A) > 0 and all(map(np.isscalar, A)))
    rows = [A] if is_one_row else list(A if isinstance(A, (list, tuple)) else np.asarray(A))
    lowest = _limits("lower", lower, row_names, len(rows), -np.inf)
    highest = _limits("upper", upper, row_names, len(rows), np.inf)
    return [(_coefficients(j, row, space), lowest[j], highest[j]) for j, row in enumerate(rows)]


def _coefficients(j: int, row: Any, space: Space) -> Floats:
    what = f"linear: row {j} of A"
    names = space.names if space.named or isinstance(row, Mapping) else None
    row = _by_column(what, row, space) if isinstance(row, Mapping) else row
    return floats(what, in_order(what, row, names, default=0), (len(space.names),)).copy()


def _by_column(what: str, row: Mapping[str, Any], space: Space) -> dict[str, Any]:
    """An array's name stands for all its entries, with one coefficient or with one for each."""
    terms = dict(row)
    for name in row.keys() & space.groups.keys():
        variable, place = space.groups[name]
        if shape_of(variable):
            given, columns = terms.pop(name), space.names[place]
            each = [given] * len(columns) if np.isscalar(given) else spread(f"{what}: '{name}'", variable, given)
            terms.update({column: factor + row.get(column, 0) for column, factor in zip(columns, each)})
    return terms


def _limits(side: str, given: Any, names: list[str] | None, count: int, missing: float) -> list[float]:
    what = f"linear: the {side} limits"
    values = [
        missing if value is None else value for value in np.ravel(np.asarray(in_order(what, given, names), object))
    ]
    return list(floats(what, values * count if len(values) == 1 else values, (count,)))
