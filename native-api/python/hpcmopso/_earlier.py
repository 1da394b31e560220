"""Matches an earlier result or a table to a problem that may have changed."""
from __future__ import annotations

import math
from typing import Any, Mapping, NamedTuple, Sequence

import numpy as np
from numpy.typing import NDArray

from ._arguments import Floats
from ._extras import Extras, extras_of
from ._names import are_numbered, mismatch
from ._problem import Problem
from ._result import Result
from ._variables import Choice, Variable

Table = Mapping[str, Sequence[Any]]

# Columns that number the rows, as this package and pandas write them.
_ROW_NUMBERS = ("id", "Unnamed: 0")


class Earlier(NamedTuple):
    """Start points. A value that its variable has no counterpart for is NaN, which is outside any bounds."""

    x: Floats
    f: Floats
    g: Floats
    known: NDArray[np.bool_]
    extras: list[Extras]


def from_result(result: Result, problem: Problem) -> Earlier:
    """Its front; and the rest of its history too if other objectives or limits could put that on the front."""
    old = result._problem
    rows = [np.asarray(result.X, object), result.F, result.G]
    extras: dict[str, Any] = result.extras
    if result.history is not None and _judged_differently(old, problem):
        more = ~np.isin(result.history.ids, result.ids)
        rows = [np.concatenate([front, past[more]]) for front, past in zip(rows, result.history[1:])]
        extras = {
            name: [*extras.get(name, [None] * len(result)), *column[more]]
            for name, column in result.history.extras.items()
        }
    x, f, g = rows
    variables = dict(
        zip(_renamed("variables", old.space.names, problem.space.names, old.space.named and problem.space.named), x.T)
    )
    if set(variables) != set(problem.space.names):
        raise mismatch("x0", problem.space.names, variables)
    objectives = _renamed_outputs("f", old.objectives, problem.objectives)
    constraints = _renamed_outputs("g", list(old.constraints), list(problem.constraints))
    outputs = {**extras, **dict(zip(objectives, f.T)), **dict(zip(constraints, g.T))}
    if not set(problem.objectives) <= set(outputs):
        raise mismatch("x0", problem.objectives, outputs)
    earlier = _matched("x0", variables, outputs, problem)
    return earlier._replace(known=earlier.known | old.failures(f, g))


def from_table(source: str, table: Table, problem: Problem) -> Earlier:
    """A row whose outputs leave its worth open is evaluated, unless a column `status` says that it failed."""
    names = problem.space.names
    columns = _spread_permutations(table, problem)
    if "id_" in columns and "id" in (*names, *problem.objectives, *problem.constraints):
        columns["id"] = columns.pop("id_")
    else:
        columns = {name: cells for name, cells in columns.items() if name not in _ROW_NUMBERS or name in names}
    if not problem.space.named and len(columns) == len(names) and not set(names) & set(columns):
        columns = dict(zip(names, columns.values()))
    if not set(names) <= set(columns):
        raise mismatch(source, names, table)
    if len(set(map(len, columns.values()))) > 1:
        raise ValueError(f"the columns of {source} differ in length")
    outputs = {name: cells for name, cells in columns.items() if name not in set(names)}
    if 0 < len(set(problem.objectives) & set(outputs)) < problem.n_obj:
        raise mismatch(source, problem.objectives, outputs)
    earlier = _matched(source, {name: columns[name] for name in names}, outputs, problem)
    failed = np.array([status == "failed" for status in outputs.get("status", [""] * len(earlier.x))], bool)
    return earlier._replace(known=earlier.known | (failed & np.isnan(earlier.f).any(axis=1)))


def _judged_differently(old: Problem, new: Problem) -> bool:
    def sides(problem: Problem) -> tuple[Any, ...]:
        return sorted(zip(problem.objectives, problem.maximize)), problem.constraints

    by_position = old.maximize == new.maximize and list(old.constraints.values()) == list(new.constraints.values())
    unnamed = are_numbered("f", old.objectives) or are_numbered("f", new.objectives)
    return sides(old) != sides(new) and not (unnamed and by_position)


