"""Checks the variables that a user gives, and declares them to the library."""
from __future__ import annotations

import ctypes
import dataclasses
import math
from typing import Any, Mapping, Union

import numpy as np

from .._binding.arguments import real, text, texts, whole
from .._binding.library import Handle
from .candidates import Candidates
from .variables import Choice, Integer, Permutation, Real, Subset

Variable = Union[Real, Integer, Choice, Permutation, Subset, Candidates]
KINDS = (Real, Integer, Choice, Permutation, Subset, Candidates)
MOST_VARIABLES, _MOST_VALUES = 100_000, 1_000_000


def checked(name: str, bound: Any) -> Variable:
    if isinstance(bound, Permutation):
        return Permutation(whole(f"the size of the permutation '{name}'", bound.size, 1, MOST_VARIABLES), bound.when)
    if isinstance(bound, (Real, Integer, Choice)) and bound.shape is not None:
        return dataclasses.replace(bound, shape=_checked_shape(name, bound.shape))
    if isinstance(bound, Subset) and not 0 < len(bound.labels) <= MOST_VARIABLES:
        raise ValueError(f"the subset '{name}' must have from 1 to {MOST_VARIABLES} labels")
    if isinstance(bound, KINDS):
        return bound
    try:
        lower, upper = bound
    except (TypeError, ValueError):
        raise TypeError(
            f"variable '{name}' must be (lower, upper), Real, Integer, Choice, Permutation, Subset or Candidates, "
            f"but is {bound!r:.200}"
        ) from None
    return Real(lower, upper)


def shape_of(variable: Variable) -> tuple[int, ...]:
    """How the columns of a checked variable are indexed. It is empty for a single one."""
    if isinstance(variable, Permutation):
        return (variable.size,)
    if isinstance(variable, Subset):
        return (len(variable.labels),)
    return getattr(variable, "shape", None) or ()


def suffixes(variable: Variable) -> list[str]:
    """What each of its columns adds to its name."""
    if isinstance(variable, Subset):
        return [f"[{label}]" for label in stored_labels(variable)]
    shape = shape_of(variable)
    return [f"[{','.join(map(str, index))}]" for index in np.ndindex(*shape)] if shape else [""]


def stored_labels(variable: Choice | Subset | Candidates) -> list[str]:
    """Other objects may print differently in the next process, which would make a checkpoint look foreign."""
    # A choice's stored labels are as in every release, which did not know NumPy's integers.
    plain = (str, int, float) if isinstance(variable, Choice) else (str, int, float, np.integer)
    return [str(label) if isinstance(label, plain) else f"#{i}" for i, label in enumerate(variable.labels)]


def declare(problem: Handle, name: str, variable: Variable, columns: Mapping[str, Variable]) -> None:
    """`columns` has all the problem's variables, by the names of their columns."""
    if isinstance(variable, Permutation):
        problem.call("problem_add_permutation", text(name), variable.size)
    elif isinstance(variable, (Real, Integer)):
        _declare_number(problem, name, variable)
    else:
        _declare_labels(problem, name, variable)
    if shape := getattr(variable, "shape", None):
        problem.call("problem_make_array", text(name), (ctypes.c_size_t * len(shape))(*shape), len(shape))
    if not isinstance(variable.when, (Mapping, type(None))):
        raise TypeError(
            f"variable '{name}': when must be a dict such as {{'section': ['tube']}}, but is {variable.when!r}"
        )
    for parent, values in (variable.when or {}).items():
        listed = _condition_values(name, columns.get(parent), values)
        problem.call("problem_add_condition", text(name), text(str(parent)), texts(listed), len(listed))


def _checked_shape(name: str, shape: Any) -> tuple[int, ...]:
    lengths = tuple(
        whole(f"the shape of '{name}'", n, 1, MOST_VARIABLES) for n in (shape if np.iterable(shape) else [shape])
    )
    whole(f"the number of entries of '{name}'", math.prod(lengths), 1, MOST_VARIABLES)
    return lengths


def _declare_number(problem: Handle, name: str, variable: Real | Integer) -> None:
    limits = [real(f"a bound of variable '{name}'", value) for value in (variable.lower, variable.upper)]
    integer = isinstance(variable, Integer)
    if variable.step is not None and variable.log:
        raise ValueError(
            f"variable '{name}' cannot have both a step and a log scale; list its values as an ordered Choice"
        )
    if not isinstance(variable.log, (bool, np.bool_)) and variable.log not in (None, 0, 1):
        raise TypeError(
            f"variable '{name}': log must be True or False, but is {variable.log!r}; name a step with step="
        )
    if variable.step is not None:
        kind = "stepped_integer" if integer else "stepped"
        limits.append(real(f"the step of variable '{name}'", variable.step))
    elif variable.log:
        kind = "log_integer" if integer else "log"
    else:
        kind = "integer" if integer else "real"
    problem.call(f"problem_add_{kind}", text(name), *limits)


def _declare_labels(problem: Handle, name: str, variable: Choice | Subset | Candidates) -> None:
    labels = (texts(stored_labels(variable)), len(variable.labels))
    if isinstance(variable, Candidates):
        problem.call("problem_add_candidates", text(name), variable.native(), *labels)
    elif isinstance(variable, Subset):
        problem.call("problem_add_subset", text(name), *labels, *_sizes(name, variable))
    else:
        problem.call(f"problem_add_{'ordered_choice' if variable.ordered else 'choice'}", text(name), *labels)


def _sizes(name: str, subset: Subset) -> list[int]:
    size: Any = (0, len(subset.labels)) if subset.size is None else subset.size
    ends = list(size) if isinstance(size, (tuple, list, np.ndarray)) else [size, size]
    if len(ends) != 2:
        raise TypeError(f"the size of the subset '{name}' must be a number or (least, most), but is {size!r}")
    return [whole(f"the size of the subset '{name}'", end, 0, len(subset.labels)) for end in ends]


def _condition_values(name: str, parent: Variable | None, given: Any) -> list[str]:
    """As the library spells them. It also judges the parent and the values."""
    is_list = np.iterable(given) and not isinstance(given, (str, bytes))
    is_label = isinstance(parent, Choice) and isinstance(given, tuple) and given in parent.labels
    if is_list and hasattr(given, "__len__"):
        whole(f"variable '{name}': the number of values in a condition", len(given), 1, _MOST_VALUES)
    values = list(given) if is_list and not is_label else [given]
    if isinstance(parent, (Choice, Candidates)):
        stored = stored_labels(parent)
        spellings = [stored[parent.labels.index(own)] if own in parent.labels else str(own) for own in values]
    else:
        spellings = [str(int(own) if isinstance(own, (bool, np.bool_)) else own) for own in values]

    # A set has another order in each process.
    return sorted(spellings) if isinstance(given, (set, frozenset)) else spellings
