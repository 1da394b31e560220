"""The kinds of decision variable."""
from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Iterable, Union


@dataclass(frozen=True)
class Real:
    """Any number from `lower` to `upper`. With `log`, it is searched evenly in its logarithm."""

    lower: float
    upper: float
    log: bool = False


@dataclass(frozen=True)
class Integer:
    """A whole number from `lower` to `upper`, both included."""

    lower: float
    upper: float


@dataclass(frozen=True, init=False)
class Choice:
    """One of several labels, which have no order. The function gets the label itself."""

    labels: tuple[Any, ...]

    def __init__(self, labels: Iterable[Any]) -> None:
        if isinstance(labels, (str, bytes, set, frozenset)):
            raise TypeError(f"Choice takes a list of labels in a fixed order, but got {labels!r}")
        object.__setattr__(self, "labels", tuple(labels))


Variable = Union[Real, Integer, Choice]
