"""Speed as the command line sees it: how busy workers are kept, what the journal costs, and how commands scale.

Usage: cli_costs.py BINARY
"""
import csv
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

BINARY = str(Path(sys.argv[1]).resolve())
WORKER = """import random, sys, time
for line in sys.stdin:
    time.sleep(random.uniform(0.01, 0.2) * float(sys.argv[1]))
    print(float(line) ** 2, (float(line) - 2) ** 2, flush=True)
"""
# A radius of 1 to 1.5 around a quarter circle: a few thousand of the rows are non-dominated.
TABLE = r"""BEGIN {
    srand(1); print "tag,a,b"
    for (i = 0; i < n; i++) {
        t = rand() * 1.5708; r = 1 + rand() / 2
        printf "r%d,%.9f,%.9f\n", i, r * cos(t), r * sin(t)
    }
}"""


def run(folder: Path, pace: int, *flags: str) -> tuple[float, float]:
    """The search's seconds, and the evaluations' total."""
    (folder / "worker.py").write_text(WORKER)
    (folder / "p.toml").write_text(
        f'command = ["{sys.executable}", "-S", "worker.py", "{pace}"]\nvariables.x = {{ min = -10, max = 10 }}\n'
        'objectives = { f = "minimize", g = "minimize" }\n'
    )
    subprocess.run(
        [BINARY, "run", "p.toml", "--out", "run", "--force", "--no-report", *flags],
        cwd=folder,
        check=True,
        capture_output=True,
    )
    with open(folder / "run/evaluations.csv") as table:
        return json.loads((folder / "run/summary.json").read_text())["search_seconds"], sum(
            float(row["duration"]) for row in csv.DictReader(table)
        )


def costs(folder: Path, *arguments: str) -> str:
    start = time.perf_counter()
    done = subprocess.run(
        ["/usr/bin/time", "-f", "%M", BINARY, *arguments], cwd=folder, check=True, capture_output=True, text=True
    )
    seconds = time.perf_counter() - start
    return f"{seconds:.2f} s, {int(done.stderr.split()[-1]) / 1024:.0f} MB"


def filter_costs(folder: Path, rows: int) -> str:
    with open(folder / "table.csv", "w") as table:
        subprocess.run(["awk", "-v", f"n={rows}", TABLE], stdout=table, check=True)
    return costs(folder, "filter", "table.csv")


def growth(folder: Path, rows: int) -> None:
    """Every row lies on a sphere in six objectives, and so is non-dominated."""
    for seed, name in enumerate(("a.csv", "b.csv")):
        points = np.abs(np.random.default_rng(seed).normal(size=(rows, 6)))
        np.savetxt(folder / name, points / np.linalg.norm(points, axis=1, keepdims=True), "%.9f", ",")
    run(folder, 0, "--evals", str(rows), "--preset", "paper")
    for command in ("pick a.csv", "measure a.csv --against b.csv", "status run"):
        print(f"{command}, {rows:,} rows: {costs(folder, *command.split())}")


with tempfile.TemporaryDirectory() as scratch:
    for mode in ("--async --swarm-size 5", "--async", ""):
        wall, busy = run(Path(scratch), 1, "--workers", "8", "--evals", "800", *mode.split())
        print(f"8 workers, 10 to 200 ms each, {mode or 'synchronous'}: busy {busy / wall / 8:.0%} of the time")
    for evals in (10_000, 100_000):
        wall, busy = run(Path(scratch), 0, "--evals", str(evals))
        print(
            f"{evals:,} journalled evaluations: {1e6 * (wall - busy) / evals:.0f} microseconds each outside the program"
        )
    for count in (1_000_000, 10_000_000):
        print(f"filter, {count:,} rows: {filter_costs(Path(scratch), count)}")
    for count in (20_000, 200_000):
        growth(Path(scratch), count)
