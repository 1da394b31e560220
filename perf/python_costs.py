"""Speed as Python sees it: the filter, the hypervolume, the binding's overhead, and what one evaluation costs a
parallel run.
"""
import functools
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from typing import Any, Callable

import hpcmopso as mo
import numpy as np

EVALS, TASKS = 60_000, 3000


def timings(rounds: int, *works: Callable[[], Any]) -> Any:
    """Milliseconds, interleaved, with a row for each round."""
    times = np.zeros((rounds, len(works)))
    for turn, index in np.ndindex(times.shape):
        start = time.perf_counter()
        works[index]()
        times[turn, index] = time.perf_counter() - start
    return 1000 * times


def medians(rounds: int, *works: Callable[[], Any]) -> list[float]:
    return list(np.median(timings(rounds, *works), axis=0))


def least(rounds: int, *works: Callable[[], Any]) -> list[float]:
    """For times that are subtracted, which would otherwise differ by more noise than they differ in truth."""
    return list(timings(rounds, *works).min(axis=0))


def near_sphere(rows: int, lift: float) -> Any:
    random = np.random.default_rng(1)
    points = np.abs(random.normal(size=(rows, 3)))
    return points / np.linalg.norm(points, axis=1, keepdims=True) * (1 + lift * random.random((rows, 1)))


def dtlz2(X: Any) -> Any:
    radius = 1 + ((X[:, 2:] - 0.5) ** 2).sum(axis=1)
    cos, sin = np.cos(X[:, :2] * (np.pi / 2)), np.sin(X[:, :2] * (np.pi / 2))
    return np.column_stack([radius * cos[:, 0] * cos[:, 1], radius * cos[:, 0] * sin[:, 1], radius * sin[:, 0]])


def trivial(x: Any) -> Any:
    return x[0], 1 - x[0] + x[1]


def fronts() -> None:
    for lift in (0.01, 0):
        F = near_sphere(1_000_000, lift)
        ours, sort = medians(5, lambda: mo.nondominated(F), lambda: np.argsort(F[:, 0]))
        print(
            f"nondominated, 1,000,000 points, {mo.nondominated(F).sum():,} kept: {ours:.0f} ms, {ours / sort:.2f} "
            "times argsort"
        )
    F = near_sphere(100_000, 0)
    print(f"hypervolume, 100,000 non-dominated points: {medians(5, lambda: mo.hypervolume(F, [1.1] * 3))[0]:.0f} ms")


def overhead() -> None:
    for preset in ("paper", "default"):
        batches: list[Any] = []

        def recording(X: Any) -> Any:
            batches.append(X.copy())
            return dtlz2(X)

        run = functools.partial(mo.minimize, preset=preset, evals=EVALS, seed=1)
        through_numpy = functools.partial(run, bounds=[(0, 1)] * 12, n_obj=3, vectorized=True)
        through_numpy(recording)
        whole, engine, objective = least(
            31, lambda: through_numpy(dtlz2), lambda: run("dtlz2"), lambda: list(map(dtlz2, batches))
        )
        print(
            f"{preset}, vectorised DTLZ2: {whole:.0f} ms = engine {engine:.0f} + objective {objective:.0f} + binding "
            f"{whole - engine - objective:.1f}"
        )


def plain_function() -> None:
    points = list(np.random.default_rng(1).random((EVALS, 10)))
    whole, own = least(
        31,
        lambda: mo.minimize(trivial, [(0, 1)] * 10, n_obj=2, evals=EVALS, seed=1),
        lambda: list(map(trivial, points)),
    )
    print(f"a plain function: {1000 * (whole - own) / EVALS:.2f} microseconds for each evaluation, on top of its own")


def parallel() -> None:
    import distributed

    def report(label: str, **how: Any) -> None:
        (milliseconds,) = medians(
            3, lambda: mo.minimize(trivial, [(0, 1)] * 10, n_obj=2, evals=TASKS, seed=1, asynchronous=True, **how)
        )
        print(f"{label}: {1000 * milliseconds / TASKS:.0f} microseconds for each evaluation")

    for kind in (ThreadPoolExecutor, ProcessPoolExecutor):
        with kind(2) as executor:
            report(kind.__name__, executor=executor, workers=64)
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with distributed.Client(
        n_workers=2, threads_per_worker=1, scheduler_kwargs={"dashboard": False}, **loopback
    ) as client:
        report("Dask", executor=client, workers=64)


if __name__ == "__main__":
    fronts()
    overhead()
    plain_function()
    parallel()
