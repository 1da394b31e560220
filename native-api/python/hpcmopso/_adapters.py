"""Problems written for pymoo or pygmo. Neither library is imported."""
from __future__ import annotations

import functools
import math
from typing import Any, Callable

import numpy as np

from ._variables import Choice, Integer, Real, Variable

Adapted = tuple[Callable[..., Any], Any, dict[str, Any]]


def adapt(problem: Any) -> Adapted | None:
    """The function, bounds and keywords of a foreign problem, or None if it is not one."""
    if hasattr(problem, "evaluate") and hasattr(problem, "n_var"):
        return _pymoo(problem)
    if hasattr(problem, "fitness") and hasattr(problem, "get_bounds"):
        return _pygmo(problem)
    return None


def _pymoo_variable(variable: Any) -> Variable:
    kinds = {kind.__name__ for kind in type(variable).__mro__}
    if "Binary" in kinds:
        return Choice([False, True])
    if "Choice" in kinds:
        return Choice(variable.options)
    return Integer(*variable.bounds) if "Integer" in kinds else Real(*variable.bounds)


def _pymoo(problem: Any) -> Adapted:
    """G <= 0 and H = 0. By default `evaluate` returns F, followed by G and H if there are any."""
    equalities = getattr(problem, "n_eq_constr", 0)
    inequalities = getattr(problem, "n_ieq_constr", getattr(problem, "n_constr", 0))
    named = getattr(problem, "vars", None)
    if named:
        bounds: Any = {name: _pymoo_variable(variable) for name, variable in named.items()}
    elif problem.xl is None or problem.xu is None:
        raise ValueError("the problem needs the bounds xl and xu")
    else:
        vtype = getattr(problem, "vtype", None) or getattr(problem, "type_var", None)
        kind = Integer if isinstance(vtype, type) and issubclass(vtype, (int, np.integer, np.bool_)) else Real
        bounds = [
            kind(*pair)
            for pair in zip(np.broadcast_to(problem.xl, problem.n_var), np.broadcast_to(problem.xu, problem.n_var))
        ]
    vectorized = not named and not getattr(problem, "elementwise", False)
    keywords = {
        "n_obj": problem.n_obj,
        "constraints": [(None, 0)] * inequalities + [(0, 0)] * equalities,
        "vectorized": vectorized,
    }
    return (
        functools.partial(_evaluate_pymoo, problem, bool(inequalities) + bool(equalities), vectorized),
        bounds,
        keywords,
    )


def _evaluate_pymoo(problem: Any, constraint_tables: int, vectorized: bool, x: Any) -> Any:
    """`evaluate` always gets a batch, which for named variables is a list of dicts."""
    X = x if vectorized else [x] if isinstance(x, dict) else x[None]
    answer = problem.evaluate(X)
    F, *others = answer if isinstance(answer, tuple) else (answer,)
    rows: Any = slice(None) if vectorized else 0
    if not constraint_tables:
        return np.asarray(F)[rows]
    return (
        np.asarray(F)[rows],
        np.hstack([np.reshape(table, (len(X), -1)) for table in others[:constraint_tables]])[rows],
    )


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
    return (
        functools.partial(_evaluate_pygmo, problem, n_obj, bool(limits)),
        bounds,
        {"n_obj": n_obj, "constraints": limits},
    )


def _evaluate_pygmo(problem: Any, n_obj: int, constrained: bool, x: Any) -> Any:
    values = problem.fitness(np.asarray(x, dtype=float))
    return (values[:n_obj], values[n_obj:]) if constrained else values
