"""One of Optuna's parameters as one of our variables."""
from __future__ import annotations

import dataclasses
import math
from typing import Any, Iterable

from optuna.distributions import CategoricalDistribution, IntDistribution

from .._problems.variables import Choice, Integer, Real

_LARGEST_INTEGER = 1e12
_MOST_VALUES_OF_A_PARENT = 1000

# A user may move a range between sessions. One that changes more often than this follows other parameters.
_MOST_CHANGES = 2


def value_at(share: float, distribution: Any) -> Any:
    """The value that lies a share of the way through a distribution."""
    if isinstance(distribution, CategoricalDistribution):
        return distribution.choices[min(int(share * len(distribution.choices)), len(distribution.choices) - 1)]
    if distribution.step is not None and not distribution.log:
        return _on_grid(int(share * (_steps(distribution) + 1)), distribution)
    low, high = distribution.low, distribution.high
    value = low * (high / low) ** share if distribution.log else (1 - share) * low + share * high
    return _within(round(value) if isinstance(distribution, IntDistribution) else value, distribution)


def _share_of(value: float, distribution: Any) -> float:
    if distribution.step is not None and not distribution.log:
        return float(((value - distribution.low) / distribution.step + 0.5) / (_steps(distribution) + 1))
    ends_and_value = (distribution.low, distribution.high, value)
    low, high, own = (math.log(number) if distribution.log else float(number) for number in ends_and_value)
    return (own - low) / (high - low) if high > low else 0.5


def _steps(distribution: Any) -> int:
    return int(round((distribution.high - distribution.low) / distribution.step))


def _on_grid(step: int, distribution: Any) -> Any:
    value = distribution.low + step * distribution.step
    return _within(value if isinstance(value, int) else float(f"{value:.15g}"), distribution)


def _within(value: Any, distribution: Any) -> Any:
    return min(max(value, distribution.low), distribution.high)


@dataclasses.dataclass(frozen=True)
class Parameter:
    """Its variable holds a choice's place, a stepped number's step, or the number. If its range differs from trial to
    trial, it is relative, and the variable holds its share of that range.
    """

    distribution: Any
    is_relative: bool

    @classmethod
    def of(cls, distributions: list[Any]) -> Parameter:
        """From those that the trials have had, in order."""
        last = distributions[-1]
        if isinstance(last, CategoricalDistribution):
            return cls(last, is_relative=False)
        changes = sum(earlier != later for earlier, later in zip(distributions, distributions[1:]))
        is_vast = last.step is not None and max(abs(last.low), abs(last.high), _steps(last)) > _LARGEST_INTEGER
        is_relative = is_vast or changes > _MOST_CHANGES
        return cls(distributions[0] if is_relative else last, is_relative)

    @property
    def is_choice(self) -> bool:
        return isinstance(self.distribution, CategoricalDistribution)

    @property
    def values(self) -> range:
        """Those of its variable, if it is one on which others can depend."""
        variable = self.variable()
        if isinstance(variable, Choice):
            return range(len(variable.labels))
        is_parent = isinstance(variable, Integer) and variable.upper - variable.lower < _MOST_VALUES_OF_A_PARENT
        return range(int(variable.lower), int(variable.upper) + 1) if is_parent else range(0)

    @property
    def usual(self) -> float:
        """What stands for it in a trial that did without it."""
        return self.encode(value_at(0.5, self.distribution), self.distribution)

    @property
    def _is_stepped(self) -> bool:
        return self.distribution.step is not None and not self.distribution.log

    def suits(self, distribution: Any) -> bool:
        return self.is_relative or bool(distribution == self.distribution)

    def variable(self, when: dict[str, Iterable[int]] | None = None) -> Choice | Integer | Real:
        own = self.distribution
        conditions: Any = when or None
        if self.is_choice:
            return Choice(range(len(own.choices)), when=conditions)
        if self.is_relative:
            return Real(0, 1, when=conditions)
        if self._is_stepped:
            return Integer(0, _steps(own), when=conditions)
        if isinstance(own, IntDistribution):
            return Integer(own.low, own.high, own.log, when=conditions)
        return Real(own.low, own.high, own.log, when=conditions)

    def encode(self, value: Any, distribution: Any) -> float:
        if self.is_choice:
            return int(distribution.to_internal_repr(value))
        if self.is_relative:
            return _share_of(value, distribution)
        return float(round((value - self.distribution.low) / self.distribution.step) if self._is_stepped else value)

    def decode(self, own: float, distribution: Any) -> Any:
        """A range that is new gets the value at the same share."""
        if self.is_relative:
            return value_at(own, distribution)
        if self.is_choice:
            return distribution.choices[int(own)]
        value = _on_grid(int(own), self.distribution) if self._is_stepped else own
        return value if self.suits(distribution) else value_at(_share_of(value, self.distribution), distribution)
