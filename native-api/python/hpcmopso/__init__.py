"""HpcMopso: a fast multi-objective particle swarm that keeps every non-dominated point and ignores the objectives'
units.

Start with `minimize`, or with `Optimizer` to evaluate points yourself.
"""
import importlib
from typing import Any

from . import _moved  # noqa: F401
from ._binding import abi as _abi, cpu as _cpu  # noqa: F401
from ._binding.errors import CheckpointError, EstimateWarning, EvaluationFailed, NoResultWarning, RunWarning
from ._binding.library import info
from ._problems.builtin import Builtin
from ._problems.candidates import Candidates
from ._problems.variables import Choice, Integer, Permutation, Real, Subset
from ._results.archive import Archive
from ._results.comparison import report
from ._results.fronts import (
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
from ._results.history import History
from ._results.prediction import Prediction
from ._results.result import Design, Result
from ._results.stored import load, recover
from ._runs.minimize import minimize
from ._runs.optimizer import Batch, Optimizer, Progress
from ._runs.run import State

__all__ = [
    "Archive",
    "Batch",
    "Builtin",
    "Candidates",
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
    "Prediction",
    "Progress",
    "Real",
    "Result",
    "RunWarning",
    "State",
    "Subset",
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
    "report",
    "thin",
    "volume_share",
]


def __getattr__(name: str) -> Any:
    # Looked up on demand, so that importing the package starts no runtime, and needs neither of those two.
    if name in ("optuna", "openmdao"):
        return importlib.import_module(f".{name}", __name__)
    if name == "__version__":
        return info()["version"]
    raise AttributeError(f"module 'hpcmopso' has no attribute {name!r}")
