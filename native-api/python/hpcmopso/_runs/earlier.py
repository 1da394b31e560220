"""Hands an earlier result, a data frame or a file to the library, which matches it to the problem by name."""
from __future__ import annotations

import math
import os
from typing import Any, Mapping, Sequence

import numpy as np

from .._binding import abi
from .._binding.arguments import text, texts
from .._binding.library import Handle
from .._binding.names import are_numbered, mismatch
from .._binding.paths import PathLike
from .._problems.extras import cell_of
from .._problems.problem import Problem
from .._problems.space import stored_labels
from .._problems.variables import Choice
from .._results.result import Result

Table = Mapping[str, Sequence[Any]]


def from_path(path: PathLike, problem: Problem) -> Handle:
    if not os.path.exists(path) and not os.path.exists(os.fsdecode(path) + ".journal"):
        raise FileNotFoundError(f"there is no table or run at {os.fsdecode(path)!r}")
    table = Handle("table", text(os.fsdecode(path)), maker="load")
    for name, choice in _choices(problem).items():
        for spelling, stored in _spellings(choice).items():
            table.call("table_add_spelling", text(name), text(spelling), text(stored))
    return table


def from_result(result: Result, problem: Problem, name: str = "x0", whole: bool = False) -> Handle:
    """Its front; and its history too if `whole`, or if other objectives or limits could put that on the front."""
    old = result._problem
    variables = _renamed("variables", old.space.names, problem.space.names, old.space.named and problem.space.named)
    if {*variables, *problem.baseline_by_name} != set(problem.space.names):
        raise mismatch(name, problem.space.names, variables)
    objectives = _renamed_outputs("f", old.objectives, problem.objectives)
    outputs = objectives + _renamed_outputs("g", list(old.constraints), list(problem.constraints))
    recorded = [*outputs, *result.extras, *(result.history.extras if result.history else ())]
    if not set(problem.objectives) <= set(recorded):
        raise mismatch(name, problem.objectives, dict.fromkeys(recorded))
    has_results = set(problem.measured.constraints) - problem.unlimited <= set(recorded)
    x, f, g, extras = _rows_of(result, with_history=has_results and (whole or _judged_differently(old, problem)))
    columns = {**extras, **dict(zip([*variables, *outputs], [*x.T, *f.T, *g.T]))}
    table = from_columns(columns, problem, name, origin="earlier")
    mark_failures(table, old.failures(f, g))
    return table


def from_columns(table: Table, problem: Problem, source: str = "x0", origin: str = "given") -> Handle:
    columns = _spread_permutations(table, problem)
    if len(set(map(len, columns.values()))) > 1:
        raise ValueError(f"the columns of {source} differ in length")
    choices = _choices(problem)
    cells = [_numbers_or_texts(column, choices.get(name)) for name, column in columns.items()]
    by_row = [cell for row in zip(*cells) for cell in row]
    numbers = np.array([math.nan if isinstance(cell, str) else cell for cell in by_row], float)
    spellings = texts([cell if isinstance(cell, str) else None for cell in by_row])
    handle = Handle("table", text(source), len(cells[0]) if cells else 0, abi.ORIGINS.index(origin))
    handle.call("table_add_columns", len(columns), texts(list(columns)), numbers.tobytes(), spellings, numbers.size)
    return handle


def mark_failures(table: Handle, failed: Any) -> None:
    for row in np.flatnonzero(failed).tolist():
        table.call("table_set_outcome", row, math.nan, b"it had failed")


def _rows_of(result: Result, with_history: bool) -> tuple[Any, Any, Any, dict[str, Any]]:
    front = (np.asarray(result.X, object), result.F, result.G)
    if result.history is None or not with_history:
        return (*front, result.extras)
    history = result.history
    more = ~np.isin(history.ids, [*result.ids, *history._forgotten_ids()])
    x, f, g = (np.concatenate([own, past[more]]) for own, past in zip(front, history[1:]))
    blank = np.full(max(len(result), len(more)), None)
    extras = {
        name: [*result.extras.get(name, blank[: len(result)]), *history.extras.get(name, blank[: len(more)])[more]]
        for name in {**result.extras, **history.extras}
    }
    return x, f, g, extras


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


def _choices(problem: Problem) -> dict[str, Choice]:
    columns = zip(problem.space.names, problem.space.variables)
    return {name: variable for name, variable in columns if isinstance(variable, Choice)}


def _spellings(choice: Choice) -> dict[str, str]:
    """How a file may spell the labels that are not stored as they print, and how a spreadsheet spells truth."""
    stored = stored_labels(choice)
    spellings = {str(label): own for label, own in zip(choice.labels, stored)}
    truths = {own.upper(): own for label, own in zip(choice.labels, stored) if isinstance(label, bool)}
    return {spelling: own for spelling, own in {**truths, **spellings}.items() if spelling not in stored}


def _numbers_or_texts(column: Sequence[Any], choice: Choice | None) -> list[float | str]:
    if choice is None:
        return [_plain(cell) for cell in column]
    labels, stored, spellings = choice.labels, stored_labels(choice), _spellings(choice)

    def label_of(cell: Any) -> float | str:
        for label, own in zip(labels, stored):
            if label is cell or (type(label) is type(cell) and np.all(label == cell)):
                return own
        return str(cell) if str(cell) in stored else spellings.get(str(cell)) or _plain(cell)

    return [label_of(cell) for cell in column]


def _plain(cell: Any) -> float | str:
    """A blank is NaN."""
    is_blank = cell is None or type(cell).__name__ == "NAType" or (isinstance(cell, str) and not cell.strip())
    return math.nan if is_blank else cell_of(cell)
