"""Filtering, measuring and picking on any rows of objective values. `maximize` has a flag for each objective.

If the rows are a DataFrame, then `maximize`, reference points, weights and other fronts that have names go by them.
"""
from __future__ import annotations

import ctypes
import threading
import warnings
from concurrent.futures import Future
from typing import Any, Callable, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._binding import abi
from .._binding.arguments import Floats, address, floats, maximized, one_of, real, senses, texts, whole
from .._binding.errors import EstimateWarning, RunWarning
from .._binding.library import Handle
from .._binding.names import are_numbered, in_order, labelled
from .._binding.tables import columns_of
from .._problems.builtin import Builtin

_DEFAULT_WORK, _UNLIMITED_WORK = 0, 2**63 - 1
_QUICK_ROWS = 200_000
_T = TypeVar("_T")


class Estimate(NamedTuple):
    """A Monte Carlo estimate."""

    value: float
    standard_error: float


def _is_result(front: Any) -> bool:
    """A `Result` stands for its feasible rows' objectives, with their names and directions."""
    return hasattr(front, "_problem") and hasattr(front, "feasible")


class _Points(Handle):
    def __init__(self, F: Any, maximize: Any, width: int = 1) -> None:
        columns = labelled(F)
        self.names = None if columns is None else list(columns)
        if _is_result(F):
            self.names = F._problem.objectives
            maximize = F._problem.maximize if maximize is None else maximize
            F = F.F if F.feasible else F.F[:0]
        F = in_order("the front", F, self.names) if columns is not None else F
        shape = np.shape(F)
        if len(shape) != 2 and shape != (0,):
            raise ValueError(
                f"a front must have a row for each point and a column for each objective, but has shape {shape}"
            )
        self.rows, self.width = shape if len(shape) == 2 else (0, width)
        values = np.ascontiguousarray(floats("the front", F, (self.rows, self.width)))
        super().__init__("points", address(values), values.size, self.width, senses(maximize, self.width, self.names))
        self._maximize = maximized(maximize, self.width, self.names)

    def other(self, front: Any) -> _Points:
        """Another front with the same objectives."""
        if _is_result(front):
            names = front._problem.objectives
            rows = front.F if front.feasible else front.F[:0]
            by_position = self.names is None or are_numbered("f", names) or are_numbered("f", self.names)
            front = rows if by_position else dict(zip(names, rows.T))
        return _Points(in_order("the second front", front, self.names), self._maximize, self.width)

    def vector(self, name: str, values: Any, default: float | None = None) -> tuple[bytes, int]:
        return floats(name, in_order(name, values, self.names, default), (self.width,)).tobytes(), self.width

    def compute(self, name: str, letters: str, *args: Any) -> list[Any]:
        """Pass arrays as `.ctypes`, to keep them alive."""
        return self.interruptibly(lambda: self.get(name, letters, *args))

    def interruptibly(self, call: Callable[[], _T]) -> _T:
        """Work that may take long runs on a thread, so that Ctrl-C need not wait for it."""
        if self.width <= 3 and self.rows < _QUICK_ROWS:
            return call()
        future: Future[_T] = Future()

        def work() -> None:
            try:
                future.set_result(call())
            except Exception as error:
                future.set_exception(error)

        threading.Thread(target=work, daemon=True).start()
        return future.result()

    def measure(self, name: str, *args: Any) -> float:
        return float(self.compute(name, "d", *args)[0])

    def builtin(self, problem: str | Builtin) -> Handle:
        return (problem if isinstance(problem, Builtin) else Builtin(problem, self.width))._native()


def _without_nan(F: Any, skip_nan: bool) -> tuple[Any, NDArray[np.bool_] | None]:
    """The rows that have no NaN, and if there are others, a mask of those kept."""
    if _is_result(F):
        return F, None
    columns = labelled(F)
    values = np.asarray(F if columns is None else in_order("the front", F, list(columns)))
    if values.ndim != 2 or values.dtype.kind != "f" or not np.isnan(values).any():
        return F, None
    whole_rows = ~np.isnan(values).any(axis=1)
    if not skip_nan:
        raise ValueError(
            f"row {whole_rows.argmin()} has NaN, as a failed evaluation does; skip_nan=True leaves such rows out"
        )
    return values[whole_rows] if columns is None else dict(zip(columns, values[whole_rows].T)), whole_rows


def _spread(values: NDArray[Any], rows: NDArray[np.bool_] | None, filler: int) -> NDArray[Any]:
    if rows is None:
        return values
    spread = np.full(len(rows), filler, values.dtype)
    spread[rows] = values
    return spread


def nondominated(F: ArrayLike, *, maximize: Any = None, skip_nan: bool = False) -> NDArray[np.bool_]:
    """A mask of the rows that no other row dominates. Of equal rows it keeps the first.

    With `skip_nan`, rows with NaN are not refused, and are never marked.
    """
    F, rows = _without_nan(F, skip_nan)
    points = _Points(F, maximize)
    keep = np.empty(points.rows, np.bool_)
    points.compute("nondominated", "", keep.ctypes, keep.size)
    return _spread(keep, rows, False)


def ranks(F: ArrayLike, *, maximize: Any = None, skip_nan: bool = False) -> NDArray[np.int64]:
    """For each row 0 if none dominates it, 1 if only rows of rank 0 do, and so on. Equal rows share a rank.

    With `skip_nan`, rows with NaN are not refused, and get the rank after the last.
    """
    F, rows = _without_nan(F, skip_nan)
    points = _Points(F, maximize)
    found = np.empty(points.rows, np.int32)
    points.compute("ranks", "", found.ctypes, found.size)
    return _spread(found.astype(np.int64), rows, found.max(initial=-1) + 1)


