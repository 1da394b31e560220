"""A worker for the lines protocol: a line of variables in, a line of objectives and constraints out."""
import sys

# Density in kg/m³, Young's modulus and yield stress in Pa, and a price for each kg. Round figures, for illustration.
METALS = {
    "steel": (7850, 210e9, 350e6, 0.9),
    "aluminium": (2700, 70e9, 270e6, 3.5),
    "titanium": (4430, 114e9, 880e6, 25.0),
}
LENGTH, LOAD = 1.0, 5000.0

for line in sys.stdin:
    words = line.split()
    width, height = float(words[0]), float(words[1])
    density, modulus, strength, price = METALS[words[2]]
    mass = density * width * height * LENGTH
    stiffness = modulus * width * height**3 / (4 * LENGTH**3)
    stress = 6 * LOAD * LENGTH / (width * height**2)
    print(price * mass, mass, stiffness, strength / stress, height / width, flush=True)
