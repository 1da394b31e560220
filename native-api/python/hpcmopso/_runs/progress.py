"""The progress bar: tqdm's in a terminal, and in a notebook one that needs no widgets."""
from __future__ import annotations

import math
import sys
import time
import warnings
from typing import Any

from .optimizer import Progress

_REFRESH_SECONDS = 0.2


class TerminalBar:
    def __init__(self, total: int | None, done: int) -> None:
        try:
            from tqdm import tqdm
        except ImportError:
            raise ImportError("progress=True needs tqdm: pip install tqdm") from None
        self._bar = tqdm(total=total, initial=done, unit="eval")
        self._show_warning = warnings.showwarning
        warnings.showwarning = self._warn_above

    def show(self, progress: Progress, last: bool = False) -> None:
        self._bar.set_postfix(front=progress.front_size, failed=progress.failures, refresh=False)
        self._bar.update(progress.evaluations - self._bar.n)
        if last:
            self._bar.close()
        if last and warnings.showwarning == self._warn_above:
            warnings.showwarning = self._show_warning

    def _warn_above(self, *details: Any, **more: Any) -> None:
        with self._bar.external_write_mode(file=sys.stderr):
            self._show_warning(*details, **more)


class NotebookBar:
    def __init__(self, total: int | None, progress: Progress) -> None:
        from IPython.display import display

        self._total, self._first = total, progress.evaluations
        self._started = self._shown = time.monotonic()
        self._output = display(self._content(progress, last=False), raw=True, display_id=True)

    def show(self, progress: Progress, last: bool = False) -> None:
        if last or time.monotonic() - self._shown >= _REFRESH_SECONDS:
            self._output.update(self._content(progress, last), raw=True)
            self._shown = time.monotonic()

    def _content(self, progress: Progress, last: bool) -> dict[str, Any]:
        done, seconds = progress.evaluations, time.monotonic() - self._started
        count = f"{done}/{self._total}" if self._total else f"{done}"
        words = f"{count} evaluations, {progress.failures} failed, front {progress.front_size}, {seconds:.0f} s"
        if self._total and done > self._first and not last:
            words += f", {math.ceil(seconds * (self._total - done) / (done - self._first))} s left"
        fill = f'value="{done}" max="{self._total or done}"' if self._total or last else ""
        return {"text/html": f"<progress {fill}></progress> {words}", "text/plain": words}


def progress_bar(total: int | None, progress: Progress) -> TerminalBar | NotebookBar:
    ipython = sys.modules.get("IPython")
    if ipython is not None and hasattr(ipython.get_ipython(), "kernel"):
        return NotebookBar(total, progress)
    return TerminalBar(total, progress.evaluations)
