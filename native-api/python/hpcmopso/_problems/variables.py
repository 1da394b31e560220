"""The kinds of decision variable."""
from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Iterable, Union


@dataclass(frozen=True)
class Real:
    """Any number from `lower` to `upper`; with `step`, only `lower`, `lower + step` and so on.

    With `log`, it is searched evenly in its logarithm.
    """

    lower: float
    upper: float
    log: bool = False
    step: float | None = None


@dataclass(frozen=True)
class Integer:
    """A whole number from `lower` to `upper`, both included. `log` and `step` are as for `Real`."""

    lower: float
    upper: float
    log: bool = False
    step: float | None = None


class Boolean(Integer):
    """An integer within 0 and 1 that the function gets as a truth value."""


@dataclass(frozen=True, init=False)
class Choice:
    """One of several labels. The function gets the label itself. If they are `ordered`, neighbours are alike."""

    labels: tuple[Any, ...]
    ordered: bool = False

    def __init__(self, labels: Iterable[Any], ordered: bool = False) -> None:
        if isinstance(labels, (str, bytes, set, frozenset)):
            raise TypeError(f"Choice takes a list of labels in a fixed order, but got {labels!r}")
        object.__setattr__(self, "labels", tuple(labels))
        object.__setattr__(self, "ordered", bool(ordered))


@dataclass(frozen=True)
class Permutation:
    """An order of the items 0 to `size - 1`. Its value is an integer array; tables have a column for each place."""

    size: int


Variable = Union[Real, Integer, Choice, Permutation]
