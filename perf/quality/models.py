"""Predictions beside scikit-learn's, the cost of a large model, and its factorisation beside NumPy's on one thread.

An error is the root mean square miss on fresh random designs, as a share of the output's standard deviation.
"""
import argparse
import os
import subprocess
import tempfile
import time
import warnings
from pathlib import Path

import hpcmopso as mo
import numpy as np
from designs import DESIGNS
from numpy.typing import NDArray
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import ConstantKernel, Matern
from suite import Case

Floats = NDArray[np.float64]
ROWS, FRESH, SEEDS = 100, 400, 3
LARGE_ROWS, LARGE_VARIABLES = 5000, 20


def random_designs(case: Case, count: int, rng: np.random.Generator) -> Floats:
    columns = [
        rng.integers(int(own.lower), int(own.upper) + 1, count)
        if isinstance(own, mo.Integer)
        else rng.uniform(own.lower, own.upper, count)
        for own in case.bounds
    ]
    return np.array(columns, float).T


def peer(x: Floats, y: Floats, fresh: Floats) -> Floats:
    """On the unit cube, which suits its first guess of the lengths."""
    least, span = x.min(axis=0), np.ptp(x, axis=0) + 1e-300
    kernel = ConstantKernel() * Matern(np.ones(x.shape[1]), nu=2.5)
    process = GaussianProcessRegressor(kernel, alpha=1e-8, normalize_y=True, n_restarts_optimizer=2, random_state=0)
    return np.array([process.fit((x - least) / span, own).predict((fresh - least) / span) for own in y.T]).T


def trial(case: Case, is_searched: bool, seed: int) -> list[float]:
    """The mean error of ours and of the peer, and the share of truths within two of our stated errors."""
    rng = np.random.default_rng(seed)
    result = mo.minimize(
        lambda x: (case.evaluate(x)[: case.n_obj], case.evaluate(x)[case.n_obj :]) if case.n_con else case.evaluate(x),
        case.bounds,
        case.n_obj,
        n_con=case.n_con,
        x0=None if is_searched else random_designs(case, ROWS, rng),
        evals=ROWS,
        preset="surrogate",
        seed=seed,
    )
    assert result.history is not None
    x, fresh = np.asarray(result.history.X, float), random_designs(case, FRESH, rng)
    y, truth = (np.array([case.evaluate(list(row)) for row in rows]) for rows in (x, fresh))
    ours = result.predict(fresh)
    values, errors = np.hstack([ours.F, ours.G]), np.hstack([ours.F_error, ours.G_error])
    misses = [
        np.sqrt(np.mean((guess - truth) ** 2, axis=0)) / truth.std(axis=0) for guess in (values, peer(x, y, fresh))
    ]
    return [*np.mean(misses, axis=1), np.mean(abs(values - truth) <= 2 * errors)]


def compare_accuracy() -> None:
    print(
        "| Rows | Our error | scikit-learn's | Designs where ours is less | Within two errors |\n|---|---|---|---|---|"
    )
    for label, is_searched in (("random", False), ("from `surrogate`", True)):
        found = np.array([[trial(case, is_searched, seed) for seed in range(SEEDS)] for case in DESIGNS.values()])
        ours, theirs, covered = found.mean(axis=1).T
        wins = f"{np.sum(ours < theirs)} of {len(ours)}"
        print(f"| {ROWS} {label} | {ours.mean():.3f} | {theirs.mean():.3f} | {wins} | {covered.mean():.0%} |")


def time_large_model(binary: str) -> None:
    x = np.random.default_rng(1).random((LARGE_ROWS, LARGE_VARIABLES))
    outputs = [np.sin(3 * x[:, 0]) * x[:, 1] + ((x[:, 2:] - 0.3) ** 2).sum(axis=1), np.exp(x[:, :5].prod(axis=1))]
    header = ",".join(f"x{k}" for k in range(LARGE_VARIABLES))
    with tempfile.TemporaryDirectory() as folder:
        rows, designs, costs = (Path(folder, name) for name in ("rows.csv", "designs.csv", "costs"))
        np.savetxt(rows, np.column_stack([x, *outputs]), delimiter=",", header=f"{header},a,b", comments="")
        np.savetxt(designs, x[:1], delimiter=",", header=header, comments="")
        timed = ["/usr/bin/time", "-f", "%e %U %M", "-o", str(costs)]
        subprocess.run([*timed, binary, "predict", rows, designs], check=True, capture_output=True)
        seconds, cpu, kilobytes = map(float, costs.read_text().split())
    print(f"\n{LARGE_ROWS} rows, two outputs: {seconds} s, {cpu} s of CPU time, {kilobytes / 1000:.0f} MB\n")


def compare_factoring(benchmarks: list[str]) -> None:
    assert os.environ["OPENBLAS_NUM_THREADS"] == "1"
    for size in (160, 1000, LARGE_ROWS):
        matrix, times = np.eye(size) + 1, []
        for _ in range(3):
            start = time.perf_counter()
            np.linalg.cholesky(matrix)
            times.append(time.perf_counter() - start)
        ours = float(subprocess.run([*benchmarks, "cholesky", str(size)], check=True, capture_output=True).stdout)
        theirs = min(times)
        print(f"Cholesky of {size}: ours {1000 * ours:.3g} ms, NumPy {1000 * theirs:.3g} ms, {ours / theirs:.2f} times")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("benchmarks", nargs=argparse.REMAINDER, help="the command that runs the .NET benchmarks")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore")
    time_large_model(arguments.binary)
    compare_factoring(arguments.benchmarks)
    compare_accuracy()
