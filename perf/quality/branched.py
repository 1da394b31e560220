"""Invented problems whose variables have conditions. Each parent is listed before its children."""
import math
from dataclasses import dataclass
from typing import Any, Callable

import hpcmopso as mo

Point = dict[str, Any]


@dataclass(frozen=True)
class Branched:
    space: dict[str, Any]
    evaluate: Callable[[Point], tuple[float, float]]


def share(**when: list[Any]) -> mo.Real:
    return mo.Real(0, 1, when=when or None)


def drive(p: Point) -> tuple[float, float]:
    """Cost and loss of a drive. Each kind is best over a part of the range of sizes, once it is tuned."""
    if p["kind"] == "belt":
        cost, loss = 1.0, 0.5 + (p["tension"] - 0.35) ** 2
    elif p["kind"] == "chain":
        cost, loss = 1.6, 0.3 + (p["pitch"] - 0.7) ** 2 + (p["slack"] - 0.2) ** 2
    else:
        misfit = sum((p[f"ratio{stage}"] - 0.9 / stage) ** 2 for stage in range(1, p["stages"] + 1))
        cost, loss = 1.5 + 0.5 * p["stages"], 0.25 / p["stages"] + misfit
    if p["oil"] == "pumped":
        cost, loss = cost + 0.3 + 0.4 * p["flow"], loss * (0.6 + (p["flow"] - 0.6) ** 2 + (p["cooling"] - 0.8) ** 2)
    return cost * (1 + p["size"]), loss / (1 + p["size"])


def treatment(p: Point) -> tuple[float, float]:
    """Cost and what is left in the water after up to six steps, each of which has a dose and a temperature."""
    cost, left = 0.0, 1.0
    for k in range(6):
        if p[f"step{k}"] == "on":
            fit = math.exp(-8 * (p[f"heat{k}"] - (0.15 + 0.14 * k)) ** 2)
            cost += 0.2 + 0.1 * k + p[f"dose{k}"]
            left *= 1 - (0.3 + 0.05 * k) * fit * math.sqrt(p[f"dose{k}"])
    return cost, left


def _steps() -> dict[str, Any]:
    space: dict[str, Any] = {}
    for k in range(6):
        dose = share(**{f"step{k}": ["on"]})
        space |= {f"step{k}": mo.Choice(["off", "on"]), f"dose{k}": dose, f"heat{k}": dose}
    return space


_DRIVE = {
    "size": share(),
    "kind": mo.Choice(["belt", "chain", "gears"]),
    "tension": share(kind=["belt"]),
    "pitch": share(kind=["chain"]),
    "slack": share(kind=["chain"]),
    "stages": mo.Integer(1, 4, when={"kind": ["gears"]}),
    **{f"ratio{stage}": share(stages=list(range(stage, 5))) for stage in range(1, 5)},
    "oil": mo.Choice(["splash", "pumped"]),
    "flow": share(oil=["pumped"]),
    "cooling": share(oil=["pumped"]),
}
BRANCHED = {"A drive of three kinds": Branched(_DRIVE, drive), "Six optional steps": Branched(_steps(), treatment)}
