"""Evaluation by workers. Only the user's function and its points are sent."""
from __future__ import annotations

import collections
import contextlib
import math
import queue
import time
from typing import Any, NamedTuple

import numpy as np

from .._binding.arguments import Floats, Ids
from .._binding.errors import EvaluationFailed, WorkerLost
from .._workers.executors import Workers
from .run import Run

_POLL_SECONDS = 0.1


class _Task(NamedTuple):
    """A suspect is one point that was in flight when a worker died. It fails if that happens again."""

    ids: Ids
    raw: Floats
    is_suspect: bool = False

    # When it was sent, and how many tasks for each worker were in flight with it.
    sent: float = 0
    depth: int = 1

    def seconds_each(self) -> float:
        """As seen from here, less the share of the time that it is likely to have waited for a worker."""
        return (time.monotonic() - self.sent) / self.depth / len(self.ids)


class TasksInFlight:
    """Keeps tasks in flight, and tells each result as it arrives."""

    def __init__(
        self, run: Run, workers: Workers, most_tasks: int | None, vectorized: bool, asynchronous: bool
    ) -> None:
        self._run, self._workers = run, workers
        self._fixed_size, self._vectorized = most_tasks, vectorized
        # Tasks that wait in the executor's own queue keep it busy, but may start after a time limit.
        self._may_queue = not most_tasks and not asynchronous and run.seconds == math.inf
        self._sends_objects = not vectorized and run.problem.space.is_mixed and not workers.has_package()
        self._has_answered = False
        self._tasks: dict[Any, _Task] = {}
        self._suspects: collections.deque[_Task] = collections.deque()
        self._finished: queue.SimpleQueue[Any] = queue.SimpleQueue()

    def run(self) -> None:
        try:
            self._run.drive(self._step)
        except BaseException as error:
            self._salvage(wait=isinstance(error, Exception))
            raise
        finally:
            self._workers.close()

    def _step(self) -> bool:
        self._fill()
        if not self._tasks:
            return False
        with contextlib.suppress(queue.Empty):
            finished = self._finished.get(timeout=_POLL_SECONDS)
            if finished in self._tasks:
                self._collect(finished)
        return True

    def _fill(self) -> None:
        if not self._run.going():
            self._cancel_unstarted()
            return
        swarm = self._run.optimizer.swarm_size
        size = self._fixed_size or self._workers.size() or swarm
        most_tasks = max(size, swarm) if self._may_queue else size
        while len(self._tasks) < most_tasks and (task := self._next(size)):
            future = self._workers.submit(self._argument(task.raw), **self._run.keywords(task.ids, self._vectorized))
            self._tasks[future] = task._replace(sent=time.monotonic(), depth=1 + len(self._tasks) // size)
            future.add_done_callback(lambda _, future=future: self._finished.put(future))  # type: ignore[misc]

    def _next(self, size: int) -> _Task | None:
        """Where tasks share their workers' fate, a suspect runs with nothing else in flight."""
        if not self._workers.isolates_tasks and self._tasks:
            if self._suspects or next(iter(self._tasks.values())).is_suspect:
                return None
        if self._suspects:
            return self._suspects.popleft()
        points = math.ceil(self._run.optimizer.swarm_size / size) if self._vectorized else 1
        batch = self._run.optimizer._ask(points if self._has_answered else self._run.first_batch(points))
        return _Task(batch.ids, batch._raw) if batch else None

    def _argument(self, raw: Floats) -> Any:
        space = self._run.problem.space
        if self._vectorized:
            return space.batch(raw.copy())
        (point,) = space.points(raw)
        return np.array(point.tolist(), object) if self._sends_objects else point

    def _collect(self, future: Any) -> None:
        task = self._tasks.pop(future)
        try:
            answer = future.result()
        except EvaluationFailed as cause:
            self._run.fail(task.ids, task.raw, cause, task.seconds_each())
        except Exception as error:
            loss = self._workers.loss(error)
            if loss is None:
                raise
            self._blame(task, loss)
        else:
            seconds = task.seconds_each()
            outputs = self._run.read(answer, task.ids.shape if self._vectorized else ())
            self._run.tell(task.ids, task.raw, outputs, seconds)
            self._has_answered = True
            self._run.cost.note(seconds * len(task.ids), len(task.ids))

    def _blame(self, task: _Task, loss: WorkerLost) -> None:
        if task.is_suspect or (len(task.ids) == 1 and not loss.worth_retrying):
            self._run.fail(task.ids, task.raw, loss, task.seconds_each())
            return
        for row in range(len(task.ids)):
            self._suspects.append(_Task(task.ids[row : row + 1], task.raw[row : row + 1], is_suspect=True))

    def _cancel_unstarted(self) -> None:
        for future in list(self._tasks) if self._workers.can_cancel else []:
            if future.cancel():
                del self._tasks[future]

    def _salvage(self, wait: bool) -> None:
        """Keeps what the other tasks return.

        After an error it waits for those that are running; after Ctrl-C it does not.
        """
        self._cancel_unstarted()
        for future in list(self._tasks):
            if wait or future.done():
                with contextlib.suppress(Exception):
                    self._collect(future)
            else:
                future.cancel()
