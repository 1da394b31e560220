"""Stands in for the laboratory: fills in the blank rows of a sheet. Usage: python3 measure.py SHEET."""
import csv
import math
import sys


def measured(recipe: dict[str, str]) -> dict[str, str]:
    """An invented chemistry. Zinc pigment blisters in a hot oven."""
    resin, hardener, oven = (float(recipe[name]) for name in ("resin", "hardener", "oven"))
    if recipe["pigment"] == "zinc" and oven > 125:
        return {"status": "failed"}
    cure = (1 - math.exp(-6 * hardener / resin)) * (1 - math.exp((50 - oven) / 30))
    hardness = 100 * cure * math.sqrt(resin / 80) + (4 if recipe["pigment"] == "zinc" else 0)
    flexibility = 12 * (1 - 0.7 * cure**2) * math.sqrt(resin / 60) - max(0, oven - 115) / 10
    return {"hardness": f"{hardness:.1f}", "flexibility": f"{flexibility:.2f}"}


def main(path: str) -> None:
    with open(path, newline="") as sheet:
        rows = list(csv.DictReader(sheet))
    for row in rows:
        if not row["hardness"] and not row["status"]:
            row.update(measured(row))
    with open(path, "w", newline="") as sheet:
        writer = csv.DictWriter(sheet, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


if __name__ == "__main__":
    main(sys.argv[1])
