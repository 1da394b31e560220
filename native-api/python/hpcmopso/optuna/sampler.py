"""The sampler."""
from __future__ import annotations

import math
import random
import threading
from typing import Any, Callable, Sequence

from optuna.samplers import BaseSampler
from optuna.study import StudyDirection
from optuna.trial import TrialState

from .._binding.arguments import whole
from .parameters import value_at
from .search import CONSTRAINTS, Proposal, Search, constraints_of
from .space import Space


class Sampler(BaseSampler):
    """Chooses a study's trials by the `surrogate` search: `optuna.create_study(..., sampler=Sampler())`.

    seed: makes a study with one job repeatable.
    constraints_func: as for Optuna's own samplers. It takes a trial, and returns values that hold at 0 or less.
    noisy: the objectives vary by chance, so some trials are repeats.
    preset: "surrogate", or "default" for thousands of cheap trials.
    """

    def __init__(
        self,
        *,
        seed: int | None = None,
        constraints_func: Callable[[Any], Sequence[float]] | None = None,
        noisy: bool = False,
        preset: str = "surrogate",
    ) -> None:
        if preset not in ("surrogate", "default"):
            raise ValueError(f"preset must be 'surrogate' or 'default', but is {preset!r}")
        self._seed = random.SystemRandom().getrandbits(63) if seed is None else whole("seed", seed, 0)
        self._constraints_func, self._noisy, self._preset = constraints_func, noisy, preset
        self._lock = threading.Lock()
        self._follow(study=None)

    def infer_relative_search_space(self, study: Any, trial: Any) -> dict[str, Any]:
        """Empty: a trial's point is handed out one parameter at a time, as its ranges become known."""
        return {}

    def sample_relative(self, study: Any, trial: Any, search_space: dict[str, Any]) -> dict[str, Any]:
        """Empty, as that space is."""
        return {}

    def sample_independent(self, study: Any, trial: Any, param_name: str, param_distribution: Any) -> Any:
        """This parameter of the trial's point. One that the study has not shown yet is drawn at random."""
        with self._lock:
            if self._study != (id(study._storage), study.study_name):
                self._follow(study)
            if trial.number not in self._proposals:
                self._proposals[trial.number] = self._propose(study, trial.number)
            proposal = self._proposals[trial.number]
        if proposal is not None and (value := proposal.value_of(param_name, param_distribution)):
            return value[0]
        return value_at(self._random(trial.number, param_name).random(), param_distribution)

    def after_trial(self, study: Any, trial: Any, state: Any, values: Sequence[float] | None) -> None:
        """Stores the trial's constraints where Optuna looks for them."""
        if self._constraints_func is None or state != TrialState.COMPLETE:
            return
        constraints = tuple(map(float, self._constraints_func(trial)))
        if any(map(math.isnan, constraints)):
            raise ValueError(f"constraints_func gave NaN for trial {trial.number}; give infinity for a broken one")
        study._storage.set_trial_system_attr(trial._trial_id, CONSTRAINTS, constraints)

    def __getstate__(self) -> dict[str, Any]:
        return dict(seed=self._seed, constraints_func=self._constraints_func, noisy=self._noisy, preset=self._preset)

    def __setstate__(self, state: dict[str, Any]) -> None:
        Sampler.__init__(self, **state)

    def _follow(self, study: Any) -> None:
        self._study = None if study is None else (id(study._storage), study.study_name)
        self._search: Search | None = None
        self._heard: set[int] = set()
        self._proposals: dict[int, Proposal | None] = {}

    def _random(self, *purpose: object) -> random.Random:
        """Processes that share a study and a seed differ in the numbers of their trials."""
        return random.Random(repr((self._seed, *purpose)))

    def _propose(self, study: Any, number: int) -> Proposal | None:
        trials = study._storage.get_all_trials(study._study_id, deepcopy=False)
        finished = [trial for trial in trials if trial.state.is_finished() and trial.params]
        search = self._search = self._brought_up_to_date(study, finished, number) if finished else None
        if search is None:
            return None
        for trial in trials:
            if trial.state == TrialState.RUNNING and trial.number != number:
                search.hear_of_running(trial)
        return search.propose(number)

    def _brought_up_to_date(self, study: Any, finished: list[Any], number: int) -> Search:
        """The search goes on unless the trials have shown more of the space."""
        news = [trial for trial in finished if trial.number not in self._heard]
        for trial in news:
            self._heard.add(trial.number)
            self._proposals.pop(trial.number, None)
        search, self._search = self._search, None
        n_con = 0 if self._constraints_func is None else max(len(constraints_of(trial)) for trial in finished)
        space = search.space if search and all(map(search.space.explains, news)) else Space(finished)
        if search and space == search.space and n_con == search.n_con and all(map(search.takes, news)):
            return search
        maximize = [direction == StudyDirection.MAXIMIZE for direction in study.directions]
        seed = self._random(number).getrandbits(63)
        return Search(space, finished, maximize, n_con, preset=self._preset, noisy=self._noisy, seed=seed)
