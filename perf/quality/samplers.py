"""Our sampler beside Optuna's own, inside Optuna. Scores are as in costly.py, and times are those of a whole study."""
import argparse
import time
import warnings
from typing import Any, Callable

import hpcmopso as mo
import numpy as np
import optuna
from designs import DESIGNS
from suite import Case, Values

TRIALS = 100
SAMPLERS: dict[str, Callable[..., Any]] = {
    "HpcMopso": mo.optuna.Sampler,
    "TPE": optuna.samplers.TPESampler,
    "Gaussian process": optuna.samplers.GPSampler,
}


def best_front(case: Case) -> Any:
    def evaluate(x: Any) -> Any:
        values = case.evaluate(x)
        return (values[: case.n_obj], values[case.n_obj :]) if case.n_con else values

    return mo.minimize(evaluate, case.bounds, case.n_obj, n_con=case.n_con, evals=100_000, seed=0).F


def score_and_seconds(case: Case, best: Any, make: Callable[..., Any], seed: int) -> tuple[float, float]:
    def objective(trial: Any) -> Values:
        suggest = {mo.Integer: trial.suggest_int, mo.Real: trial.suggest_float}
        values = case.evaluate([suggest[type(own)](f"x{k}", own.lower, own.upper) for k, own in enumerate(case.bounds)])
        trial.set_user_attr("g", list(values[case.n_obj :]))
        return values[: case.n_obj]

    sampler = make(seed=seed, constraints_func=(lambda trial: trial.user_attrs["g"]) if case.n_con else None)
    study = optuna.create_study(directions=["minimize"] * case.n_obj, sampler=sampler)
    began = time.process_time()
    study.optimize(objective, TRIALS)
    seconds = time.process_time() - began
    feasible = [trial.values for trial in study.trials if max(trial.user_attrs["g"], default=0) <= 0]
    reference = best.max(axis=0) + 0.1 * np.ptp(best, axis=0)
    return (mo.volume_share(feasible, best, reference) if feasible else 0), seconds


def medians(case: Case, best: Any, sampler: str, seeds: int) -> Any:
    """The Gaussian process takes minutes, and so gets a fifth of the seeds."""
    count = max(1, seeds // 5) if sampler == "Gaussian process" else seeds
    return np.median([score_and_seconds(case, best, SAMPLERS[sampler], seed + 1) for seed in range(count)], axis=0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--samplers", nargs="+", choices=SAMPLERS, default=list(SAMPLERS))
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    print(f"Optuna {optuna.__version__}, {TRIALS} trials: the score, and the CPU seconds\n")
    print("| Design |", *(f"{name} |" for name in arguments.samplers), "\n|---|" + "---|" * len(arguments.samplers))
    table = []
    for name, case in DESIGNS.items():
        best = best_front(case)
        table.append([medians(case, best, sampler, arguments.seeds) for sampler in arguments.samplers])
        print(f"| {name} |", *(f"{score:.3f} in {seconds:.2f} s |" for score, seconds in table[-1]), flush=True)
    print("| Mean |", *(f"{score:.3f} in {seconds:.2f} s |" for score, seconds in np.mean(table, axis=0)))


if __name__ == "__main__":
    main()
