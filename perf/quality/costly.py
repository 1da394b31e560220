"""Front quality against evaluations at small budgets, and the CPU time of each contender.

A score is the hypervolume of all feasible points so far, as a share of that of a run of 100,000 evaluations.
Objectives are scaled to that run's front, and the reference point is 1.1.
"""
import argparse
import functools
import time
import warnings
from typing import Any, Callable, Sequence

import hpcmopso as mo
import numpy as np
import optuna
from contenders import Watched, deap_nsga2, ours
from designs import DESIGNS
from matplotlib import pyplot
from numpy.typing import NDArray
from suite import Case, Values

BUDGETS = (10, 15, 20, 30, 50, 70, 100, 150, 200, 300)
SHOWN, TIMED = (30, 50, 100, 300), 100
Floats = NDArray[np.float64]


def optuna_tpe(case: Case, evaluate: Watched, evals: int, seed: int) -> None:
    def objective(trial: Any) -> Values:
        suggest = {mo.Integer: trial.suggest_int, mo.Real: trial.suggest_float}
        values = evaluate(
            [suggest[type(bound)](f"x{k}", bound.lower, bound.upper) for k, bound in enumerate(case.bounds)]
        )
        trial.set_user_attr("g", list(values[case.n_obj :]) or [0])
        return values[: case.n_obj]

    sampler = optuna.samplers.TPESampler(seed=seed, constraints_func=lambda trial: trial.user_attrs["g"])
    optuna.create_study(directions=["minimize"] * case.n_obj, sampler=sampler).optimize(objective, evals)


CONTENDERS: dict[str, Callable[[Case, Watched, int, int], None]] = {
    **{preset: functools.partial(ours, preset) for preset in ("surrogate", "default", "paper")},
    "Optuna TPE": optuna_tpe,
    "DEAP NSGA-II": functools.partial(deap_nsga2, size=20),
}


def evaluations(case: Case, contender: str, evals: int, seed: int) -> tuple[Floats, float]:
    """The objectives, which are infinite where a point is infeasible; and the CPU seconds up to the timed budget."""
    log, times = [], [time.process_time()]

    def watched(x: Sequence[Any]) -> Values:
        log.append(case.evaluate(x))
        times.append(time.process_time())
        return log[-1]

    CONTENDERS[contender](case, watched, evals, seed)
    table = np.array(log)
    feasible = (table[:, case.n_obj :] <= 0).all(axis=1, keepdims=True)
    return np.where(feasible, table[:, : case.n_obj], np.inf), times[TIMED] - times[0]


def measure(case: Case, seeds: int) -> dict[str, Floats]:
    """For each contender, the median score at each budget, and last the median time."""
    points, _ = evaluations(case, "default", 100_000, seed=0)
    best = points[mo.nondominated(points)]
    reference = best.max(axis=0) + 0.1 * np.ptp(best, axis=0)

    def row(contender: str, seed: int) -> list[float]:
        found, seconds = evaluations(case, contender, max(BUDGETS), seed)
        return [*(mo.volume_share(found[:budget], best, reference) for budget in BUDGETS), seconds]

    return {name: np.median([row(name, seed + 1) for seed in range(seeds)], axis=0) for name in CONTENDERS}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture")
    parser.add_argument("--seeds", type=int, default=5)
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    results = {name: measure(case, arguments.seeds) for name, case in DESIGNS.items()}
    means = {name: np.mean([result[name] for result in results.values()], axis=0) for name in CONTENDERS}

    print(
        "| Search |", *(f"{budget} |" for budget in SHOWN), f"CPU seconds for {TIMED} |\n|" + "---|" * (2 + len(SHOWN))
    )
    for name, row in means.items():
        seconds = np.median([result[name][-1] for result in results.values()])
        print(f"| {name} |", *(f"{row[BUDGETS.index(budget)]:.3f} |" for budget in SHOWN), f"{seconds:.2g} |")

    figure, grid = pyplot.subplots(2, 4, figsize=(13, 6), sharex=True, sharey=True, constrained_layout=True)
    for axes, (title, result) in zip(grid.flat, {"Mean of all": means, **results}.items()):
        for name, row in result.items():
            axes.plot(BUDGETS, row[:-1], label=name)
        axes.set(title=title, xscale="log", xticks=(10, 30, 100, 300), xticklabels=(10, 30, 100, 300), ylim=(0, 1.02))
    figure.supxlabel("Evaluations")
    figure.supylabel("Share of the best known hypervolume")
    grid[0, 0].legend(loc="lower right")
    figure.savefig(arguments.picture, dpi=80)


if __name__ == "__main__":
    main()
