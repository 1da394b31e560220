"""Checks an installed wheel on any system: its library against the golden points, and its binary with a solver."""
import hashlib
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import hpcmopso as mo

GOLDEN = Path(__file__).resolve().parents[1] / "tests" / "fixtures" / "golden-points.txt"
BUDGETS = {"default": 3000, "paper": 3000, "paper-literal": 3000, "surrogate": 100}
SOLVER = "import sys\nfor line in sys.stdin: print(float(line) ** 2, (float(line) - 2) ** 2, flush=True)"
TABLES = '[variables]\nx = { min = -10, max = 10 }\n[objectives]\nf = "minimize"\ng = "minimize"\n'


def check_points(preset: str, evals: int) -> None:
    problem = mo.Builtin("dtlz2")
    optimizer = mo.Optimizer(problem.bounds, n_obj=3, preset=preset, seed=2005, evals=evals)
    points = hashlib.sha256()
    while batch := optimizer.ask():
        points.update(batch.X.tobytes())
        optimizer.tell(batch.ids, problem(batch.X))
    if f"{preset} prob shr dtlz2 {points.hexdigest()[:16]}" not in GOLDEN.read_text():
        sys.exit(f"The preset {preset} does not give its golden points here.")


def check_solver(folder: Path) -> None:
    (folder / "solver.py").write_text(SOLVER)
    (folder / "problem.toml").write_text(f"command = {json.dumps([sys.executable, 'solver.py'])}\n{TABLES}")
    for words in ("run problem.toml --evals 40 --workers 2 --out run", "resume run --evals 80"):
        subprocess.run([sys.executable, "-m", "hpcmopso", *words.split()], cwd=folder, check=True)
    result = mo.load(folder / "run")
    if (result.evaluations, result.failures) != (80, 0):
        sys.exit(f"The solver's run went wrong: {result.message}")


def main() -> None:
    for preset, evals in BUDGETS.items():
        check_points(preset, evals)
    with tempfile.TemporaryDirectory() as folder:
        check_solver(Path(folder))
    print("All is well:", mo.info())


if __name__ == "__main__":
    main()
