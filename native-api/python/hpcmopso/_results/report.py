"""Writing a result's page."""
from __future__ import annotations

import os
from typing import Any, Callable

from .._binding import abi
from .._binding.arguments import senses, texts
from .._binding.library import Handle, library, load_charts
from .._binding.paths import PathLike, native_path
from .._problems.problem import Problem


class NativeResult:
    """The library's copy of a result, or its model. It cannot be pickled, so in a pickle or a copy it is None."""

    def __init__(self, handle: Handle) -> None:
        self.handle = handle

    @property
    def is_usable(self) -> bool:
        """Not in a forked child."""
        return not self.handle.library.inherited

    def __reduce__(self) -> tuple[Any, ...]:
        return type(None), ()


def report_run(native: NativeResult, page: PathLike, stop_reason: str) -> None:
    load_charts()
    native.handle.call("result_report", native_path(page), abi.STOP_REASONS.index(stop_reason))


def report_rows(write_csv: Callable[[str], None], problem: Problem, page: PathLike) -> None:
    """For a result of which only the rows are left."""
    import tempfile

    load_charts()
    with tempfile.TemporaryDirectory() as folder:
        table = os.path.join(folder, "front.csv")
        write_csv(table)
        names = texts(["id_" if name == "id" else name for name in problem.objectives])
        directions = senses(problem.maximize, problem.n_obj)
        library().call("report_load", native_path(table), native_path(page), problem.n_obj, names, directions)
