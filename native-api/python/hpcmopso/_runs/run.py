"""The loop that every way of evaluating shares: telling, the progress bar, the callback and the time limit."""
from __future__ import annotations

import dataclasses
import functools
import math
import time
from typing import Any, Callable, Optional, Sequence

import numpy as np
from numpy.typing import NDArray

from .._binding.arguments import Floats, Ids
from .._problems.answers import Answer
from .._problems.extras import Extras, columns_of
from .._problems.problem import Problem
from .._results.history import History, history_of
from .._results.result import Result
from .advice import CostWatch
from .optimizer import Optimizer
from .progress import NotebookBar, TerminalBar, progress_bar
from .seeds import seeds_of

Told = tuple[Ids, Floats, Floats, Floats, Optional[list[Extras]]]

# Does some of the run's work, and says whether there was any.
Step = Callable[[], bool]


def _join(problem: Problem, parts: Sequence[Told]) -> History:
    empty = (np.empty(0, np.int64), *(np.empty((0, width)) for width in (problem.n_var, problem.n_obj, problem.n_con)))
    ids, raw, f, g = (np.concatenate(column) for column in zip(empty, *parts))
    has_extras = any(part[-1] for part in parts)
    extras = [row for part in parts for row in part[-1] or [{}] * len(part[0])] if has_extras else []
    return history_of(problem, ids, raw, f, g, columns_of(extras))


class State:
    """What a callback sees. The front is only copied if it is read, which must happen during the call."""

    def __init__(self, optimizer: Optimizer, fresh: Sequence[Told], seconds: float) -> None:
        self._optimizer, self._fresh, self.seconds = optimizer, fresh, seconds
        self.evaluations, self.failures, self.front_size, _ = optimizer.progress

    @functools.cached_property
    def batch(self) -> History:
        """The evaluations since the last call."""
        return _join(self._optimizer._problem, self._fresh)

    @functools.cached_property
    def result(self) -> Result:
        """The front so far."""
        return self._optimizer.result()

    @property
    def X(self) -> NDArray[Any]:
        """The front's variables."""
        return self.result.X

    @property
    def F(self) -> Floats:
        """The front's objectives."""
        return self.result.F


class Run:
    """One call of `minimize`. `reason` is set once the time limit or the callback has stopped it.

    It `is_recorded` if each evaluation is kept, in a history or a journal, and so is worth timing.
    """

    def __init__(
        self, optimizer: Optimizer, callback: Callable[[State], Any] | None, seconds: float, is_recorded: bool
    ) -> None:
        self.optimizer, self.problem = optimizer, optimizer._problem
        self.read = optimizer._reader.read
        self.reason: str | None = None
        self.seconds = seconds
        self.is_recorded = is_recorded
        self._callback, self._started = callback, time.monotonic()
        self.deadline = self._started + seconds
        self._fresh: list[Told] = []
        self._unseen = 0
        self.cost = CostWatch(wanted=False)
        self._bar: TerminalBar | NotebookBar | None = None
        self.keeps_points = callback is not None
        self.passes_seeds = False

    def keywords(self, ids: Ids, vectorized: bool) -> dict[str, Any]:
        """What the function gets beside the points with these ids."""
        if not self.passes_seeds:
            return {}
        seeds = seeds_of(self.optimizer.seed, ids)
        return {"seed": seeds if vectorized else int(seeds[0])}

    def drive(self, step: Step) -> None:
        is_watched = self._bar is not None or self._callback is not None
        while step():
            if is_watched:
                self.report()

    def show_progress(self, total: int | None) -> None:
        self._bar = progress_bar(total, self.optimizer.progress)

    def first_batch(self, points: int) -> int:
        """The size of a vectorised function's first batch. A square one could hide swapped rows and columns."""
        while points > 1 and points in (self.problem.n_obj, self.problem.n_con - len(self.problem.limited)):
            points -= 1
        return points

    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    def going(self) -> bool:
        if self.reason is None and self.seconds < math.inf and self.seconds_left() <= 0:
            self.reason = "time"
        return self.reason is None

    def tell(self, ids: Ids, raw: Floats, answer: Answer, seconds: float | Floats) -> None:
        """`seconds` is how long each evaluation took."""
        self.optimizer._tell(ids, answer, np.full(len(ids), seconds) if self.is_recorded else None)
        if self.keeps_points:
            self._keep(ids, raw, answer)

    def fail(self, ids: Ids, raw: Floats, cause: BaseException, seconds: float) -> None:
        self.optimizer._fail(ids, str(cause) or type(cause).__name__, seconds)
        if self.keeps_points:
            self._keep(ids, raw, Answer(*self.problem.failed((len(ids),))))

    def report(self, last: bool = False) -> None:
        """Updates the bar, and calls back once for each swarm's worth of results."""
        if self._bar is not None:
            self._bar.show(self.optimizer.progress)
        if self._callback and self.reason is None and self._unseen >= (1 if last else self.optimizer.swarm_size):
            fresh, self._fresh, self._unseen = self._fresh, [], 0
            answer = self._callback(State(self.optimizer, fresh, time.monotonic() - self._started))
            if isinstance(answer, (bool, np.bool_)) and answer:
                self.reason = "callback"

    def finish(self, evaluations_before: int, reason: str | None = None) -> Result:
        """The arrays of its history leave out that many evaluations."""
        if self._bar is not None:
            self._bar.show(self.optimizer.progress, last=True)
        own = self.optimizer.stop_reason
        reason = reason or (own if own != "running" else self.reason or own)
        result = self.optimizer._result(last=self.optimizer.progress.evaluations - evaluations_before)
        return dataclasses.replace(result, stop_reason=reason)

    def _keep(self, ids: Ids, raw: Floats, answer: Answer) -> None:
        f, g = (np.array(table, ndmin=2) for table in (answer.f, answer.g))
        self._fresh.append((ids.copy(), raw.copy(), f, g, answer.extras))
        self._unseen += len(ids)
