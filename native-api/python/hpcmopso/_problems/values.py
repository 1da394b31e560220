"""One variable's values, between the library's doubles and the user's own types. NaN stands for an inactive one."""
from __future__ import annotations

import itertools
from typing import Any, Sequence

import numpy as np
from numpy.typing import NDArray

from .._binding.arguments import Floats
from .._binding.names import unmasked
from .._binding.tables import is_blank
from .candidates import Candidates
from .declarations import Variable, shape_of
from .variables import Boolean, Choice, Real, Subset


def type_of(variable: Variable) -> type:
    """Of its columns, where it is active."""
    if isinstance(variable, (Choice, Candidates)):
        return object
    if isinstance(variable, Boolean):
        return np.bool_
    return np.float64 if isinstance(variable, Real) else np.int64


def objects(items: Sequence[Any]) -> NDArray[Any]:
    return np.fromiter(items, dtype=object, count=len(items))


def cells_of(variable: Variable, raw: Floats) -> NDArray[Any]:
    """Columns as tables show them. Where some are inactive, labels are None and numbers are floats."""
    if isinstance(variable, (Choice, Candidates)):
        labels = [None if index != index else variable.labels[int(index)] for index in raw.ravel().tolist()]
        return objects(labels).reshape(raw.shape)
    return raw if variable.when and np.isnan(raw).any() else raw.astype(type_of(variable), copy=False)


def batch_of(variable: Variable, raw: Floats) -> Any:
    """What a vectorised function gets of it. `raw` has its columns."""
    if isinstance(variable, Candidates):
        return variable.cells(raw[:, 0])
    if isinstance(variable, Subset):
        return objects(values_of(variable, raw))
    return cells_of(variable, raw).reshape(len(raw), *shape_of(variable))


def values_of(variable: Variable, raw: Floats) -> list[Any]:
    """What a function of one point gets of it, for each row; or None."""
    if not variable.when:
        return _active_values(variable, raw)
    active = ~np.isnan(raw[:, 0])
    values = iter(_active_values(variable, raw[active]))
    return [next(values) if is_active else None for is_active in active.tolist()]


def _active_values(variable: Variable, raw: Floats) -> list[Any]:
    if isinstance(variable, Candidates):
        return [variable.row(int(position)) for position in raw[:, 0].tolist()]
    if isinstance(variable, Subset):
        return [tuple(itertools.compress(variable.labels, row)) for row in raw.tolist()]
    batch = batch_of(variable, raw)
    return list(batch.copy()) if shape_of(variable) else list(batch.tolist())


def spread(what: str, variable: Variable, value: Any) -> list[Any]:
    """A cell for each column of a variable that has several."""
    shape = shape_of(variable)
    width = int(np.prod(shape))
    if is_blank(value):
        return [None] * width
    if isinstance(variable, Subset):
        chosen = [value] if isinstance(value, str) or not np.iterable(value) else list(value)
        if unknown := [label for label in chosen if label not in variable.labels]:
            raise ValueError(f"{what} has {unknown[0]!r}, which is not one of {list(variable.labels)!r:.500}")
        return [int(label in chosen) for label in variable.labels]
    cells = np.asarray(unmasked(value), object)
    if cells.shape not in (shape, (width,)):
        raise ValueError(f"{what} must have shape {shape}, but got shape {cells.shape}")
    return list(cells.ravel())


def number_of(what: str, variable: Variable, cell: Any) -> Any:
    """The library's number for one column's cell."""
    is_label = isinstance(variable, Choice) and cell is None and None in variable.labels
    if variable.when and is_blank(cell) and not is_label:
        return np.nan
    if isinstance(variable, Candidates):
        if (position := variable.position_of(cell)) is None:
            raise ValueError(f"{what} is {cell!r:.200}, which is neither a row of the candidates nor the index of one")
        return position
    if not isinstance(variable, Choice):
        return unmasked(cell)
    if cell not in variable.labels:
        raise ValueError(f"{what} is {cell!r}, which is not one of {list(variable.labels)}")
    return variable.labels.index(cell)
