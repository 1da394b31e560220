"""Staffs a walk-in clinic by simulation, for cost against patients turned away. Usage: staff.py [EVALUATIONS]."""
import heapq
import sys
from typing import Any

import hpcmopso as mo
import numpy as np

PATIENTS = 300
MINUTES_BETWEEN_ARRIVALS = 4
FRESH_DAYS = 400
SPACE = {"nurses": mo.Integer(1, 10), "chairs": mo.Integer(0, 20), "minutes_each": mo.Real(12, 25)}


def simulate(p: dict[str, Any], seed: int) -> dict[str, float]:
    """Patients come at random, and leave if every chair is taken. Quicker treatment needs dearer equipment."""
    random = np.random.default_rng(seed)
    arrivals = random.exponential(MINUTES_BETWEEN_ARRIVALS, PATIENTS).cumsum()
    treatments = random.exponential(p["minutes_each"], PATIENTS)
    free_at = [0.0] * p["nurses"]
    called_at: list[float] = []
    waits = []
    for now, minutes in zip(arrivals.tolist(), treatments.tolist()):
        called_at = [time for time in called_at if time > now]
        if free_at[0] <= now or len(called_at) < p["chairs"]:
            start = max(now, free_at[0])
            heapq.heapreplace(free_at, start + minutes)
            called_at.append(start)
            waits.append(start - now)
    cost = p["nurses"] * (40 + 6000 / p["minutes_each"] ** 2) + 2 * p["chairs"]
    return {"cost": cost, "lost": 100 * (1 - len(waits) / PATIENTS), "wait": sum(waits) / len(waits)}


if __name__ == "__main__":
    evals = int(sys.argv[1]) if len(sys.argv) > 1 else 3000
    limits = {"wait": (None, 10)}
    r = mo.minimize(
        simulate, SPACE, objective_names=["cost", "lost"], constraints=limits, noisy=True, evals=evals, seed=1
    )
    design = r.pick(limits={"lost": (None, 10), "feasible_chance": (0.9, None)})
    assert design.f_error is not None and design.g_error is not None
    print(
        design.x, f"costs {design.f[0]:.0f} an hour, and keeps the limit with a chance of {design.feasible_chance:.0%}"
    )

    # The run's seeds are below 2**31, so these days are new.
    days = [simulate(design.x, 2**31 + day) for day in range(FRESH_DAYS)]
    for name, value, error in (("lost", design.f[1], design.f_error[1]), ("wait", design.g[0], design.g_error[0])):
        fresh = np.array([day[name] for day in days])
        its_error = fresh.std() / FRESH_DAYS**0.5
        print(f"{name}: reported {value:.2f} ± {error:.2f}, on fresh days {fresh.mean():.2f} ± {its_error:.2f}")
