"""Problem files with steps and cases, whose programs are shell scripts that note each call."""
import collections
import json
from pathlib import Path

import pytest
from support import lines_of, records

HOME = '"$HPCMOPSO_PROBLEM_DIR"'
CASES = "[cases]\ncruise = { load = 1.0 }\ngust = { load = 2.5 }\n"
SOLVE = """awk '{ printf "f = %.17g\\ng = %.17g\\n", $2 * $1 * $1, ($1 - 2) ^ 2 }' deck"""


def step(script, more=""):
    return f"[[steps]]\ncommand = {json.dumps(['sh', '-c', script])}\n{more}\n"


def note(what):
    """A command that adds this task's name to a file beside the problem."""
    return f"cat name >> {HOME}/{what}"


def chain(before="", top="", tail="", steps=None, name="p.toml"):
    """Schaffer's problem, with its first objective times the load. `before` runs ahead of the solver."""
    home = Path(name).parent
    (home / "deck").write_text("{{x}} {{load}}\n")
    (home / "name").write_text("{{id}}/{{case}}\n")
    steps = steps or step(f"{note('begun')}\n{before}\n{SOLVE}\n{note('ended')}")
    Path(name).write_text(
        f'protocol = "files"\ntemplates = ["deck", "name"]\n{top}\n{steps}\n{CASES}'
        "[variables]\nx = { min = -10, max = 10 }\n"
        "[outputs]\nf = { pattern = 'f = (\\S+)' }\ng = { pattern = 'g = (\\S+)' }\n"
        f'[objectives]\nworst = {{ minimize = "max(f)" }}\nnear = {{ minimize = "g.cruise" }}\n{tail}'
    )
    return name


def hold(tasks="*"):
    """These tasks wait for the file `go` beside the problem."""
    return f"case $(cat name) in {tasks}) until [ -e {HOME}/go ]; do sleep 0.05; done;; esac"


def assert_each_ended_once(count, folder="run"):
    table = records(f"{folder}/evaluations.csv")
    assert [(int(row["id"]), row["status"]) for row in table] == [(n, "ok") for n in range(count)]
    for row in table:
        x = float(row["x"])
        found = [float(row[name]) for name in ("worst", "near", "f.cruise")]
        assert found == pytest.approx([2.5 * x * x, (x - 2) ** 2, x * x], rel=1e-12)
    expected = {f"{n}/{case}": 1 for n in range(count) for case in ("cruise", "gust")}
    assert collections.Counter(lines_of("ended")) == expected
    return table
