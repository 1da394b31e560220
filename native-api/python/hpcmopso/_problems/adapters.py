"""Problems written for pymoo or pygmo. Neither library is imported."""
from __future__ import annotations

import functools
import inspect
import math
import sys
from typing import Any, Callable

import numpy as np

from .declarations import Variable
from .variables import Boolean, Choice, Integer, Real

Adapted = tuple[Callable[..., Any], Any, dict[str, Any]]


def adapt(problem: Any) -> Adapted | None:
    """The function, bounds and keywords of a foreign problem, or None if it is not one."""
    if hasattr(problem, "evaluate") and hasattr(problem, "n_var"):
        return _pymoo(problem)
    if hasattr(problem, "fitness") and hasattr(problem, "get_bounds"):
        return _pygmo(problem)
    if not callable(problem) and type(problem).__module__.startswith("pygmo") and "pygmo" in sys.modules:
        # pygmo's own test problems have no methods until they are wrapped.
        return _pygmo(sys.modules["pygmo"].problem(problem))
    return None


def _pymoo_variable(variable: Any) -> Variable:
    kinds = {kind.__name__ for kind in type(variable).__mro__}
    if "Binary" in kinds:
        return Choice([False, True])
    if "Choice" in kinds:
        return Choice(variable.options)
    return Integer(*variable.bounds) if "Integer" in kinds else Real(*variable.bounds)


def _pymoo_bounds(problem: Any) -> Any:
    if named := getattr(problem, "vars", None):
        return {name: _pymoo_variable(variable) for name, variable in named.items()}
    hint = getattr(problem, "vtype", None) or getattr(problem, "type_var", None)
    kind = {"b": Boolean, "i": Integer, "u": Integer}.get(_dtype_kind(hint), Real)
    lower, upper = getattr(problem, "xl", None), getattr(problem, "xu", None)
    if kind is Boolean:
        lower, upper = 0 if lower is None else lower, 1 if upper is None else upper
    if lower is None or upper is None:
        raise ValueError("the problem needs the bounds xl and xu")
    return [kind(*pair) for pair in zip(np.broadcast_to(lower, problem.n_var), np.broadcast_to(upper, problem.n_var))]


def _dtype_kind(hint: Any) -> str:
    try:
        return str(np.dtype(hint).kind)
    except TypeError:
        return "f"


def _pymoo(problem: Any) -> Adapted:
    """G <= 0 and H = 0. An elementwise problem goes point by point, unless it has a runner of its own for batches."""
    equalities = getattr(problem, "n_eq_constr", 0)
    inequalities = getattr(problem, "n_ieq_constr", getattr(problem, "n_constr", 0))
    elementwise = getattr(problem, "elementwise", False)
    runner = getattr(problem, "elementwise_runner", None)
    runs_in_parallel = elementwise and runner is not None and "looped" not in _name_of(runner).lower()
    vectorized = runs_in_parallel or not elementwise
    keywords = {
        "n_obj": problem.n_obj,
        "constraints": [(None, 0)] * inequalities + [(0, 0)] * equalities,
        "vectorized": vectorized,
        "runs_in_parallel": runs_in_parallel,
    }
    tables = ["F", *["G"] * bool(inequalities), *["H"] * bool(equalities)]
    evaluate = functools.partial(_evaluate_pymoo, problem, tables, _takes_keywords(problem.evaluate), vectorized)
    return evaluate, _pymoo_bounds(problem), keywords


def _name_of(runner: Any) -> str:
    return str(getattr(runner, "__name__", type(runner).__name__))


def _takes_keywords(evaluate: Callable[..., Any]) -> bool:
    try:
        inspect.signature(evaluate).bind(None, return_values_of=[], return_as_dictionary=True)
    except (TypeError, ValueError):
        return False
    return True


def _pymoo_batch(x: Any, vectorized: bool) -> Any:
    """Rows; or for named variables, an array that holds a dict for each point."""
    if not isinstance(x, dict):
        return x if vectorized else np.asarray(x)[None]
    rows = zip(*(column.tolist() for column in x.values())) if vectorized else [x.values()]
    return np.array([dict(zip(x, row)) for row in rows], object)


def _evaluate_pymoo(problem: Any, tables: list[str], takes_keywords: bool, vectorized: bool, x: Any) -> Any:
    X = _pymoo_batch(x, vectorized)
    keywords = {"return_values_of": ["F", "G", "H"], "return_as_dictionary": True} if takes_keywords else {}
    answer = problem.evaluate(X, **keywords)
    if not isinstance(answer, dict):
        answer = dict(zip(tables, answer if isinstance(answer, tuple) else (answer,)))
    rows: Any = slice(None) if vectorized else 0
    F = np.asarray(answer["F"])[rows]
    if len(tables) == 1:
        return F
    return F, np.hstack([np.reshape(answer[name], (len(X), -1)) for name in tables[1:]])[rows]


def _pygmo(problem: Any) -> Adapted:
    """`fitness` returns the objectives, then equalities (= 0), then inequalities (<= 0).

    Integer variables come last.
    """
    n_obj, equalities, inequalities, integers = (
        getattr(problem, f"get_{name}")() if hasattr(problem, f"get_{name}") else default
        for name, default in (("nobj", 1), ("nec", 0), ("nic", 0), ("nix", 0))
    )
    pairs = list(zip(*problem.get_bounds()))
    bounds = [Real(*pair) if k < len(pairs) - integers else Integer(*pair) for k, pair in enumerate(pairs)]
    limits: list[tuple[float, ...]] = [(0, 0)] * equalities + [(-math.inf, 0)] * inequalities
    for j, tolerance in enumerate(getattr(problem, "c_tol", ())):
        limits[j] += (tolerance,) if tolerance > 0 else ()
    batched = (
        problem.has_batch_fitness() if hasattr(problem, "has_batch_fitness") else hasattr(problem, "batch_fitness")
    )
    keywords = {"n_obj": n_obj, "constraints": limits, "vectorized": batched}
    return functools.partial(_evaluate_pygmo, problem, n_obj, bool(limits)), bounds, keywords


def _evaluate_pygmo(problem: Any, n_obj: int, constrained: bool, x: Any) -> Any:
    """`batch_fitness` takes the rows end to end, and gives them so."""
    X = np.asarray(x, dtype=float)
    values = (
        np.asarray(problem.fitness(X)) if X.ndim == 1 else np.reshape(problem.batch_fitness(X.ravel()), (len(X), -1))
    )
    return (values[..., :n_obj], values[..., n_obj:]) if constrained else values
