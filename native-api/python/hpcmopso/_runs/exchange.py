"""The arrays through which points and results pass between the calling thread and the library."""
from __future__ import annotations

import ctypes
from typing import Any, Sequence

import numpy as np

from .._binding.arguments import address
from .._problems.answers import Answer
from .._problems.extras import Extras
from .run import Run


class Exchange:
    """Room for some points. A cheap function makes asking and telling hot, so their arguments are converted once.

    `ask()` fills the first `count.value` rows of `ids` and `raw`. `tell_all()` takes all of `f`, `g` and `seconds`.
    """

    def __init__(self, run: Run, room: int) -> None:
        problem, handle = run.problem, run.optimizer._handle
        self._run = run
        self.room = room
        self.count = ctypes.c_size_t()
        self.ids = np.empty(room, np.int64)
        self.raw = np.empty((room, problem.n_var))
        self.f, self.g = problem.failed((room,))
        self.seconds = np.empty(room)

        points = (room, address(self.ids), address(self.raw), self.raw.size)
        self.ask = handle.bound("ask", *points, ctypes.addressof(self.count))
        results = (room, address(self.ids), address(self.f), self.f.size, address(self.g), self.g.size)
        details = (address(self.seconds), None, None, 0)
        tell = handle.bound("tell_detailed", *results, *details) if run.is_recorded else handle.bound("tell", *results)
        self.tell_all = (lambda: self.tell(range(room))) if run.keeps_points else tell

    def tell(self, rows: Sequence[int], extras: dict[int, Extras] | None = None) -> None:
        """The results in some rows, with the extra outputs of those that have any."""
        chosen: Any = list(rows)
        answer = Answer(self.f[chosen], self.g[chosen], [extras.get(row, {}) for row in rows] if extras else None)
        self._run.tell(self.ids[chosen], self.raw[chosen], answer, self.seconds[chosen])
