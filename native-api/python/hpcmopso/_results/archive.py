"""The unbounded archive, on its own."""
from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._binding.arguments import Floats, Ids, address, floats, senses, whole
from .._binding.library import Handle


class Archive:
    """Keeps the non-dominated points of all that it is offered. Of equal points the first stays."""

    def __init__(self, n_obj: int, *, maximize: Any = None) -> None:
        self.n_obj = whole("n_obj", n_obj, 1, 256)
        self._handle = Handle("archive", self.n_obj, senses(maximize, self.n_obj))

    def add(self, F: ArrayLike) -> int:
        """Offers one point or rows of points, and returns how many were admitted.

        A row with NaN refuses the whole call.
        """
        shape = np.shape(F)
        rows = shape[:1] if len(shape) > 1 or shape == (0,) or self.n_obj == 1 else ()
        values = np.ascontiguousarray(floats("F", F, (*rows, self.n_obj)))
        return int(self._handle.get("archive_add", "z", address(values), values.size)[0])

    @property
    def F(self) -> Floats:
        """The members, in the order they were offered."""
        return self._members()[1]

    @property
    def ids(self) -> Ids:
        """Each member's place among all the points offered, from 0."""
        return self._members()[0]

    def __len__(self) -> int:
        return int(self._handle.get("archive_size", "z")[0])

    def __repr__(self) -> str:
        return f"Archive({len(self)} members, n_obj={self.n_obj})"

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError("an Archive cannot be pickled or copied; keep its F and add that to a new one")

    def _members(self) -> tuple[Ids, Floats]:
        ids = np.empty(len(self), np.int64)
        values = np.empty((ids.size, self.n_obj))
        self._handle.call("archive_members", address(ids), ids.size, address(values), values.size)
        return ids, values
