"""Hands an earlier result, a data frame or a file to the library, which matches it to the problem by name."""
from __future__ import annotations

import math
from typing import Any, Mapping, Sequence

import numpy as np

from .._binding.arguments import text
from .._binding.library import Handle
from .._binding.names import are_numbered, mismatch
from .._binding.paths import PathLike
from .._binding.tables import add_columns, is_blank, load_table, new_table
from .._problems.arrays import entries_of, numeric_array, worst
from .._problems.candidates import Candidates
from .._problems.declarations import shape_of, stored_labels
from .._problems.extras import cell_of
from .._problems.problem import Problem
from .._problems.values import spread
from .._problems.variables import Choice
from .._results.result import Result

Table = Mapping[str, Sequence[Any]]


def from_path(path: PathLike, problem: Problem) -> Handle:
    table = load_table(path)
    for name, choice in _choices(problem).items():
        for spelling, stored in _spellings(choice).items():
            table.call("table_add_spelling", text(name), text(spelling), text(stored))
    return table


def from_result(result: Result, problem: Problem, name: str = "x0", whole: bool = False) -> Handle:
    """Its front; and its history too if `whole`, or if other objectives or limits could put that on the front.

    A noisy run's evidence is its history, of which the front's values are only a summary.
    """
    old = result._problem
    variables = _renamed("variables", old.space.names, problem.space.names, old.space.named and problem.space.named)
    optional = [name for name, variable in zip(problem.space.names, problem.space.variables) if variable.when]
    if {*variables, *problem.baseline_by_name, *optional} != set(problem.space.names):
        raise mismatch(name, problem.space.names, variables)
    objectives = _renamed_outputs("f", old.objectives, problem.objectives)
    outputs = objectives + _renamed_outputs("g", list(old.constraints), list(problem.constraints))
    recorded = [*outputs, *result.extras, *(result.history.extras if result.history else ())]
    if not set(problem.objectives) <= set(recorded):
        raise mismatch(name, problem.objectives, dict.fromkeys(recorded))
    has_results = set(problem.measured.constraints) - problem.unlimited <= set(recorded)
    needs_history = whole or result.repeats is not None or _judged_differently(old, problem)
    x, f, g, extras = _rows_of(result, with_history=has_results and needs_history)
    columns = {**extras, **_properties(old, x), **dict(zip([*variables, *outputs], [*x.T, *f.T, *g.T]))}
    table = from_columns(columns, problem, name, origin="earlier")
    mark_failures(table, old.failures(f, g))
    return table


def from_ledger(result: Result) -> Handle:
    """All that a result knows, with the rows that cost no budget."""
    problem, history = result._problem, result.history
    if history is None or history._ledger is None:
        return from_result(result, problem, "the result", whole=True)
    _, columns, notes = history._ledger_columns(history._ledger)
    counts = ~np.isin(notes["status"], ["forgotten", "pending"])
    table = from_columns({name: list(cells[counts]) for name, cells in columns.items()}, problem, "the result")
    mark_failures(table, notes["status"][counts] == "failed")
    return table


def from_columns(table: Table, problem: Problem, source: str = "x0", origin: str = "given") -> Handle:
    columns = _by_column(table, problem, source)
    if len(set(map(len, columns.values()))) > 1:
        raise ValueError(f"the columns of {source} differ in length")
    variables = dict(zip(problem.space.names, problem.space.variables))
    cells = [_numbers_or_texts(column, variables.get(name)) for name, column in columns.items()]
    handle = new_table(source, len(cells[0]) if cells else 0, origin)
    add_columns(handle, list(columns), cells)
    return handle


def mark_failures(table: Handle, failed: Any) -> None:
    for row in np.flatnonzero(failed).tolist():
        table.call("table_set_outcome", row, math.nan, b"it had failed")


