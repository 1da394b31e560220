"""One page for several runs."""
from __future__ import annotations

import ctypes
import os
from typing import Iterable, Mapping, Union

from .._binding.arguments import texts
from .._binding.library import library, load_charts
from .._binding.paths import PathLike, native_path
from .result import Result

Source = Union[Result, str, "os.PathLike[str]"]


def report(runs: Source | Iterable[Source] | Mapping[str, Source], path: PathLike) -> None:
    """Writes one page that overlays the fronts and the progress of runs with the same objectives.

    runs: results, or the paths of run folders, checkpoints or tables. A dict names them.
    path: the page.
    """
    runs = [runs] if isinstance(runs, (Result, str, os.PathLike)) else runs
    sources = list(runs.values() if isinstance(runs, Mapping) else runs)
    names = texts([str(name) for name in runs]) if isinstance(runs, Mapping) else None
    handles = (ctypes.c_void_p * len(sources))(*map(_handle_of, sources))
    paths = (ctypes.c_char_p * len(sources))(
        *(None if isinstance(own, Result) else native_path(own) for own in sources)
    )
    load_charts()
    library().call("report_compare", len(sources), handles, paths, names, native_path(path))


def _handle_of(source: Source) -> int | None:
    return source._usable_native("be compared").handle._as_parameter_.value if isinstance(source, Result) else None
