"""An optimiser that follows a study. The study is the record, so this can always be made again from its trials."""
from __future__ import annotations

import math
from typing import Any, NamedTuple, Sequence

from optuna.trial import TrialState

from .._runs.optimizer import Optimizer
from .space import Space

CONSTRAINTS = "constraints"


class _Quiet(Optimizer):
    """Its notices are of rows and columns that a user of Optuna never sees."""

    def _warn(self, stacklevel: int) -> None:
        pass


class Proposal(NamedTuple):
    id: int
    point: dict[str, float]
    space: Space

    def value_of(self, name: str, distribution: Any) -> list[Any]:
        """Empty if it has none for that parameter."""
        if self.space.keys.get(name) not in self.point:
            return []
        parameter = self.space.parameters[name]
        if isinstance(distribution, type(parameter.distribution)) and (
            parameter.suits(distribution) or not parameter.is_choice
        ):
            return [parameter.decode(self.point[self.space.keys[name]], distribution)]
        return []

    def was_used_by(self, trial: Any) -> bool:
        return all(self.value_of(name, trial.distributions[name]) == [value] for name, value in trial.params.items())


def constraints_of(trial: Any) -> Sequence[float]:
    return list(trial.system_attrs.get(CONSTRAINTS) or ())


class Search:
    def __init__(
        self, space: Space, finished: Sequence[Any], maximize: list[bool], n_con: int, **settings: Any
    ) -> None:
        self.space, self.n_con = space, n_con
        self._objectives = [f"f{d}" for d in range(len(maximize))]
        self._constraints = [f"g{j}" for j in range(n_con)]
        self._asked: dict[int, Proposal] = {}
        self._running: dict[int, int] = {}
        bounds, rows = space.bounds(), [self._row(trial) for trial in finished]
        names = [*bounds, *self._objectives, *self._constraints, "status"]
        self._optimizer = _Quiet(
            bounds,
            objective_names=self._objectives,
            maximize=maximize,
            constraints={name: (None, 0) for name in self._constraints},
            x0={name: [row.get(name) for row in rows] for name in names},
            asynchronous=True,
            history=True,
            **settings,
        )

    def propose(self, number: int) -> Proposal | None:
        """None once the space is used up."""
        batch = self._optimizer.ask(1, wait=False)
        if not batch:
            return None
        self._asked[number] = Proposal(int(batch.ids[0]), batch.points[0], self.space)
        return self._asked[number]

    def takes(self, trial: Any) -> bool:
        """Takes a finished trial, unless that has gone another way than the search believes, as an enqueued one may."""
        row = self._row(trial)
        proposal = self._asked.pop(trial.number, None)
        if proposal is None:
            pending = self._running.pop(trial.number, None)
            return pending in self._optimizer.add([row]) or pending is None
        if not proposal.was_used_by(trial):
            return False
        if trial.state != TrialState.COMPLETE:
            self._optimizer.fail(proposal.id, trial.state.name)
            return True
        outputs = {name: row.get(name) for name in [*self._objectives, *self._constraints]}
        if is_whole := None not in outputs.values():
            self._optimizer.tell(proposal.id, outputs)
        return is_whole

    def hear_of_running(self, trial: Any) -> None:
        """One of another process, or from before this search was made. The search keeps its distance from it."""
        if trial.number in self._asked or trial.number in self._running or not self.space.explains(trial):
            return
        point = self.space.point_of(trial)
        if len(point) == len(trial.params):
            self._running.update((trial.number, int(id)) for id in self._optimizer.add([point]) if id < 0)

    def _row(self, trial: Any) -> dict[str, Any]:
        """A trial that lacks its constraints is a partial row."""
        row: dict[str, Any] = self.space.point_of(trial)
        if trial.state != TrialState.COMPLETE:
            return {**row, "status": "failed"}
        outputs = [*zip(self._objectives, trial.values), *zip(self._constraints, constraints_of(trial))]
        return {**row, **{name: value for name, value in outputs if not math.isnan(value)}}
