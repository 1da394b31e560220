"""The points that were really used, where they are not those that were asked for."""
from __future__ import annotations

import collections
import warnings
from typing import Any

import numpy as np

from .._binding.arguments import Floats, Ids
from .._binding.errors import RunWarning
from .._binding.names import labelled
from .._problems.answers import Answer, Rows
from .._problems.problem import Problem

_BATCHES_KEPT, _LARGEST_BATCH = 64, 100_000


def points_used(X: Any, rows: Rows, problem: Problem) -> Floats:
    """A row for each point, with NaN for a variable that `X` does not name."""
    columns = labelled(X) if rows else None
    if columns is not None:
        spread = [column if np.ndim(column) else [column] * rows[0] for column in columns.values()]
        X = [dict(zip(columns, cells)) for cells in zip(*spread)]
    points = list(X) if rows else [X]
    if rows and len(points) != rows[0]:
        raise ValueError(f"X must have a point for each of the {rows[0]} ids, but has {len(points)}")
    outputs = [*problem.objectives, *problem.constraints]
    return np.array([problem.space.encode_some("X", point, others=outputs) for point in points])


class StrayVariables:
    """Notices a variable among the outputs that are told, where it would only be recorded, as NAME_."""

    def __init__(self, problem: Problem) -> None:
        self._space = problem.space
        self._asked: collections.deque[tuple[Ids, Floats]] = collections.deque(maxlen=_BATCHES_KEPT)

    def note(self, ids: Ids, raw: Floats) -> None:
        if 0 < raw.size <= _LARGEST_BATCH:
            self._asked.append((ids, raw))

    def warn(self, ids: Ids, answer: Answer) -> None:
        for id, extras in zip(ids.ravel().tolist(), answer.extras or ()):
            told = {name: extras[f"{name}_"] for name in self._space.names if f"{name}_" in extras}
            if differing := self._differing(id, told):
                warnings.warn(
                    f"{differing} is a variable, so its value among the outputs is only recorded, and the result is "
                    "filed under the point that was asked for. Pass the settings that were really used as X=",
                    RunWarning,
                    stacklevel=3,
                )
                return

    def _differing(self, id: int, told: dict[str, float | str]) -> str | None:
        asked = self._point(id) if told else {}
        names = (name for name, value in told.items() if value not in (asked.get(name), str(asked.get(name))))
        return next(map(repr, names), None)

    def _point(self, id: int) -> dict[str, Any]:
        """Empty if it was not handed out lately."""
        for ids, raw in reversed(self._asked):
            if id in ids:
                return dict(zip(self._space.names, self._space.table(raw[ids == id])[0].tolist()))
        return {}
