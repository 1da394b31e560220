"""The two-bar truss of Deb, Pratap and Moitra (2000): carry 100 kN with little material and little stress."""
from math import sqrt

import hpcmopso as mo


def truss(design: dict[str, float]) -> tuple[list[float], list[float]]:
    height = design["height"]
    long_bar, short_bar = sqrt(16 + height * height), sqrt(1 + height * height)
    volume = design["long_area"] * long_bar + design["short_area"] * short_bar
    stress = max(20 * long_bar / (height * design["long_area"]), 80 * short_bar / (height * design["short_area"]))
    return [volume, stress], [stress]


if __name__ == "__main__":
    bounds = {"long_area": (1e-5, 0.01), "short_area": (1e-5, 0.01), "height": (1, 3)}
    result = mo.minimize(truss, bounds, n_obj=2, constraints=[(None, 1e5)], evals=5000, seed=1)
    volume, stress = result.F[result.F[:, 0].argmin()]
    print(f"{len(result)} designs; the lightest has volume {volume:.5f} m^3 at {stress:.0f} kPa")
