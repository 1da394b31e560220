"""The kinds of decision variable.

Each takes `when`, such as `{"section": ["tube", "pipe"]}`. It is then active only where every choice or integer that is
named there is active, and has one of those values. An inactive variable is not in the function's dict.
"""
from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Iterable, Mapping, Optional, Sequence, Union

When = Optional[Mapping[str, Any]]
Shape = Union[None, int, Sequence[int]]


def _ordered(kind: str, labels: Iterable[Any]) -> tuple[Any, ...]:
    if isinstance(labels, (str, bytes, set, frozenset)):
        raise TypeError(f"{kind} takes a list of labels in a fixed order, but got {labels!r}")
    return tuple(labels)


@dataclass(frozen=True)
class Real:
    """Any number from `lower` to `upper`; with `step`, only `lower`, `lower + step` and so on.

    With `log`, it is searched evenly in its logarithm. With `shape`, it is an array of such numbers. With `when`, such
    as `{"section": ["tube"]}`, it exists only where each choice or integer named there has one of those values.
    """

    lower: float
    upper: float
    log: bool = False
    step: float | None = None
    shape: Shape = None
    when: When = field(default=None, hash=False)


@dataclass(frozen=True)
class Integer:
    """A whole number from `lower` to `upper`, both included. The other arguments are as for `Real`."""

    lower: float
    upper: float
    log: bool = False
    step: float | None = None
    shape: Shape = None
    when: When = field(default=None, hash=False)


class Boolean(Integer):
    """An integer within 0 and 1 that the function gets as a truth value."""


@dataclass(frozen=True, init=False)
class Choice:
    """One of several labels. The function gets the label itself. If they are `ordered`, neighbours are alike.

    `shape` and `when` are as for `Real`.
    """

    labels: tuple[Any, ...]
    ordered: bool = False
    shape: Shape = None
    when: When = field(default=None, hash=False)

    def __init__(self, labels: Iterable[Any], ordered: bool = False, shape: Shape = None, when: When = None) -> None:
        vars(self).update(labels=_ordered("Choice", labels), ordered=bool(ordered), shape=shape, when=when)


@dataclass(frozen=True)
class Permutation:
    """An order of the items 0 to `size - 1`. Its value is an integer array; tables have a column for each place."""

    size: int
    when: When = field(default=None, hash=False)


@dataclass(frozen=True, init=False)
class Subset:
    """Some of several labels: `size` of them, or from `size[0]` to `size[1]`, or by default any number.

    The function gets a tuple of them, in the order given here. Tables have a column for each label, with 1 or 0.
    """

    labels: tuple[Any, ...]
    size: Shape = None
    when: When = field(default=None, hash=False)

    def __init__(self, labels: Iterable[Any], size: Shape = None, when: When = None) -> None:
        vars(self).update(labels=_ordered("Subset", labels), size=size, when=when)
