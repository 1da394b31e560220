"""What working from a sheet costs: the front of loops that keep no state, and the time that `suggest` takes.

Scores are as in costly.py, at 100 evaluations. Usage: sheets.py BINARY.
"""
import csv
import io
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path
from typing import Any, Callable, Optional

import hpcmopso as mo
import numpy as np
from designs import DESIGNS
from suite import Case

EVALUATIONS, BATCH, SEEDS = 100, 4, range(1, 6)
Row = dict[str, float]


def names_of(case: Case) -> tuple[list[str], list[str], list[str]]:
    counts = {"x": len(case.bounds), "f": case.n_obj, "g": case.n_con}
    x, f, g = ([f"{letter}{k + 1}" for k in range(count)] for letter, count in counts.items())
    return x, f, g


def row_of(case: Case, x: Any) -> Row:
    return dict(zip(sum(names_of(case), []), [*x, *case.evaluate(x)]))


def live(case: Case, seed: Optional[int]) -> list[Row]:
    rows = []
    with mo.Optimizer(case.bounds, case.n_obj, n_con=case.n_con, preset="surrogate", seed=seed) as optimizer:
        for _ in range(EVALUATIONS):
            batch = optimizer.ask(1)
            rows.append(row_of(case, batch.points[0]))
            optimizer.tell(batch.ids[0], rows[-1])
    return rows


def rebuilt(case: Case, seed: Optional[int]) -> list[Row]:
    rows: list[Row] = []
    for _ in range(EVALUATIONS):
        with mo.Optimizer(case.bounds, case.n_obj, n_con=case.n_con, preset="surrogate", seed=seed) as optimizer:
            optimizer.add(rows)
            rows.append(row_of(case, optimizer.ask(1).points[0]))
    return rows


def suggest(case: Case, rows: list[Row], seed: Optional[int]) -> tuple[list[list[float]], float]:
    """The next designs, and the seconds that the command took."""
    x, f, g = names_of(case)
    lines = ["[variables]"]
    for name, bound in zip(x, case.bounds):
        is_integer = str(isinstance(bound, mo.Integer)).lower()
        lines.append(f"{name} = {{ min = {bound.lower}, max = {bound.upper}, integer = {is_integer} }}")
    lines += ["[objectives]", *(f'{name} = "minimize"' for name in f)]
    lines += ["[constraints]", *(f"{name} = {{ max = 0 }}" for name in g)]
    sheet = "\n".join(",".join(map(str, cells)) for cells in [x + f + g, *(row.values() for row in rows)])
    with tempfile.TemporaryDirectory() as folder:
        problem = Path(folder, "problem.toml")
        problem.write_text("\n".join(lines))
        words = [sys.argv[1], "suggest", str(problem), "-", "--count", str(BATCH)]
        began = time.perf_counter()
        seeding = [] if seed is None else ["--seed", str(seed)]
        done = subprocess.run(words + seeding, input=sheet, capture_output=True, text=True, check=True)
    designs = [[float(row[name]) for name in x] for row in csv.DictReader(io.StringIO(done.stdout))]
    return designs, time.perf_counter() - began


def suggested(case: Case, seed: Optional[int]) -> list[Row]:
    rows: list[Row] = []
    while len(rows) < EVALUATIONS:
        for design in suggest(case, rows, seed)[0]:
            x = [int(value) if isinstance(bound, mo.Integer) else value for value, bound in zip(design, case.bounds)]
            rows.append(row_of(case, x))
    return rows


def feasible_objectives(case: Case, rows: list[Row]) -> Any:
    _, f, g = names_of(case)
    return np.array([[row[name] for name in f] for row in rows if all(row[name] <= 0 for name in g)]).reshape(
        -1, len(f)
    )


def scorer(case: Case) -> Callable[[list[Row]], float]:
    best = mo.minimize(lambda x: row_of(case, x), case.bounds, case.n_obj, n_con=case.n_con, evals=100_000, seed=0).F
    reference = best.max(axis=0) + 0.1 * np.ptp(best, axis=0)
    return lambda rows: mo.volume_share(feasible_objectives(case, rows), best, reference)


def print_quality() -> None:
    scorers = {name: scorer(case) for name, case in DESIGNS.items()}
    print("| Loop | With a fixed seed | With none |\n|---|---|---|")
    loops = {"One live optimiser": live, "A new one for each point": rebuilt, f"`suggest --count {BATCH}`": suggested}
    for title, loop in loops.items():
        means = [
            np.mean([np.median([scorers[name](loop(case, seed)) for seed in seeds]) for name, case in DESIGNS.items()])
            for seeds in (SEEDS, [None] * len(SEEDS))
        ]
        print(f"| {title} |", *(f"{mean:.3f} |" for mean in means), flush=True)


def print_times() -> None:
    problem = mo.Builtin("dtlz2", n_obj=3, n_var=10)
    case = Case([mo.Real(0, 1)] * 10, 3, 0, lambda x: list(problem(x)))
    print("| Rows of 10 variables and 3 objectives | Seconds |\n|---|---|")
    for count in (200, 2000):
        rows = [row_of(case, x) for x in np.random.default_rng(1).random((count, 10)).tolist()]
        print(f"| {count} | {statistics.median(suggest(case, rows, seed)[1] for seed in SEEDS):.2f} |")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print_times()
    print_quality()
