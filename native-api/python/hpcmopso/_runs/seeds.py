"""A seed for each evaluation, and which functions are given one."""
from __future__ import annotations

import inspect
from typing import Any, Callable

import numpy as np

from .._binding.arguments import Ids, address
from .._binding.library import library


def seeds_of(run_seed: int, ids: Ids) -> Ids:
    seeds = np.empty(len(ids), np.int64)
    library().call("seeds", run_seed, len(ids), ids.tobytes(), address(seeds))
    return seeds


def takes_seed(fun: Callable[..., Any]) -> bool:
    """Whether it has a parameter `seed` after the point. One that the user has given a value is left alone."""
    try:
        parameters = list(inspect.signature(fun).parameters.values())[1:]
    except (TypeError, ValueError):
        return False
    return any(own.name == "seed" and (own.default is own.empty or own.default is None) for own in parameters)
