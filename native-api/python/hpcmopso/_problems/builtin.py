"""The built-in test problems."""
from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._binding.arguments import Floats, address, floats, text, whole
from .._binding.library import Handle


class Builtin:
    """ "dtlz1" to "dtlz7", "zdt1" to "zdt4" or "zdt6". Calling it evaluates one point or rows of points."""

    def __init__(self, name: str, n_obj: int | None = None, n_var: int | None = None) -> None:
        self.name = name
        asked = (0 if n_obj is None else whole("n_obj", n_obj), 0 if n_var is None else whole("n_var", n_var))
        self._handle = Handle("problem", text(name), *asked, maker="create_builtin")
        sizes = self._handle.get("problem_sizes", "zzz")
        self.n_var: int = sizes[0]
        self.n_obj: int = sizes[1]
        lower, upper = np.empty(self.n_var), np.empty(self.n_var)
        self._handle.call("problem_bounds", address(lower), address(upper), self.n_var)
        self.bounds: list[tuple[float, float]] = list(zip(lower.tolist(), upper.tolist()))

    def __call__(self, X: ArrayLike) -> Floats:
        rows = np.shape(X)[:-1]
        x, f = floats("X", X, (*rows, self.n_var)), np.empty((*rows, self.n_obj))
        self._native().call("problem_evaluate", x.tobytes(), x.size, address(f), f.size)
        return f

    def __repr__(self) -> str:
        return f"Builtin({self.name!r}, n_obj={self.n_obj}, n_var={self.n_var})"

    def __reduce__(self) -> tuple[Any, ...]:
        return Builtin, (self.name, self.n_obj, self.n_var)

    def _native(self) -> Handle:
        if self._handle.library.inherited:
            self._handle = Builtin(self.name, self.n_obj, self.n_var)._handle
        return self._handle
