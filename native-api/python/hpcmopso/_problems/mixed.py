"""A point of reals and integers, as an array that serves both."""
from __future__ import annotations

from typing import TYPE_CHECKING, Any, Iterator

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    _Array = np.ndarray[Any, Any]
else:
    _Array = np.ndarray


def mixed(values: NDArray[np.float64], whole: NDArray[np.bool_]) -> NDArray[Any]:
    """`whole` marks the values of integer variables."""
    if whole.all() and np.array_equal(values, np.round(values)):
        return values.astype(np.int64)
    if not whole.any():
        return values
    point = values.view(MixedPoint)
    point.whole = whole
    return point


class MixedPoint(_Array):
    """Floats to NumPy, so that `np.sin(x)` works. Indexing gives an integer variable as an int, for `range(x[1])`."""

    # An array that NumPy derives from a point has no integer variables.
    whole: NDArray[np.bool_] | None = None

    def __getitem__(self, key: Any) -> Any:
        value = np.asarray(self)[key]
        if self.whole is None or self.whole.shape != self.shape:
            return value
        if isinstance(value, np.ndarray):
            return mixed(value, self.whole[key])
        return int(value) if self.whole[key] and value.is_integer() else float(value)

    def __iter__(self) -> Iterator[Any]:
        return (self[k] for k in range(len(self)))

    def __array_wrap__(self, array: Any, *context: Any) -> Any:
        return np.asarray(array)[()]

    def __reduce_ex__(self, protocol: Any) -> Any:
        return (np.array, (np.asarray(self),)) if self.whole is None else (mixed, (np.asarray(self), self.whole))

    def __repr__(self) -> str:
        return f"array({self.tolist()})"

    def __copy__(self) -> Any:
        return self.copy()

    def __deepcopy__(self, memo: Any) -> Any:
        return self.copy()

    def copy(self, order: Any = "C") -> Any:
        values = np.array(self, order=order)
        return values if self.whole is None else mixed(values, self.whole)

    def tolist(self) -> Any:
        return np.asarray(self).tolist() if self.whole is None or self.ndim != 1 else list(self)
