"""What conditions and candidates gain, and what many linear constraints cost."""
import time
import warnings
from dataclasses import replace
from typing import Any, Callable

import hpcmopso as mo
import numpy as np
import optuna
from branched import BRANCHED, Branched
from numpy.typing import NDArray

SEEDS = range(1, 12)
Floats = NDArray[np.float64]


def scorer(best: Floats) -> Callable[[Floats], float]:
    reference = best.max(axis=0) + 0.1 * np.ptp(best, axis=0)
    return lambda found: mo.volume_share(found, best, reference)


def is_active(variable: Any, point: dict[str, Any]) -> bool:
    return all(point.get(parent) in values for parent, values in (variable.when or {}).items())


def ours(problem: Branched, evals: int, seed: int, has_conditions: bool = True) -> Floats:
    space = {name: own if has_conditions else replace(own, when=None) for name, own in problem.space.items()}
    preset = "surrogate" if evals <= 300 else "default"
    return mo.minimize(problem.evaluate, space, n_obj=2, evals=evals, seed=seed, preset=preset).F


def optuna_tpe(problem: Branched, evals: int, seed: int) -> Floats:
    def objective(trial: Any) -> list[float]:
        point: dict[str, Any] = {}
        for name, own in problem.space.items():
            if is_active(own, point) and isinstance(own, mo.Choice):
                point[name] = trial.suggest_categorical(name, own.labels)
            elif is_active(own, point):
                suggest = trial.suggest_int if isinstance(own, mo.Integer) else trial.suggest_float
                point[name] = suggest(name, own.lower, own.upper)
        return list(problem.evaluate(point))

    study = optuna.create_study(directions=["minimize"] * 2, sampler=optuna.samplers.TPESampler(seed=seed))
    study.optimize(objective, evals)
    return np.array([trial.values for trial in study.trials])


def print_conditions() -> None:
    print("| Problem | Evaluations | With `when` | Without | Optuna TPE |\n|---|---|---|---|---|")
    for name, problem in BRANCHED.items():
        score = scorer(np.concatenate([ours(problem, 200_000, seed) for seed in (101, 102, 103)]))
        for evals in (100, 2000):
            fronts = [[ours(problem, evals, seed, has) for seed in SEEDS] for has in (True, False)]
            cells = [f"{np.median(list(map(score, own))):.3f}" for own in fronts]
            peer = f"{np.median([score(optuna_tpe(problem, evals, s)) for s in SEEDS]):.3f}" if evals == 100 else ""
            print(f"| {name} | {evals:,} |", " | ".join([*cells, peer]), "|", flush=True)


def choose_rows(rows: int, columns: int, seed: int) -> list[float]:
    """The scores of 60 chosen rows and of 60 random ones, and the seconds to begin and for the slowest proposal."""
    table = np.random.default_rng(seed).random((rows, columns))
    behind = ((table[:, 1:] - np.linspace(0.3, 0.7, columns - 1)) ** 2).sum(axis=1)
    F = np.column_stack([table[:, 0] + 0.3 * np.sin(3 * table[:, 1]), (1 - table[:, 0]) ** 2 + behind])
    seconds, began = [], time.perf_counter()
    with mo.Optimizer(mo.Candidates(table), n_obj=2, evals=60, preset="surrogate", seed=seed) as optimizer:
        setting_up, began = time.perf_counter() - began, time.perf_counter()
        while batch := optimizer.ask():
            optimizer.tell(batch.ids, F[batch.X[:, 0].astype(int)])
            seconds.append(time.perf_counter() - began)
            began = time.perf_counter()
        score = scorer(F[mo.nondominated(F)])
        return [score(optimizer.result().F), score(F[:60]), setting_up, max(seconds)]


def print_candidates() -> None:
    print("| Rows | Columns | Score | Of random rows | Seconds to begin | For the slowest proposal |")
    print("|---|---|---|---|---|---|")
    for rows, columns in [(2000, 4), (2000, 10), (100_000, 4), (100_000, 10)]:
        figures = np.array([choose_rows(rows, columns, seed) for seed in SEEDS])
        cells = [*np.median(figures[:, :3], axis=0), figures[:, 3].max()]
        print(f"| {rows:,} | {columns} |", *(f"{cell:.3f} |" for cell in cells), flush=True)


def seconds_within(rows: Floats, upper: Any) -> float:
    n = rows.shape[1]
    aims = np.array([np.linspace(0, 1, n), np.linspace(0, 1, n) ** 3 / 2])

    def distances(X: Floats) -> Any:
        return ((X[:, None] - aims) ** 2).sum(axis=2)

    began = time.process_time()
    mo.minimize(distances, [(0, 1)] * n, n_obj=2, vectorized=True, linear=(rows, None, upper), evals=500, seed=1)
    return time.process_time() - began


def print_linear() -> None:
    print("| Linear constraints | Reals | Rows | Seconds for 500 evaluations |\n|---|---|---|---|")
    for n in (30, 300, 1000):
        print(f"| x[i] ≤ x[i + 1] | {n:,} | {n - 1} | {seconds_within(-np.diff(np.eye(n), axis=0), 0):.3f} |")
    random = np.random.default_rng(1)
    for count in (20, 200, 2000):
        rows = random.normal(size=(count, 50))
        upper = rows @ random.uniform(0.3, 0.7, 50) + random.uniform(0, 0.3, count)
        print(f"| Dense and random | 50 | {count:,} | {seconds_within(rows, upper):.3f} |")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    print_conditions()
    print_candidates()
    print_linear()
