"""Small engineering designs from the literature. None of them was used in choosing the surrogate's constants."""
import math

import hpcmopso as mo
from suite import CASES, Case, Values


def four_bar_truss(x: Values) -> Values:
    """Stadler and Dauer (1992): volume against displacement."""
    root = math.sqrt(2)
    volume = 200 * (2 * x[0] + root * x[1] + math.sqrt(x[2]) + x[3])
    return [volume, 0.01 * (2 / x[0] + 2 * root / x[1] - 2 * root / x[2] + 2 / x[3])]


def disc_brake(x: Values) -> Values:
    """Osyczka and Kundu (1995): mass against stopping time."""
    inner, outer, force, surfaces = x
    squares, cubes = max(outer**2 - inner**2, 1), max(outer**3 - inner**3, 1)
    return [
        4.9e-5 * squares * (surfaces - 1),
        9.82e6 * squares / (force * surfaces * cubes),
        20 - (outer - inner),
        2.5 * (surfaces + 1) - 30,
        force / (3.14 * squares) - 0.4,
        2.22e-3 * force * cubes / squares**2 - 1,
        900 - 2.66e-2 * force * surfaces * cubes / squares,
    ]


def i_beam(x: Values) -> Values:
    """Osyczka (1985): area against deflection, under a bending stress."""
    height, width, web, flange = x
    inside = height - 2 * flange
    strong = web * inside**3 + 2 * width * flange * (4 * flange**2 + 3 * height * inside)
    weak = inside * web**3 + 2 * flange * width**3
    return [2 * width * flange + web * inside, 60_000 / strong, 180_000 * height / strong + 15_000 * width / weak - 16]


def coil_spring(x: Values) -> Values:
    """After Deb, Pratap and Moitra (2000): volume against stress."""
    coils, wire, diameter = x
    index = max(diameter / wire, 1.01)
    wahl = (4 * index - 1) / (4 * index - 4) + 0.615 / index
    stress = 8 * wahl * 1000 * diameter / (math.pi * wire**3)
    stiffness = 11.5e6 * wire**4 / (8 * coils * diameter**3)
    volume = math.pi**2 * wire**2 * diameter * (coils + 2) / 4
    length = 1000 / stiffness + 1.05 * (coils + 2) * wire
    return [
        volume,
        stress,
        length - 14,
        wire + diameter - 3,
        3 - index,
        1.25 - 700 / stiffness,
        stress - 189_000,
        volume - 30,
    ]


def stepped_cantilever(x: Values) -> Values:
    """Five segments, each with a width and a height: volume against the tip's deflection, under a stress limit."""
    segments = list(enumerate(zip(x[:5], x[5:])))
    deflection = sum(((5 - k) ** 3 - (4 - k) ** 3) * 1e4 / (width * height**3) for k, (width, height) in segments)
    stress = max(3e7 * (5 - k) / (width * height**2) for k, (width, height) in segments)
    return [100 * sum(width * height for _, (width, height) in segments), deflection, stress - 30_000]


DESIGNS = {
    "four-bar truss": Case([mo.Real(low, 3) for low in (1, 2**0.5, 2**0.5, 1)], 2, 0, four_bar_truss),
    "disc brake": Case([mo.Real(55, 80), mo.Real(75, 110), mo.Real(1000, 3000), mo.Integer(2, 20)], 2, 5, disc_brake),
    "I-beam": Case([mo.Real(10.5, 80), mo.Real(10, 50), mo.Real(0.9, 5), mo.Real(0.9, 5)], 2, 1, i_beam),
    "coil spring": Case([mo.Integer(1, 32), mo.Real(0.2, 0.5), mo.Real(0.6, 3)], 2, 6, coil_spring),
    "stepped cantilever": Case([mo.Real(1, 5)] * 5 + [mo.Real(30, 65)] * 5, 2, 1, stepped_cantilever),
    "gear train": CASES["gear-train"](),
    "pressure vessel": CASES["pressure-vessel"](),
}
