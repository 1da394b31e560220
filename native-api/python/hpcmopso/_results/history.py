"""Every evaluation of a run."""
from __future__ import annotations

import ctypes
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._binding import abi
from .._binding.arguments import Floats, Ids, address
from .._binding.library import Handle
from .._binding.names import numbered
from .._problems.extras import Columns, read_columns
from .._problems.problem import Problem

_LEADING = ("id", "origin", "status", "duration")


class _Evaluations(NamedTuple):
    ids: Ids
    X: NDArray[Any]
    F: Floats
    G: Floats


class _Ledger(NamedTuple):
    """All records. `notes` has the columns origin, status, duration and message."""

    ids: Ids
    raw: Floats
    f: Floats
    g: Floats
    extras: Columns
    notes: Columns


class History(_Evaluations):
    """The run's own evaluations in order of arrival: `ids`, `X`, `F` and `G`. A failure has NaN among its results."""

    _failed: NDArray[np.bool_] | None = None
    _extras: Columns | None = None
    _problem: Problem | None = None
    _ledger: _Ledger | None = None

    @property
    def failed(self) -> NDArray[np.bool_]:
        """A mask of the failures. An infeasible point is none, even if it has no objectives."""
        if self._failed is None:
            return np.asarray(np.isnan(np.hstack([self.F, self.G])).any(axis=1))
        return self._failed

    @property
    def extras(self) -> Columns:
        """The extra outputs, as a column for each name."""
        return self._extras or {}

    def to_frame(self) -> Any:
        """A pandas DataFrame of the whole ledger, with the rows that cost no budget too, indexed by id.

        Its columns are id, origin, status, duration, the variables, the outputs and message. If the problem has one of
        those five names, ours begins with "evaluation_".
        """
        import pandas

        ids, values, notes = self._own_columns() if self._ledger is None else self._ledger_columns(self._ledger)
        ours = {"id": ids, **notes}
        leading = {_unused(name, values): ours[name] for name in _LEADING}
        return pandas.DataFrame({**leading, **values, _unused("message", values): notes["message"]}, index=ids)

    def _forgotten_ids(self) -> Ids:
        if self._ledger is None:
            return self.ids[:0]
        return np.compress(self._ledger.notes["status"] == "forgotten", self._ledger.ids)

    def _ledger_columns(self, ledger: _Ledger) -> tuple[Ids, Columns, Columns]:
        assert self._problem is not None
        space = self._problem.space
        variables = space.columns(ledger.raw)
        for k, name in enumerate(space.names):
            # An excluded row may have a fraction where the problem now has an integer.
            if variables[name].dtype.kind in "ib" and not np.array_equal(variables[name], ledger.raw[:, k]):
                variables[name] = ledger.raw[:, k]
        outputs = dict(zip([*self._problem.objectives, *self._problem.constraints], [*ledger.f.T, *ledger.g.T]))
        properties = space.properties(ledger.raw, taken={*variables, *outputs})
        extras = {name: column for name, column in ledger.extras.items() if name not in properties}
        return ledger.ids, {**variables, **outputs, **properties, **extras}, ledger.notes

    def _own_columns(self) -> tuple[Ids, Columns, Columns]:
        """For a callback's batch, and a pickle of an earlier release, which know no more than their arrays."""
        problem = self._problem
        names = [name for letter, table in zip("xfg", self[1:]) for name in numbered(letter, table.shape[1])]
        names = names if problem is None else [*problem.space.names, *problem.objectives, *problem.constraints]
        unknown = np.full(len(self.ids), None)
        status = np.where(self.failed, "failed", "ok").astype(object)
        notes = {"origin": unknown, "status": status, "duration": unknown.astype(float), "message": unknown}
        return self.ids, {**dict(zip(names, [*self.X.T, *self.F.T, *self.G.T])), **self.extras}, notes


def history_of(problem: Problem, ids: Ids, raw: Floats, f: Floats, g: Floats, extras: Columns) -> History:
    history = History(ids, problem.space.table(raw), f, g)
    history._failed = problem.failures(f, g)
    history._extras = extras
    history._problem = problem
    return history


def read_rows(handle: Handle, table: str, rows: int, problem: Problem) -> tuple[Ids, Floats, Floats, Floats]:
    """The ids, raw points, objectives and constraints of a native result's "result" or "history"."""
    ids = np.empty(rows, np.int64)
    raw, f, g = (np.empty((rows, width)) for width in (problem.n_var, problem.n_obj, problem.n_con))
    for name, array in (("ids", ids), ("x", raw), ("f", f), ("g", g)):
        handle.call(f"{table}_{name}", address(array), array.size)
    return ids, raw, f, g


def read_history(result: Handle, problem: Problem, last: int | None = None) -> History | None:
    """None if the result has none. The arrays hold all of the run's own evaluations, or the `last` so many."""
    kept, own = result.get("history_size", "iz")
    if not kept:
        return None
    ledger = _read_ledger(Handle("result", result, maker="ledger"), problem)
    first = len(ledger.ids) - (own if last is None else min(own, last))
    extras = {
        name: column[first:]
        for name, column in ledger.extras.items()
        if _has_values(column[first:]) or not _has_values(column)
    }
    history = history_of(problem, ledger.ids[first:], ledger.raw[first:], ledger.f[first:], ledger.g[first:], extras)
    history._ledger = ledger
    return history


def _read_ledger(handle: Handle, problem: Problem) -> _Ledger:
    _, rows = handle.get("history_size", "iz")
    seconds, origins = np.empty(rows), np.empty(rows, np.intc)
    statuses, messages = np.empty((2, rows), np.uintp)
    handle.call("history_seconds", address(seconds), rows)
    handle.call("history_origins", address(origins), rows)
    handle.call("history_statuses", address(statuses), address(messages), rows)
    notes = {
        "origin": np.array(abi.ORIGINS, object)[origins],
        "status": _strings(statuses),
        "duration": seconds,
        "message": _strings(messages),
    }
    return _Ledger(*read_rows(handle, "history", rows, problem), read_columns(handle, "history", rows), notes)


def _strings(pointers: NDArray[np.uintp]) -> NDArray[Any]:
    """The library gives equal texts one address. NULL is the empty text."""
    distinct, places = np.unique(pointers, return_inverse=True)
    texts = [ctypes.string_at(pointer).decode() if pointer else "" for pointer in distinct.tolist()]
    return np.array(texts, object)[places]


def _has_values(column: NDArray[Any]) -> bool:
    return any(cell is not None for cell in column) if column.dtype == object else not np.isnan(column).all()


def _unused(name: str, taken: Columns) -> str:
    return _unused(f"evaluation_{name}", taken) if name in taken else name
