"""The space behind a study, as far as its trials have shown it."""
from __future__ import annotations

import collections
from typing import Any, Sequence

from optuna.trial import TrialState

from .parameters import Parameter

# Up to this many values, an integer may switch a parameter on at any of them. With more, only within one stretch.
_FEW_VALUES = 8

Conditions = dict[str, tuple[int, ...]]


class Space:
    """A parameter that only some trials have is taken to depend on the choices and integers before it."""

    def __init__(self, trials: Sequence[Any]) -> None:
        seen = collections.defaultdict(list)
        for trial in trials:
            for name, distribution in trial.distributions.items():
                seen[name].append(distribution)
        self.parameters = {name: Parameter.of(distributions) for name, distributions in seen.items()}

        # Our own names can clash with no column of a table.
        self.keys = {name: f"x{place}" for place, name in enumerate(self.parameters)}
        points = [(self._encoded(trial), trial.state == TrialState.COMPLETE) for trial in trials]
        self.conditions = {name: self._conditions_of(name, points) for name in self.parameters}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Space) and (self.parameters, self.conditions) == (other.parameters, other.conditions)

    def bounds(self) -> dict[str, Any]:
        def when(name: str) -> dict[str, Any]:
            return {self.keys[parent]: list(values) for parent, values in self.conditions[name].items()}

        return {self.keys[name]: parameter.variable(when(name)) for name, parameter in self.parameters.items()}

    def explains(self, trial: Any) -> bool:
        """Whether a finished trial is what this space would have made of its values. A failure may have ended early."""
        for name, distribution in trial.distributions.items():
            if name not in self.parameters or not self.parameters[name].suits(distribution):
                return False
        active, used = self.point_of(trial).keys(), {self.keys[name] for name in trial.params}
        return used == active if trial.state == TrialState.COMPLETE else used <= active

    def point_of(self, trial: Any) -> dict[str, float]:
        """By key, a value for each variable that is active."""
        given = self._encoded(trial)
        point = {name: given[name] if name in given else own.usual for name, own in self.parameters.items()}

        def is_active(name: str) -> bool:
            return all(
                is_active(parent) and point[parent] in values for parent, values in self.conditions[name].items()
            )

        return {self.keys[name]: value for name, value in point.items() if is_active(name)}

    def _encoded(self, trial: Any) -> dict[str, float]:
        distributions = trial.distributions
        return {name: self.parameters[name].encode(value, distributions[name]) for name, value in trial.params.items()}

    def _conditions_of(self, name: str, points: list[tuple[dict[str, float], bool]]) -> Conditions:
        """The fewest that rule out every complete trial without it; or none, if nothing explains those."""
        present = [point for point, _ in points if name in point]
        absent = [point for point, is_complete in points if is_complete and name not in point]
        if not absent:
            return {}
        earlier = set.intersection(*(set(list(point)[: list(point).index(name)]) for point in present))
        parents = sorted((own for own in self.parameters if own in earlier), key=lambda own: len(self._values(own)))
        candidates = {parent: self._switching(parent, present, absent) for parent in parents if self._values(parent)}
        conditions: Conditions = {}
        while absent:
            left = {own: [point for point in absent if point.get(own) in values] for own, values in candidates.items()}
            parent = min(left, key=lambda own: len(left[own]), default=None)
            if parent is None or len(left[parent]) == len(absent):
                return {}
            conditions[parent], absent = candidates[parent], left[parent]
        return conditions

    def _values(self, name: str) -> range:
        return self.parameters[name].values

    def _switching(
        self, parent: str, present: list[dict[str, float]], absent: list[dict[str, float]]
    ) -> tuple[int, ...]:
        """The values of a parent at which a parameter would be active. An integer's reach as far as nothing denies."""
        values = self._values(parent)
        seen = {int(point[parent]) for point in present}
        if self.parameters[parent].is_choice:
            return tuple(sorted(seen))
        denied = {int(point[parent]) for point in absent if parent in point} - seen
        least = values[0] if all(value > min(seen) for value in denied) else min(seen)
        most = values[-1] if all(value < max(seen) for value in denied) else max(seen)
        gaps = denied if len(values) <= _FEW_VALUES else set()
        return tuple(value for value in values if least <= value <= most and value not in gaps) or tuple(values)
