"""Reads what the user's function returns."""
from __future__ import annotations

import math
from typing import Any, Mapping, NamedTuple, Optional, Sequence

import numpy as np

from .._binding.arguments import Floats, floats
from .._binding.names import are_numbered, labelled, mismatch, unmasked
from .extras import Extras, extras_of
from .limited import LimitedOutputs
from .problem import Problem

# Empty for one point, and otherwise the number of points.
Rows = tuple[int, ...]


class Answer(NamedTuple):
    """The outputs of one point or of a batch. `extras` has an entry for each point, or is None."""

    f: Floats
    g: Floats
    extras: Optional[list[Extras]] = None


def _is_nothing(value: Any) -> bool:
    return value is None or (isinstance(value, float) and math.isnan(value))


def _has_none(value: Any) -> bool:
    if isinstance(value, (list, tuple)) or (isinstance(value, np.ndarray) and value.dtype == object):
        return any(map(_has_none, value if not isinstance(value, np.ndarray) else value.flat))
    return value is None


def _is_plain(values: Any, count: int) -> bool:
    """Whether it is an unnamed sequence of that many floats."""
    if type(values) not in (tuple, list) or len(values) != count:
        return False
    for value in values:
        if not isinstance(value, float):
            return False
    return True


def _loosened(value: Any) -> Any:
    """Arrays of one number become that number, and None becomes NaN."""
    value = unmasked(value)
    if isinstance(value, np.ndarray) and value.size == 1:
        return _loosened(value.item())
    if isinstance(value, (list, tuple)) or (isinstance(value, np.ndarray) and value.dtype == object):
        return [_loosened(item) for item in value]
    return math.nan if value is None else value


def _table(what: str, given: Any, rows: Rows, width: int) -> Floats:
    """One point's values may come in any shape that lists them in a row or a column."""
    try:
        return floats(what, given, (*rows, width))
    except ValueError as refusal:
        if _is_nothing(given):
            return np.full((*rows, width), np.nan)
        try:
            values = np.asarray(_loosened(given))
        except ValueError:
            raise refusal from None
        is_one_point = not rows and values.size == width and values.squeeze().ndim <= 1
        if values.dtype.kind in "fiub" and (is_one_point or values.shape == (*rows, width)):
            return values.astype(float).reshape(*rows, width)
        raise


