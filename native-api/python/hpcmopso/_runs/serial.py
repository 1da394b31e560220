"""Evaluation in the calling thread."""
from __future__ import annotations

import itertools
import math
from time import monotonic
from typing import Any, Callable, Iterable

from .._binding.errors import EvaluationFailed
from .._problems.extras import Extras
from .._problems.plain_answers import batch_copier, point_copier
from .advice import COSTLY_SECONDS
from .exchange import Exchange
from .run import Run, Step
from .seeds import seeds_of

# Python only sees Ctrl-C between native calls.
_SLICE_SECONDS = 0.05


def builtin_step(run: Run, threads: int) -> Step:
    """A slice of the library's own loop."""
    handle = run.optimizer._handle
    handle.call("optimizer_set_workers", threads)

    def step() -> bool:
        if not run.going() or run.optimizer.stop_reason != "running":
            return False
        handle.call("optimizer_set_max_seconds", max(0.0, min(_SLICE_SECONDS, run.seconds_left())))
        handle.call("run", None, None)
        return True

    return step


def vectorized_step(run: Run, fun: Callable[..., Any]) -> Step:
    """One call of the function."""
    room = run.optimizer.swarm_size
    usual = _batch_step(run, fun, Exchange(run, room))
    if run.first_batch(room) == room:
        return usual
    first = _batch_step(run, fun, Exchange(run, run.first_batch(room)))
    steps = itertools.chain([first], itertools.repeat(usual))
    return lambda: next(steps)()


def _batch_step(run: Run, fun: Callable[..., Any], exchange: Exchange) -> Step:
    space, room = run.problem.space, exchange.room
    copy_plain = batch_copier(run.problem, exchange.f, exchange.g)
    may_stop = run.keeps_points or run.deadline < math.inf

    def seeded(points: Any) -> Any:
        return fun(points, **run.keywords(exchange.ids[: exchange.count.value], vectorized=True))

    call = fun
    if run.passes_seeds:
        call = seeded

    def step() -> bool:
        if may_stop and not run.going():
            return False
        exchange.ask()
        count = exchange.count.value
        if not count:
            return False
        raw = exchange.raw if count == room else exchange.raw[:count]
        began = monotonic()
        try:
            answer = call(raw.copy() if space.is_plain else space.batch(raw.copy()))
        except EvaluationFailed as cause:
            run.fail(exchange.ids[:count], raw, cause, (monotonic() - began) / count)
            return True
        seconds = (monotonic() - began) / count
        if count == room and copy_plain(..., answer):
            if run.is_recorded:
                exchange.seconds.fill(seconds)
            exchange.tell_all()
        else:
            run.tell(exchange.ids[:count], raw, run.read(answer, (count,)), seconds)
        if seconds >= COSTLY_SECONDS or run.cost.in_a_row:
            run.cost.note(seconds * count, count)
        return True

    return step


def pointwise_step(run: Run, fun: Callable[..., Any], durable: bool) -> Step:
    """A generation; or one point if the run is durable, so that each result is journalled before the next starts."""
    exchange = Exchange(run, 1 if durable else run.optimizer.swarm_size)
    copy_plain = point_copier(run.problem, exchange.f, exchange.g)
    space, cost, deadline = run.problem.space, run.cost, run.deadline
    durations = exchange.seconds.data

    def seeded(point_and_seed: tuple[Any, int]) -> Any:
        return fun(point_and_seed[0], seed=point_and_seed[1])

    call = fun
    if run.passes_seeds:
        call = seeded

    def evaluate(points: Iterable[Any], done: list[int], extras: dict[int, Extras]) -> None:
        ended = monotonic()
        for row, point in enumerate(points):
            if ended >= deadline:
                return
            began = ended
            try:
                answer = call(point)
            except EvaluationFailed as cause:
                run.fail(exchange.ids[row : row + 1], exchange.raw[row : row + 1], cause, monotonic() - began)
                ended = monotonic()
                continue
            if not copy_plain(row, answer):
                exchange.f[row], exchange.g[row], recorded = run.read(answer, ())
                extras.update({row: recorded[0]} if recorded else {})
            ended = monotonic()
            durations[row] = seconds = ended - began  # type: ignore[call-overload]
            done.append(row)
            if seconds >= COSTLY_SECONDS or cost.in_a_row:
                cost.note(seconds, 1)

    def step() -> bool:
        if not run.going():
            return False
        exchange.ask()
        done: list[int] = []
        extras: dict[int, Extras] = {}
        raw = exchange.raw[: exchange.count.value]
        points: Any = raw.copy() if space.is_plain else space.points(raw)
        if run.passes_seeds:
            points = zip(points, seeds_of(run.optimizer.seed, exchange.ids[: len(raw)]).tolist())
        try:
            evaluate(points, done, extras)
        finally:
            if len(done) == exchange.room and not extras:
                exchange.tell_all()
            elif done:
                exchange.tell(done, extras)
        return exchange.count.value > 0

    return step
