"""Copies answers that are plain floats of the right shape. `Reader` takes all others, at several times the cost."""
from __future__ import annotations

import struct
from typing import Any, Callable

import numpy as np

from .._binding.arguments import Floats
from .problem import Problem

# Takes a row's index, or ... for all rows, and an answer. Says whether the answer was plain, and so has been copied.
Copier = Callable[[Any, Any], bool]

_FLOAT = np.dtype(float)
_NUMPY_FLOAT = np.float64


def point_copier(problem: Problem, f: Floats, g: Floats) -> Copier:
    """For answers about one point."""
    return _of_problem(problem, _of_row(f), _of_row(g))


def batch_copier(problem: Problem, f: Floats, g: Floats) -> Copier:
    """For answers about as many points as the tables have rows."""
    return _of_problem(problem, _of_array(f, f.shape), _of_array(g, g.shape))


def _of_problem(problem: Problem, copy_f: Copier, copy_g: Copier) -> Copier:
    def copy_both(row: Any, answer: Any) -> bool:
        return type(answer) is tuple and len(answer) == 2 and copy_f(row, answer[0]) and copy_g(row, answer[1])

    if problem.limited:
        return lambda row, answer: False
    return copy_both if problem.n_con else copy_f


def _of_array(table: Floats, shape: tuple[int, ...]) -> Copier:
    def copy(row: Any, values: Any) -> bool:
        if type(values) is not np.ndarray or values.dtype is not _FLOAT or values.shape != shape:
            return False
        table[row] = values
        return True

    return copy


def _of_row(table: Floats) -> Copier:
    width = table.shape[1]
    layout = struct.Struct(f"{width}d")
    pack, row_bytes, memory = layout.pack_into, layout.size, table.data
    copy_array = _of_array(table, (width,))

    def copy(row: int, values: Any) -> bool:
        if type(values) is not tuple and type(values) is not list:
            return copy_array(row, values)
        for value in values:
            if type(value) is not _NUMPY_FLOAT and type(value) is not float:
                return False
        try:
            pack(memory, row * row_bytes, *values)
        except struct.error:
            return False
        return True

    return copy