def hypervolume(F: ArrayLike, ref: ArrayLike, *, maximize: Any = None, exact: bool = False) -> float:
    """The volume that the rows dominate up to the point `ref`.

    It is exact, unless that would take more than some seconds, which only happens above three objectives. Then an
    `EstimateWarning` gives the error of the estimate that is returned. With `exact`, it takes as long as it needs.
    """
    points = _Points(F, maximize, np.size(ref))
    try:
        return points.measure("hypervolume", *points.vector("ref", ref), _UNLIMITED_WORK if exact else _DEFAULT_WORK)
    except TimeoutError:
        value, error = estimate_hypervolume(F, ref, maximize=maximize)
        warnings.warn(
            f"the exact hypervolume is too slow here, so this is a Monte Carlo estimate: {value:.6g} with standard "
            "error "
            f"{error:.2g}; pass exact=True to wait for it",
            EstimateWarning,
            stacklevel=2,
        )
        return value


def estimate_hypervolume(
    F: ArrayLike, ref: ArrayLike, *, maximize: Any = None, samples: int = 1_000_000, seed: int = 1
) -> Estimate:
    """A seeded Monte Carlo estimate of the hypervolume, with its standard error."""
    points = _Points(F, maximize, np.size(ref))
    draws = (whole("samples", samples), whole("seed", seed, 0, 2**64 - 1))
    return Estimate(*points.compute("estimate_hypervolume", "dd", *points.vector("ref", ref), *draws))


def exclusive_volume(A: ArrayLike, B: ArrayLike, ref: ArrayLike, *, maximize: Any = None) -> float:
    """V(A, B): the exact volume that A dominates and B does not."""
    a = _Points(A, maximize, np.size(ref))
    return a.measure("exclusive_volume", a.other(B), *a.vector("ref", ref), _UNLIMITED_WORK)


def volume_share(
    F: ArrayLike,
    front: ArrayLike | str | Builtin,
    ref: ArrayLike | None = None,
    *,
    box: float = 1,
    maximize: Any = None,
) -> float:
    """V_P: the exact hypervolume as a share of a reference front's, up to `ref`.

    For a built-in problem's true front, the box is `box` times that front's extent, and there is no `ref`.
    """
    if isinstance(front, (str, Builtin)) == (ref is not None):
        raise ValueError("give ref with a reference front, and box with a built-in problem")
    points = _Points(F, maximize, 1 if ref is None else np.size(ref))
    if isinstance(front, (str, Builtin)):
        return points.measure("builtin_volume_share", points.builtin(front), real("box", box), _UNLIMITED_WORK)
    return points.measure("volume_share", points.other(front), *points.vector("ref", ref), _UNLIMITED_WORK)


def gd(F: ArrayLike, front: ArrayLike | str | Builtin, *, form: str = "rms", maximize: Any = None) -> float:
    """The generational distance to a reference front, or to a built-in problem's true front.

    `form` is "rms", sqrt(sum(d²) / n), or "van-veldhuizen", sqrt(sum(d²)) / n.
    """
    points, code = _Points(F, maximize), one_of("form", form, abi.GD_FORMS)
    if isinstance(front, (str, Builtin)):
        return points.measure("builtin_gd", points.builtin(front), code)
    return points.measure("gd", points.other(front), code)


def distances(F: ArrayLike, problem: str | Builtin) -> Floats:
    """Each row's exact distance to a built-in problem's true front."""
    points = _Points(F, None)
    values = np.empty(points.rows)
    points.call("builtin_distances", points.builtin(problem), address(values), values.size)
    return values


def igd(F: ArrayLike, front: ArrayLike, *, maximize: Any = None) -> float:
    """The mean distance from the reference front's rows to their nearest rows of F."""
    points = _Points(F, maximize)
    return points.measure("igd", points.other(front))


def igd_plus(F: ArrayLike, front: ArrayLike, *, maximize: Any = None) -> float:
    """IGD over only the objectives in which F's row is worse."""
    points = _Points(F, maximize)
    return points.measure("igd_plus", points.other(front))


def additive_epsilon(F: ArrayLike, front: ArrayLike, *, maximize: Any = None) -> float:
    """The least amount by which every objective must improve for F to weakly dominate the reference front."""
    points = _Points(F, maximize)
    return points.measure("additive_epsilon", points.other(front))


def pick(F: ArrayLike, weights: ArrayLike | None = None, *, maximize: Any = None) -> int:
    """The row of the knee, of an even compromise if there is none, or of the best by `weights`.

    Objectives are scaled to [0, 1] over the front, less its outliers. It warns if one row decides the pick.
    """
    return explained_pick(F, weights, maximize)[0]


def explained_pick(F: Any, weights: Any, maximize: Any, names: list[str] | None = None) -> tuple[int, str]:
    """The row, and how it was picked."""
    points, row = _Points(F, maximize), ctypes.c_size_t()
    names = names or points.names
    weighting = (None, 0) if weights is None else points.vector("weights", weights, default=0)
    arguments = (points, *weighting, texts(names) if names else None, ctypes.byref(row))
    account = points.interruptibly(lambda: Handle("table", *arguments, family="pick", maker="explained"))
    for warning in account.text("table_notices").splitlines():
        warnings.warn(warning, RunWarning, stacklevel=3)
    ((_, (how,)),) = columns_of(account)
    return row.value, " ".join(how.splitlines())


def thin(F: ArrayLike, count: int, *, maximize: Any = None) -> NDArray[np.intp]:
    """Up to `count` well-spread non-dominated rows, which include the best in each objective."""
    points = _Points(F, maximize)
    rows = np.empty(min(whole("count", count), max(1, points.rows)), np.intp)
    (found,) = points.compute("thin", "z", None, None, 0, rows.size, rows.ctypes)
    return rows[:found]
