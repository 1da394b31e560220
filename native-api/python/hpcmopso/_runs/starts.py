"""Reads `x0`, `f0` and `g0`: points that were typed in, or what is known from before."""
from __future__ import annotations

import os
from typing import Any, Iterator, Mapping

import numpy as np

from .._binding.arguments import Floats, floats
from .._binding.library import Handle
from .._binding.names import are_numbered, in_order, labelled, unmasked
from .._problems.problem import Problem
from .._problems.variables import Choice
from .._results.result import Result
from .earlier import from_columns, from_path, from_result, mark_failures

_NOTHING = np.empty(0)
_ROWS = "rows must have names: give a DataFrame, a list of dicts, a Result, or the path of a table or a run"


def add_starts(options: Handle, problem: Problem, x0: Any, f0: Any, g0: Any, keeps_partial: bool) -> None:
    is_path = isinstance(x0, (str, os.PathLike))
    if (x0 is None or is_path) and (f0 is not None or g0 is not None):
        raise ValueError("f0 and g0 are the known results of points in x0, which has none")
    if is_path:
        options.call("options_add_table", from_path(x0, problem))
    elif isinstance(x0, Result):
        options.call("options_add_table", from_result(x0, problem))
    elif (columns := as_table(x0, problem)) is not None:
        table = (
            from_columns(columns, problem)
            if f0 is None
            else _with_results(columns, problem.measured, f0, g0, keeps_partial)
        )
        options.call("options_add_table", table)
    elif x0 is not None:
        _add_typed(options, problem.measured, x0.to_numpy() if hasattr(x0, "columns") else x0, f0, g0)


def table_of(rows: Any, problem: Problem) -> Handle:
    """The rows that are given to `add`."""
    if isinstance(rows, (str, os.PathLike)):
        return from_path(rows, problem)
    if isinstance(rows, Result):
        return from_result(rows, problem, "the result", whole=True)
    columns = as_table(rows, problem)
    if columns is None:
        each = [labelled(row) for row in ([rows] if labelled(rows) is not None else _listed(rows))]
        named = [row for row in each if row is not None]
        if len(named) < len(each):
            raise TypeError(_ROWS)
        names = dict.fromkeys(name for row in named for name in row) if named else problem.space.names
        columns = {name: [row.get(name) for row in named] for name in names}
    return from_columns(columns, problem, "the table")


def _listed(rows: Any) -> list[Any]:
    if not np.iterable(rows):
        raise TypeError(_ROWS)
    return list(rows)


def as_table(x0: Any, problem: Problem) -> dict[str, Any] | None:
    """The columns of a DataFrame, a structured array or a dict of columns."""
    columns = labelled(x0)
    if columns is None or not isinstance(x0, Mapping):
        return columns if hasattr(x0, "columns") or (isinstance(x0, np.ndarray) and x0.ndim == 1) else None
    name, (first, _) = min(problem.space.groups.items(), key=lambda group: bool(group[1][0].when))
    value = columns.get(name, columns.get(problem.space.names[0]))
    is_label = isinstance(first, Choice) and isinstance(value, (tuple, list)) and value in first.labels
    is_column = not is_label and np.iterable(value) and not problem.space.is_value(first, value)
    return columns if is_column else None


def _with_results(columns: dict[str, Any], problem: Problem, f0: Any, g0: Any, keeps_partial: bool) -> Handle:
    rows = len(next(iter(columns.values())))
    f, g = problem.failed((rows,))
    known = np.zeros(rows, bool)
    for row, (objectives, constraints) in enumerate(_results(problem, f0, g0, rows)):
        if objectives.size:
            f[row], g[row], known[row] = objectives, constraints, True
    outputs = dict(zip([*problem.objectives, *problem.constraints], [*f.T, *g.T]))
    by_position = (
        not problem.space.named and len(columns) == problem.n_var and not set(problem.space.names) & set(columns)
    )
    variables = dict(zip(problem.space.names, columns.values())) if by_position else columns
    table = from_columns({**variables, **outputs}, problem)
    is_partial = keeps_partial & ~np.isnan(f).all(axis=1)
    mark_failures(table, known & problem.failures(f, g) & ~is_partial)
    return table


def typed_points(given: Any, problem: Problem) -> list[Any]:
    """One point, a list of them, or for a problem with one variable a list of its values."""
    if not problem.space.is_one_point(given):
        return list(given)
    is_column = problem.n_var == 1 and labelled(given) is None and len(given) > 1
    return [[value] for value in given] if is_column else [given]


def _add_typed(options: Handle, problem: Problem, x0: Any, f0: Any, g0: Any) -> None:
    rows = typed_points(x0, problem)
    if len(rows) == 1 and rows[0] is x0:
        f0, g0 = [f0], [g0]
    points = [problem.space.encode(f"row {row} of x0", point) for row, point in enumerate(rows)]
    for x, (f, g) in zip(points, _results(problem, f0, g0, len(points))):
        options.call("options_add_start", x.tobytes(), x.size, f.tobytes(), f.size, g.tobytes(), g.size)


def _results(problem: Problem, f0: Any, g0: Any, count: int) -> Iterator[tuple[Floats, Floats]]:
    """Each row's known objectives and constraints. Both are empty if it has none."""
    f_rows = _known_rows("f", f0, problem.objectives, count)
    g_rows = _known_rows("g", g0, list(problem.constraints), count)
    for row, (f, g) in enumerate(zip(f_rows, g_rows)):
        if f is None:
            yield _NOTHING, _NOTHING
            continue
        objectives = floats(f"row {row} of f0", f, (problem.n_obj,))
        yield objectives, floats(f"row {row} of g0", _NOTHING if g is None else g, (problem.n_con,))


def _is_all_masked(row: Any) -> bool:
    return isinstance(row, np.ndarray) and bool(np.all(getattr(row, "mask", False)))


def _known_rows(letter: str, given: Any, names: list[str], count: int) -> list[Any]:
    def ordered(values: Any) -> Any:
        by_position = are_numbered(letter, names) and not set(names) & set(labelled(values) or ())
        return in_order(f"{letter}0", values, None if by_position else names)

    if given is None:
        return [None] * count
    table = ordered(given)
    rows = [ordered(row) for row in (np.asarray(table) if hasattr(table, "columns") else table)]
    rows = [None if _is_all_masked(row) else unmasked(row) for row in rows]
    if len(rows) != count:
        raise ValueError(f"{letter}0 must have a row for each of the {count} rows of x0, but has {len(rows)}")
    return rows
