"""Reads `x0`, `f0` and `g0`: points that were typed in, or what is known from before."""
from __future__ import annotations

import os
from typing import Any, Mapping

import numpy as np

from ._arguments import Floats, floats
from ._csv import read_columns
from ._earlier import Earlier, from_result, from_table
from ._extras import Extras, record
from ._library import Handle
from ._names import are_numbered, in_order, labelled
from ._paths import holds_run
from ._problem import Problem
from ._result import Result
from ._stored import load_native
from ._variables import Choice, Permutation

_NOTHING = np.empty(0)


def add_starts(options: Handle, problem: Problem, x0: Any, f0: Any, g0: Any) -> None:
    is_path = isinstance(x0, (str, os.PathLike))
    if (x0 is None or is_path) and (f0 is not None or g0 is not None):
        raise ValueError("f0 and g0 are the known results of points in x0, which has none")
    if is_path and holds_run(x0):
        options.call("options_add_earlier", load_native(x0))
    elif is_path:
        _add_earlier(options, from_table(os.fsdecode(x0), read_columns(x0), problem))
    elif isinstance(x0, Result):
        _add_earlier(options, from_result(x0, problem))
    elif (table := _as_table(x0, problem)) is not None:
        earlier = from_table("x0", table, problem)
        if f0 is None:
            _add_earlier(options, earlier)
        else:
            options.call("options_set_starts_optional", 1)
            _add_points(options, problem, list(earlier.x), f0, g0)
    elif x0 is not None:
        _add_typed(options, problem, x0.to_numpy() if hasattr(x0, "columns") else x0, f0, g0)


def _as_table(x0: Any, problem: Problem) -> dict[str, Any] | None:
    """The columns of a DataFrame, a structured array or a dict of columns."""
    columns = labelled(x0)
    if columns is None or not isinstance(x0, Mapping):
        return columns if hasattr(x0, "columns") or (isinstance(x0, np.ndarray) and x0.ndim == 1) else None
    first, value = problem.space.variables[0], columns.get(next(iter(problem.space.entries)))
    is_label = isinstance(first, Choice) and isinstance(value, (tuple, list)) and value in first.labels
    is_column = not is_label and np.ndim(np.asarray(value, object)) > isinstance(first, Permutation)
    return columns if is_column else None


def _add(options: Handle, x: Floats, f: Floats, g: Floats, extras: Extras | None = None) -> None:
    options.call("options_add_start", x.tobytes(), x.size, f.tobytes(), f.size, g.tobytes(), g.size)
    if extras:
        record(options, "options_record", extras)


def _add_earlier(options: Handle, earlier: Earlier) -> None:
    options.call("options_set_starts_optional", 1)
    for row, x in enumerate(earlier.x):
        if earlier.known[row]:
            _add(options, x, earlier.f[row], earlier.g[row], earlier.extras[row])
        else:
            _add(options, x, _NOTHING, _NOTHING)


def _add_typed(options: Handle, problem: Problem, x0: Any, f0: Any, g0: Any) -> None:
    if problem.space.is_one_point(x0):
        if problem.n_var == 1 and labelled(x0) is None and len(x0) > 1:
            x0 = [[value] for value in x0]
        else:
            x0, f0, g0 = [x0], [f0], [g0]
    _add_points(
        options, problem, [problem.space.encode(f"row {row} of x0", point) for row, point in enumerate(x0)], f0, g0
    )


def _add_points(options: Handle, problem: Problem, points: list[Floats], f0: Any, g0: Any) -> None:
    f_rows = _known_rows("f", f0, problem.objectives, len(points))
    g_rows = _known_rows("g", g0, list(problem.constraints), len(points))
    for row, (x, f, g) in enumerate(zip(points, f_rows, g_rows)):
        if f is None:
            _add(options, x, _NOTHING, _NOTHING)
            continue
        objectives = floats(f"row {row} of f0", f, (problem.n_obj,))
        _add(options, x, objectives, floats(f"row {row} of g0", _NOTHING if g is None else g, (problem.n_con,)))


def _known_rows(letter: str, given: Any, names: list[str], count: int) -> list[Any]:
    def ordered(values: Any) -> Any:
        by_position = are_numbered(letter, names) and not set(names) & set(labelled(values) or ())
        return in_order(f"{letter}0", values, None if by_position else names)

    if given is None:
        return [None] * count
    table = ordered(given)
    rows = [ordered(row) for row in (table.to_numpy() if hasattr(table, "iloc") else table)]
    if len(rows) != count:
        raise ValueError(f"{letter}0 must have a row for each of the {count} rows of x0, but has {len(rows)}")
    return rows
