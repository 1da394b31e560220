"""Tells a user who chose no preset, once, that there is one for costly functions."""
from __future__ import annotations

import warnings

from .._binding.errors import RunWarning

COSTLY_SECONDS = 1.0
_LEAST_EVALUATIONS = 3


class CostWatch:
    """Hears how long evaluations take. A few in a row must be costly, since the first also pay for starting up."""

    def __init__(self, wanted: bool) -> None:
        self.wanted = wanted
        self.in_a_row = 0

    def note(self, seconds: float, evaluations: int) -> None:
        self.in_a_row = self.in_a_row + evaluations if seconds >= COSTLY_SECONDS * evaluations else 0
        if self.wanted and self.in_a_row >= _LEAST_EVALUATIONS:
            self.wanted = False
            warnings.warn(
                f"evaluations take about {seconds / evaluations:.0f} s each; preset='surrogate' finds a good front "
                "with far fewer of them, and preset='default' keeps this search without this note",
                RunWarning,
                stacklevel=2,
            )