def _rows_of(result: Result, with_history: bool) -> tuple[Any, Any, Any, dict[str, Any]]:
    front = (np.asarray(result.X, object), result.F, result.G)
    if result.history is None or not with_history:
        return (*front, result.extras)
    history = result.history
    kept = np.ones(len(result), bool) if result.repeats is None else ~np.isin(result.ids, history.ids)
    more = ~np.isin(history.ids, [*result.ids[kept], *history._forgotten_ids()])
    x, f, g = (np.concatenate([own[kept], past[more]]) for own, past in zip(front, history[1:]))
    blank = np.full(max(len(result), len(more)), None)
    extras = {
        name: [
            *result.extras.get(name, blank[: len(result)])[kept],
            *history.extras.get(name, blank[: len(more)])[more],
        ]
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


def _properties(problem: Problem, x: Any) -> dict[str, Any]:
    """The cells of the candidates that some rows name, by which they are found again in a table that has changed."""
    raw = np.full(x.shape, np.nan)
    for k, variable in enumerate(problem.space.variables):
        if isinstance(variable, Candidates):
            raw[:, k] = [variable.positions.get(label, np.nan) for label in x[:, k]]
    return problem.space.properties(raw, taken=[*problem.objectives, *problem.constraints])


def _by_column(table: Table, problem: Problem, source: str) -> dict[str, Sequence[Any]]:
    """A column that holds whole arrays, subsets or permutations becomes one for each of their entries."""
    columns: dict[str, Sequence[Any]] = {}
    for name, cells in table.items():
        variable, place = problem.space.groups.get(name, (None, slice(0)))
        if variable is not None and shape_of(variable):
            rows = [spread(f"{source}: '{name}'", variable, cell) for cell in cells]
            columns.update({own: [row[k] for row in rows] for k, own in enumerate(problem.space.names[place])})
        elif variable is None and name not in problem.space.names:
            columns.update(_outputs_by_entry(name, cells, problem))
        else:
            columns[name] = cells
    return columns


def _outputs_by_entry(name: str, cells: Sequence[Any], problem: Problem) -> Table:
    """A constraint also gets its worst entry, which tells a failed one from one that a shorter array lacks."""
    arrays = [numeric_array(cell) for cell in cells]
    if all(array is None for array in arrays):
        return {name: cells}
    rows = [{} if array is None else entries_of(name, array) for array in arrays]
    entries = {own: [row.get(own) for row in rows] for own in dict.fromkeys(key for row in rows for key in row)}
    if name not in problem.constraints:
        return entries
    limits = problem.limits()[list(problem.constraints).index(name)]
    return {name: [cell if array is None else worst(array, *limits) for cell, array in zip(cells, arrays)], **entries}


def _choices(problem: Problem) -> dict[str, Choice]:
    columns = zip(problem.space.names, problem.space.variables)
    return {name: variable for name, variable in columns if isinstance(variable, Choice)}


def _spellings(choice: Choice) -> dict[str, str]:
    """How a file may spell the labels that are not stored as they print, and how a spreadsheet spells truth."""
    stored = stored_labels(choice)
    spellings = {str(label): own for label, own in zip(choice.labels, stored)}
    truths = {own.upper(): own for label, own in zip(choice.labels, stored) if isinstance(label, bool)}
    return {spelling: own for spelling, own in {**truths, **spellings}.items() if spelling not in stored}


def _candidates(column: Sequence[Any], candidates: Candidates) -> list[float | str]:
    stored = stored_labels(candidates)
    positions = [None if is_blank(cell) else candidates.position_of(cell) for cell in column]
    return [_plain(cell) if position is None else stored[position] for cell, position in zip(column, positions)]


def _numbers_or_texts(column: Sequence[Any], choice: object) -> list[float | str]:
    if isinstance(choice, Candidates):
        return _candidates(column, choice)
    if not isinstance(choice, Choice):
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
    return math.nan if is_blank(cell) or (isinstance(cell, str) and not cell.strip()) else cell_of(cell)