class Reader:
    """Outputs go by name where both the problem and the answer have names, and otherwise by position."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._names = {"f": problem.objectives, "g": list(problem.constraints)}
        self._taken = {*problem.space.names, *problem.objectives, *problem.constraints}
        self._limited_outputs = LimitedOutputs(problem)

        # For outputs that the problem does not name: the names that the first answer gave them.
        self._adopted: dict[str, list[str]] = {}

    def read(self, answer: Any, rows: Rows) -> Answer:
        problem = self._problem
        if type(answer) is np.ndarray and not problem.n_con and answer.dtype == float:
            return Answer(_table("the function's objectives", answer, rows, problem.n_obj), np.empty((*rows, 0)))
        is_pair = problem.n_con and type(answer) is tuple and len(answer) == 2
        f, g = answer if is_pair else (answer, ())
        if not rows and _is_plain(f, problem.n_obj) and _is_plain(g, problem.n_con):
            return Answer(np.array(f), np.array(g))
        if not rows and isinstance(answer, float) and math.isnan(answer):
            return Answer(*problem.failed(rows))
        named = self._labelled(answer, rows, "fg")
        if named is not None:
            return self._by_name(named, rows)
        if not problem.n_con:
            return self.read_pair(answer, (), rows)
        if not isinstance(answer, (tuple, list)) or len(answer) != 2:
            got = f"shape {answer.shape}" if isinstance(answer, np.ndarray) else f"{answer!r:.200}"
            shapes = f"{(*rows, problem.n_obj)} and {(*rows, problem.n_con)}"
            raise ValueError(f"the function must return (F, G) of shapes {shapes}, or a dict, but got {got}")
        return self.read_pair(answer[0], answer[1], rows)

    def read_pair(self, f: Any, g: Any, rows: Rows) -> Answer:
        """The objectives and the constraints, each with names or without."""
        rest: dict[str, Any] = {}
        f, f_gap = self._part("f", f, rows, rest)
        g, g_gap = self._part("g", g, rows, rest) if self._problem.n_con else (floats("G", g, (*rows, 0)), None)
        return self._checked(f, g, f_gap or g_gap, rest, rows)

    def read_told(self, F: Any, G: Any, rows: Rows) -> Answer:
        """As given to `tell`, where F with names may hold the constraints too."""
        named = self._labelled(F, rows, "fg") if G is None else None
        return self.read_pair(F, () if G is None else G, rows) if named is None else self._by_name(named, rows)

    def extras(self, values: Mapping[str, Any], rows: Rows) -> list[Extras]:
        if not rows:
            return [extras_of(values, self._taken)]
        columns = {name: self._spread(name, column, rows[0]) for name, column in values.items()}
        return [extras_of({name: cells[row] for name, cells in columns.items()}, self._taken) for row in range(rows[0])]

    def _spread(self, name: str, column: Any, count: int) -> Sequence[Any]:
        if isinstance(column, str) or not np.iterable(column):
            return [column] * count
        cells = list(column)
        if len(cells) != count:
            raise ValueError(f"the output '{name}' must have a value for each of {count} points, but has {len(cells)}")
        return cells

    def _labelled(self, answer: Any, rows: Rows, letters: str) -> dict[str, Any] | None:
        """Its values or columns by name; or None if it is to be read by position."""
        if isinstance(answer, (tuple, list)):
            return self._labelled_sequence(answer, rows, letters)
        is_column = bool(rows) and hasattr(answer, "iloc") and answer.ndim == 1
        named = None if is_column else labelled(answer)
        if named is None and not rows and hasattr(answer, "iloc") and answer.ndim == 2 and answer.shape[1] == 1:
            return labelled(answer.iloc[:, 0])
        return named

    def _labelled_sequence(self, answer: Any, rows: Rows, letters: str) -> dict[str, Any] | None:
        if hasattr(answer, "_asdict"):
            # Its fields need not be outputs: they may be called F and G.
            return dict(answer._asdict()) if any(name in answer._fields for name in self._names[letters[0]]) else None
        if rows != (len(answer),) or not answer or isinstance(answer[0], float):
            return None
        # A list has an entry for each point. A tuple whose first entry holds columns is (F, G).
        first = self._labelled(answer[0], (), letters)
        if first is None or (isinstance(answer, tuple) and any(map(np.ndim, first.values()))):
            return None
        each = [self._labelled(point, (), letters) or {} for point in answer]
        return {
            name: [point.get(name) for point in each] for name in dict.fromkeys(key for point in each for key in point)
        }

    def _by_name(self, named: dict[str, Any], rows: Rows) -> Answer:
        keys = self._keys("fg", named)
        named, arrays = self._limited_outputs.reduced(keys["g"], named, rows)
        gap = self._gap(keys["f"] + keys["g"], named)
        f, g = (self._columns(keys[letter], named, rows) for letter in "fg")
        rest = {name: named[name] for name in named if name not in keys["f"] + keys["g"]}
        return self._checked(f, g, gap, {**arrays, **rest}, rows)

    def _part(self, letter: str, given: Any, rows: Rows, rest: dict[str, Any]) -> tuple[Floats, ValueError | None]:
        """The values; and the error to raise about those that are missing, unless a constraint is broken."""
        named = self._labelled(given, rows, letter)
        if named is None and letter == "g":
            self._limited_outputs.notice_truth(given)
            named = self._limited_outputs.by_name(given, rows)
        if named is not None:
            keys = self._keys(letter, named)[letter]
            named, arrays = self._limited_outputs.reduced(keys if letter == "g" else [], named, rows)
            rest.update(arrays)
            rest.update({name: value for name, value in named.items() if name not in keys})
            return self._columns(keys, named, rows), self._gap(keys, named)
        what = "the function's objectives" if letter == "f" else "the function's constraints"
        width = len(self._names[letter])
        values = _table(what, given, rows, width)
        if np.isnan(values).any() and _has_none(given):
            return values, ValueError(f"{what} must be real numbers of shape {(*rows, width)}, but got {given!r:.200}")
        return values, None

    def _keys(self, letters: str, named: Mapping[str, Any]) -> dict[str, list[str]]:
        """The answer's names for the objectives ("f"), the constraints ("g") or both."""
        keys = {letter: self._adopted.get(letter, self._names[letter]) for letter in letters}
        unnamed = [letter for letter in letters if self._lacks_names(letter, named)]
        if not unnamed:
            return keys
        others = [name for name in named if not any(name in keys[letter] for letter in letters)]
        if len(others) == sum(len(keys[letter]) for letter in unnamed):
            for letter in unnamed:
                count = len(keys[letter])
                keys[letter], others = others[:count], others[count:]
            self._adopted.update({letter: keys[letter] for letter in unnamed})
        return keys

    def _lacks_names(self, letter: str, named: Mapping[str, Any]) -> bool:
        names = self._names[letter]
        return letter not in self._adopted and are_numbered(letter, names) and not any(name in named for name in names)

    def _gap(self, keys: list[str], named: Mapping[str, Any]) -> ValueError | None:
        if any(key not in named for key in keys):
            advice = "Name the outputs with objective_names= and a dict of constraints"
            return ValueError(f"{mismatch('the answer', keys, named)}. {advice}")
        for key in keys:
            if _has_none(named[key]) and key not in self._problem.unlimited:
                return ValueError(f"the output '{key}' is None, but no constraint is broken; NaN marks a failure")
        return None

    def _columns(self, keys: list[str], named: Mapping[str, Any], rows: Rows) -> Floats:
        table = np.empty((*rows, len(keys)))
        for k, key in enumerate(keys):
            column = named.get(key)
            column = np.reshape(_loosened(column), -1) if rows and _has_none(column) and column is not None else column
            table[..., k] = _table(f"the output '{key}'", column, rows, 1)[..., 0]
        return table

    def _checked(self, f: Floats, g: Floats, gap: ValueError | None, rest: dict[str, Any], rows: Rows) -> Answer:
        if gap is not None:
            incomplete = np.isnan(f).any(axis=-1) | np.isnan(g).any(axis=-1)
            if (incomplete & ~self._problem.broken(g)).any():
                raise gap
        return Answer(f, g, self.extras(rest, rows) if rest else None)


class LimitingReader(Reader):
    """For a problem with limits on objectives, which are columns of G that no answer has."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem.measured)
        self._taken |= set(problem.constraints)
        self._limited = [problem.objectives.index(name) for name in problem.limited]

    def read(self, answer: Any, rows: Rows) -> Answer:
        return self._filled(super().read(answer, rows))

    def read_told(self, F: Any, G: Any, rows: Rows) -> Answer:
        return self._filled(super().read_told(F, G, rows))

    def _filled(self, answer: Answer) -> Answer:
        return answer._replace(g=np.concatenate([answer.g, answer.f[..., self._limited]], axis=-1))
