"""Meshes a plate with a straight top edge, from its heights at the wall, in the middle and at the tip."""
import sys

LENGTH = 200
# Quadratic elements, so the grid of nodes has twice as many steps.
ALONG, DOWN = 16, 4


def node(column: int, row: int) -> int:
    return 100 * (row + 1) + column


def height_at(share: float, root: float, middle: float, tip: float) -> float:
    return middle + abs(2 * share - 1) * ((root if share < 0.5 else tip) - middle)


def lines(heights: list[float]) -> list[str]:
    deck = ["*NODE, NSET=ALL"]
    for column in range(ALONG + 1):
        x, height = LENGTH * column / ALONG, height_at(column / ALONG, *heights)
        rows = range(0, DOWN + 1, 2 if column % 2 else 1)
        deck += [f"{node(column, row)}, {x}, {-height * row / DOWN:.8f}" for row in rows]

    deck.append("*ELEMENT, TYPE=CPS8, ELSET=PLATE")
    corners_then_sides = [(0, 2), (2, 2), (2, 0), (0, 0), (1, 2), (2, 1), (1, 0), (0, 1)]
    for column in range(0, ALONG, 2):
        for row in range(0, DOWN, 2):
            nodes = [node(column + right, row + down) for right, down in corners_then_sides]
            deck.append(", ".join(map(str, [node(column, row), *nodes])))

    deck += ["*NSET, NSET=WALL", *(str(node(0, row)) for row in range(DOWN + 1))]
    return [*deck, "*NSET, NSET=TIP", str(node(ALONG, DOWN // 2))]


if __name__ == "__main__":
    with open("mesh.inp", "w") as mesh:
        print(*lines([float(word) for word in sys.argv[1:]]), sep="\n", file=mesh)
