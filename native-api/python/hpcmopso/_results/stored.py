"""Reading stored runs."""
from __future__ import annotations

import dataclasses
import json
import os
import warnings
from typing import Any

from .._binding.errors import RunWarning
from .._binding.library import Handle
from .._binding.names import are_numbered
from .._binding.paths import PathLike, checkpoint_path
from .._problems.problem import Problem
from .._problems.variables import Choice, Integer, Permutation, Real, Variable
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
    variables = {entry.get("of", entry["name"]): _variable(entry) for entry in description["variables"]}
    unnamed = are_numbered("x", list(variables))
    limits = {
        entry["name"]: (float(entry["min"]), float(entry["max"]), entry["tolerance"])
        for entry in description["constraints"]
    }
    return Problem(
        list(variables.values()) if unnamed else variables,
        n_obj=None,
        n_con=None,
        constraints=limits,
        tolerance=None,
        maximize=[entry["sense"] == "maximize" for entry in description["objectives"]],
        objective_names=[entry["name"] for entry in description["objectives"]],
    )


def _variable(entry: dict[str, Any]) -> Variable:
    if entry["kind"] == "choice":
        values = [_value_of(label) for label in entry["choices"]]
        all_values = None not in values and len(set(values)) == len(values)
        return Choice(values if all_values else entry["choices"], entry.get("ordered", False))
    if entry["kind"] == "permutation":
        return Permutation(entry["max"] + 1)
    if entry["kind"] == "integer":
        return Integer(entry["min"], entry["max"], entry.get("log", False), entry.get("step"))
    return Real(entry["min"], entry["max"], entry["kind"] == "log", entry.get("step"))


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
