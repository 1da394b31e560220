"""Compares fronts with pagmo's and DEAP's. Every contender is scored on all the feasible points that it evaluated.

A score is the median hypervolume as a share of that of all runs' points together. Objectives are scaled to that joint
front's extent, and the reference point is 1.1.
"""
import argparse
import multiprocessing
import warnings
from typing import Any, Optional, Sequence

import hpcmopso as mo
import numpy as np
from contenders import CONTENDERS
from numpy.typing import NDArray
from suite import CASES, Values

BUDGETS = (2000, 20000)
Front = NDArray[np.float64]


def fronts(name: str, contender: str, seed: int) -> Optional[list[Front]]:
    case, log = CASES[name](), []

    def watched(x: Sequence[Any]) -> Values:
        log.append(case.evaluate(x))
        return log[-1]

    with warnings.catch_warnings():
        warnings.simplefilter("ignore", mo.NoResultWarning)
        CONTENDERS[contender](case, watched, max(BUDGETS), seed)
    if not log:
        return None
    tables = [np.array(log[:budget]) for budget in BUDGETS]
    feasible = [
        table[(table[:, case.n_obj :] <= 0).all(axis=1) & np.isfinite(table).all(axis=1), : case.n_obj]
        for table in tables
    ]
    return [points[mo.nondominated(points)] for points in feasible]


def scores(runs: dict[str, list[list[Front]]]) -> dict[str, list[float]]:
    joint = np.vstack([run[-1] for group in runs.values() for run in group])
    joint = joint[mo.nondominated(joint)]
    low, high = joint.min(axis=0), joint.max(axis=0)

    def volume(points: Front) -> float:
        scaled, ref = (points - low) / (high - low), np.full(len(low), 1.1)
        return (
            mo.hypervolume(scaled, ref)
            if len(low) <= 3
            else mo.estimate_hypervolume(scaled, ref, samples=200_000).value
        )

    whole = volume(joint)
    return {
        name: list(np.median([[volume(front) / whole for front in run] for run in group], axis=0))
        for name, group in runs.items()
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", default=list(CASES))
    parser.add_argument("--seeds", type=int, default=5)
    arguments = parser.parse_args()
    print(f"Shares at {' / '.join(map(str, BUDGETS))} evaluations, medians of {arguments.seeds} seeds")
    print("| Problem |", " | ".join(CONTENDERS), "|\n|" + "---|" * (1 + len(CONTENDERS)))
    with multiprocessing.Pool() as pool:
        for name in arguments.names:
            jobs = {
                who: pool.starmap_async(fronts, [(name, who, seed + 1) for seed in range(arguments.seeds)], 1)
                for who in CONTENDERS
            }
            row = scores({who: group for who, job in jobs.items() if (group := [run for run in job.get() if run])})
            print(
                f"| {name} |",
                " | ".join(" / ".join(f"{share:.3f}" for share in row.get(who, [])) for who in CONTENDERS),
                "|",
                flush=True,
            )


if __name__ == "__main__":
    main()
