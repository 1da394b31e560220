"""Each contender spends a budget on a function that records what it is asked."""
import ctypes
import functools
import random
from typing import Any, Callable, Sequence

import hpcmopso as mo
from deap import base, tools
from suite import Case, Values, bridge

Watched = Callable[[Sequence[Any]], Values]
POPULATION, CROSSOVER, SPREAD = 100, 0.9, 20.0


def ours(preset: str, case: Case, evaluate: Watched, evals: int, seed: int) -> None:
    def fun(x: Sequence[Any]) -> Any:
        values = evaluate(x)
        return (values[: case.n_obj], values[case.n_obj :]) if case.n_con else values

    mo.minimize(
        fun, case.bounds, n_obj=case.n_obj, n_con=case.n_con, evals=evals, seed=seed, preset=preset, history=False
    )


def pagmo(algorithm: str, case: Case, evaluate: Watched, evals: int, seed: int) -> None:
    """pagmo's multi-objective algorithms take no constraints, so they sit those problems out."""

    def fitness(x: Any, f: Any) -> None:
        for d, value in enumerate(evaluate(x[: len(case.bounds)])):
            f[d] = value

    if case.pagmo and not case.n_con:
        numbers = ctypes.POINTER(ctypes.c_double)
        bridge().solve(case.pagmo, algorithm.encode(), ctypes.CFUNCTYPE(None, numbers, numbers)(fitness), evals, seed)


def deap_nsga2(case: Case, evaluate: Watched, evals: int, seed: int, size: int = POPULATION) -> None:
    """DEAP's operators with the settings of its NSGA-II example.

    Integers are rounded, and the smaller violation wins.
    """
    random.seed(seed)
    whole = [isinstance(bound, mo.Integer) for bound in case.bounds]
    low = [bound.lower - 0.499 * rounded for bound, rounded in zip(case.bounds, whole)]
    high = [bound.upper + 0.499 * rounded for bound, rounded in zip(case.bounds, whole)]
    fitness = type("Fitness", (base.Fitness,), {"weights": (-1.0,) * case.n_obj})
    individual = type("Individual", (list,), {})

    def scored(genes: list[float]) -> Any:
        values = evaluate([round(gene) if rounded else gene for gene, rounded in zip(genes, whole)])
        violation = sum(max(0.0, g) for g in values[case.n_obj :])
        one = individual(genes)
        one.fitness = fitness([1e9 * (1 + violation)] * case.n_obj if violation else values[: case.n_obj])
        return one

    population = tools.selNSGA2([scored(list(map(random.uniform, low, high))) for _ in range(size)], size)
    for _ in range(evals // size - 1):
        children = [list(parent) for parent in tools.selTournamentDCD(population, size)]
        for a, b in zip(children[::2], children[1::2]):
            if random.random() < CROSSOVER:
                tools.cxSimulatedBinaryBounded(a, b, SPREAD, low, high)
        mutated = [tools.mutPolynomialBounded(child, SPREAD, low, high, 1 / len(low))[0] for child in children]
        population = tools.selNSGA2(population + list(map(scored, mutated)), size, nd="log")


CONTENDERS: dict[str, Callable[[Case, Watched, int, int], None]] = {
    "default": functools.partial(ours, "default"),
    "paper": functools.partial(ours, "paper"),
    "DEAP NSGA-II": deap_nsga2,
    "pagmo NSGA-II": functools.partial(pagmo, "nsga2"),
    "pagmo MOEA/D": functools.partial(pagmo, "moead"),
    "pagmo NSPSO": functools.partial(pagmo, "nspso"),
}
