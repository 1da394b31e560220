"""Reading stored runs."""
from __future__ import annotations

import dataclasses
import json
import os
import warnings
from typing import Any

import numpy as np

from .._binding.errors import RunWarning
from .._binding.library import Handle
from .._binding.names import are_numbered
from .._binding.paths import PathLike, checkpoint_path
from .._problems.candidates import Candidates
from .._problems.declarations import Variable
from .._problems.problem import Problem
from .._problems.space import ROW
from .._problems.variables import Choice, Integer, Permutation, Real, Subset
from .result import Result, read_result


def load(path: PathLike) -> Result:
    """The front so far of a checkpoint or a run folder, with every evaluation in `history`.

    It takes no lock, so the run may be live. `history` is None for a run that has kept none. The labels of a choice
    are stored as text, and come back as numbers or truth values if they all spell such.
    """
    return _read(Handle("result", _existing(path), maker="load"))


def stored_settings(result: Result) -> dict[str, Any]:
    """Of a result that was loaded."""
    assert result._native is not None
    return dict(json.loads(result._native.handle.text("result_describe"))["settings"])


def recover(path: PathLike) -> Result:
    """Rebuilds a damaged run from every evaluation that is intact, and loads it. The old files are kept beside it."""
    handle = Handle("result", _existing(path), maker="load_recovered")
    warnings.warn(handle.text("result_notices"), RunWarning, stacklevel=2)
    return _read(handle)


def _existing(path: PathLike) -> bytes:
    checkpoint = checkpoint_path(path)
    if not os.path.exists(checkpoint) and not os.path.exists(checkpoint + b".journal"):
        raise FileNotFoundError(f"there is no checkpoint or run at {os.fsdecode(path)!r}")
    return checkpoint


def _read(handle: Handle) -> Result:
    description = json.loads(handle.text("result_describe"))
    problem = _problem(description)
    result = read_result(handle, problem, description["settings"]["seed"])
    return dataclasses.replace(result, history=result.history)


def _problem(description: dict[str, Any]) -> Problem:
    variables: dict[str, Variable] = {}
    for entry in description["variables"]:
        name = entry.get("of", entry["name"])
        variables[name] = variables.get(name) or _variable(entry)
    limits = {
        entry["name"]: (float(entry["min"]), float(entry["max"]), entry["tolerance"])
        for entry in description["constraints"]
    }
    return Problem(
        _bounds(variables),
        n_obj=None,
        n_con=None,
        constraints=limits,
        tolerance=None,
        maximize=[entry["sense"] == "maximize" for entry in description["objectives"]],
        objective_names=[entry["name"] for entry in description["objectives"]],
    )


def _bounds(variables: dict[str, Variable]) -> Any:
    """As they were most likely given."""
    first = next(iter(variables.values()))
    if list(variables) == [ROW] and isinstance(first, Candidates):
        return first
    if list(variables) == ["x1"] and (isinstance(first, Subset) or getattr(first, "shape", None)):
        return first
    return list(variables.values()) if are_numbered("x", list(variables)) else variables


def _variable(entry: dict[str, Any]) -> Variable:
    """From the entry of its first column."""
    when = {condition["parent"]: condition["values"] for condition in entry.get("when", ())} or None
    shape = entry.get("shape")
    if "table" in entry:
        return _candidates(entry, when)
    if entry["kind"] == "choice":
        return Choice(_labels(entry["choices"]), entry.get("ordered", False), shape, when)
    if entry["kind"] == "subset":
        return Subset(_labels(entry["labels"]), tuple(entry["size"]), when)
    if entry["kind"] == "permutation":
        return Permutation(entry["max"] + 1, when)
    if entry["kind"] == "integer":
        return Integer(entry["min"], entry["max"], entry.get("log", False), entry.get("step"), shape, when)
    return Real(entry["min"], entry["max"], entry["kind"] == "log", entry.get("step"), shape, when)


def _candidates(entry: dict[str, Any], when: dict[str, Any] | None) -> Candidates:
    columns = {own["name"]: own.get("texts") or np.array(own["numbers"], float) for own in entry["table"]}
    return Candidates(columns, when, index=_labels(entry["choices"]))


def _labels(texts: list[str]) -> list[Any]:
    values: list[Any] = [_value_of(label) for label in texts]
    return values if None not in values and len(set(values)) == len(values) else list(texts)


def _value_of(label: str) -> float | None:
    """The number or truth value that prints as this label, if there is one."""
    if label in ("True", "False"):
        return label == "True"
    for kind in (int, float):
        try:
            value: float = kind(label)
        except ValueError:
            continue
        if str(value) == label and value == value:
            return value
    return None
