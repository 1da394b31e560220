"""The quality benchmark's problems. Only the two of WFG9 were used in choosing the default search's constants."""
import ctypes
import functools
import math
import os
from dataclasses import dataclass
from typing import Any, Callable, Optional, Sequence

import hpcmopso as mo

Values = Sequence[float]


@dataclass(frozen=True)
class Case:
    """`evaluate` returns the objectives and then the constraints, which hold when at most 0."""

    bounds: list[Any]
    n_obj: int
    n_con: int
    evaluate: Callable[[Sequence[Any]], Values]
    pagmo: Optional[ctypes.c_void_p] = None


@functools.cache
def bridge() -> ctypes.CDLL:
    library = ctypes.CDLL(os.environ["PAGMO_BRIDGE"])
    library.create.restype = ctypes.c_void_p
    return library


def from_pagmo(family: str, number: int, objectives: int = 2) -> Case:
    sizes = (ctypes.c_size_t * 3)()
    problem = ctypes.c_void_p(bridge().create(family.encode(), number, objectives, sizes))
    point, outputs = ctypes.c_double * sizes[0], ctypes.c_double * (sizes[1] + sizes[2])
    lower, upper = point(), point()
    bridge().bounds(problem, lower, upper)

    def evaluate(x: Values) -> Values:
        values = outputs()
        bridge().fitness(problem, point(*x), values)
        return list(values)

    return Case([mo.Real(*pair) for pair in zip(lower, upper)], sizes[1], sizes[2], evaluate, problem)


def gear_train(teeth: Values) -> Values:
    """Sandgren's gear train in its two-objective form: the error of the ratio against the largest gear."""
    error = abs(6.931 - teeth[2] * teeth[3] / (teeth[0] * teeth[1]))
    return [error, max(teeth), error / 6.931 - 0.5]


def pressure_vessel(x: Values) -> Values:
    """Sandgren's pressure vessel, with plates in sixteenths of an inch: cost against volume, here negated."""
    shell, head, radius, length = x[0] / 16, x[1] / 16, x[2], x[3]
    cost = (
        0.6224 * shell * radius * length
        + 1.7781 * head * radius**2
        + 3.1661 * shell**2 * length
        + 19.84 * shell**2 * radius
    )
    return [cost, -math.pi * radius**2 * (length + 4 * radius / 3), 0.0193 * radius - shell, 0.00954 * radius - head]


CASES: dict[str, Callable[[], Case]] = {
    **{
        f"wfg{n}-{m}obj": functools.partial(from_pagmo, "wfg", n, m)
        for n, m in ((1, 2), (2, 3), (3, 2), (5, 3), (9, 2), (9, 5))
    },
    **{f"uf{n}": functools.partial(from_pagmo, "uf", n) for n in (5, 6, 9, 10)},
    "dtlz6": functools.partial(from_pagmo, "dtlz", 6, 3),
    **{f"cf{n}": functools.partial(from_pagmo, "cf", n) for n in (1, 2, 4, 6)},
    "gear-train": lambda: Case([mo.Integer(12, 60)] * 4, 2, 1, gear_train),
    "pressure-vessel": lambda: Case(
        [mo.Integer(1, 99), mo.Integer(1, 99), mo.Real(10, 200), mo.Real(10, 240)], 2, 2, pressure_vessel
    ),
}