def _renamed(what: str, old: list[str], new: list[str], both_named: bool) -> list[str]:
    """Where one side has no names, columns go by position."""
    if both_named:
        return old
    if len(old) != len(new):
        raise ValueError(f"x0 has the {len(old)} {what} {old}, but this problem has the {len(new)} {what} {new}")
    return new


def _renamed_outputs(letter: str, old: list[str], new: list[str]) -> list[str]:
    both_named = not are_numbered(letter, old) and not are_numbered(letter, new)
    if letter == "g" and len(old) != len(new):
        # Nothing says which of the old constraints are among the new, so their names must not match by chance.
        return [f"earlier_{name}" for name in old] if are_numbered(letter, old) else old
    return _renamed("objectives", old, new, both_named)


def _spread_permutations(table: Table, problem: Problem) -> dict[str, Sequence[Any]]:
    """A column that holds whole permutations becomes one for each place."""
    columns = dict(table)
    for name, place in problem.space.entries.items():
        if isinstance(place, slice) and name in columns:
            orders = np.array(list(columns.pop(name))).reshape(-1, place.stop - place.start)
            columns.update(zip(problem.space.names[place], orders.T))
    return columns


def _matched(source: str, variables: Table, outputs: Table, problem: Problem) -> Earlier:
    space = problem.space
    x = np.transpose(
        [_values(source, name, variables[name], variable) for name, variable in zip(space.names, space.variables)]
    )
    f, g = problem.failed((len(x),))
    for table, names in ((f, problem.objectives), (g, problem.constraints)):
        for k, name in enumerate(names):
            table[:, k] = _values(source, name, outputs[name], None) if name in outputs else np.nan
    taken = {*space.names, *problem.objectives, *problem.constraints}
    rest = {name: list(cells) for name, cells in outputs.items() if name not in taken}
    extras = [
        extras_of({name: _extra(cells[row], source) for name, cells in rest.items()}, taken) for row in range(len(x))
    ]
    return Earlier(x, f, g, ~problem.failures(f, g), extras)


def _extra(cell: Any, source: str) -> Any:
    """Every cell of a file is text, so there those that spell numbers are taken for them."""
    if _is_empty(cell):
        return None
    number = _number(cell) if source != "x0" and not (cell[:1] == "0" and cell[1:2].isdigit()) else None
    return cell if number is None else number


def _is_empty(cell: Any) -> bool:
    if isinstance(cell, str):
        return not cell.strip()
    return cell is None or type(cell).__name__ == "NAType" or (isinstance(cell, float) and math.isnan(cell))


def _number(cell: Any) -> float | None:
    try:
        return math.nan if _is_empty(cell) else float(cell.replace("\u2212", "-") if isinstance(cell, str) else cell)
    except (TypeError, ValueError):
        return None


def _values(source: str, name: str, cells: Sequence[Any], variable: Variable | None) -> list[float]:
    if isinstance(variable, Choice):
        return [float(_label_index(cell, variable.labels)) for cell in cells]
    values = []
    for row, cell in enumerate(cells):
        number = _number(cell)
        if number is None:
            raise ValueError(f"{source}, row {row}: '{name}' is {cell!r}, but must be a number, with a decimal point")
        values.append(number)
    return values


def _label_index(cell: Any, labels: tuple[Any, ...]) -> float:
    """A file or a stored run has only the label's text."""
    for index, label in enumerate(labels):
        if label is cell or (type(label) is type(cell) and np.all(label == cell)):
            return index
    number = _number(cell)
    for index, label in enumerate(labels):
        same_number = isinstance(label, (int, float, np.number)) and label == number
        if same_number or str(label) == str(cell).strip() or (isinstance(label, bool) and str(label).upper() == cell):
            return index
    return math.nan
