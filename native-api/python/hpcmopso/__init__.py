"""HpcMopso: a fast multi-objective particle swarm that keeps every non-dominated point and ignores the objectives'
units.

Start with `minimize`, or with `Optimizer` to evaluate points yourself.
"""
from ._archive import Archive
from ._builtin import Builtin
from ._errors import CheckpointError, EstimateWarning, EvaluationFailed, NoResultWarning, RunWarning
from ._fronts import (
    Estimate,
    additive_epsilon,
    distances,
    estimate_hypervolume,
    exclusive_volume,
    gd,
    hypervolume,
    igd,
    igd_plus,
    nondominated,
    pick,
    ranks,
    thin,
    volume_share,
)
from ._library import info
from ._minimize import minimize
from ._optimizer import Batch, Optimizer, Progress
from ._result import Design, History, Result
from ._run import State
from ._stored import load, recover
from ._variables import Choice, Integer, Permutation, Real

__all__ = [
    "Archive",
    "Batch",
    "Builtin",
    "CheckpointError",
    "Choice",
    "Design",
    "Estimate",
    "EstimateWarning",
    "EvaluationFailed",
    "History",
    "Integer",
    "NoResultWarning",
    "Optimizer",
    "Permutation",
    "Progress",
    "Real",
    "Result",
    "RunWarning",
    "State",
    "additive_epsilon",
    "distances",
    "estimate_hypervolume",
    "exclusive_volume",
    "gd",
    "hypervolume",
    "igd",
    "igd_plus",
    "info",
    "load",
    "minimize",
    "nondominated",
    "pick",
    "ranks",
    "recover",
    "thin",
    "volume_share",
]


def __getattr__(name: str) -> str:
    # Looked up on demand, so that importing the package starts no runtime.
    if name == "__version__":
        return info()["version"]
    raise AttributeError(f"module 'hpcmopso' has no attribute {name!r}")
