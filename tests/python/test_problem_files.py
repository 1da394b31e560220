"""Steps, permutations, linear constraints, prechecks and extras in a problem file."""
import sys
from pathlib import Path

import hpcmopso as mo
import pytest
from support import cli, records, summary

PYTHON = f'"{sys.executable}", "-S"'
PROBLEM = f"""command = [{PYTHON}, "model.py"]
precheck = [{PYTHON}, "check.py"]
extras = ["mesh", "steps"]
[variables]
gap = {{ min = 0, max = 1, step = 0.1 }}
share = {{ min = 0, max = 1 }}
size = {{ min = 1, max = 1000, integer = true, log = true }}
bolt = {{ choices = [6, 8, 10], ordered = true }}
order = {{ permutation = 3 }}
[linear]
total = {{ terms = {{ share = 1, gap = 1 }}, equals = 0.9 }}
[objectives]
f = "minimize"
g = "minimize"
[constraints]
load = {{ max = 8 }}
"""


def write(problem=PROBLEM, check="float(words[2]) - 20"):
    loop = "import sys\nfor words in map(str.split, sys.stdin):\n    print({}, flush=True)\n"
    Path("check.py").write_text(loop.format(check))
    outputs = "*(['nan'] * 2 if words[3] == '10' else words[:2]), words[3], '=m' + words[4], words[2]"
    Path("model.py").write_text(loop.format(outputs))
    Path("problem.toml").write_text(problem)
    return "problem.toml"


def test_a_problem_with_everything_runs_resumes_and_equals_python():
    cli("run", write(), "--evals", 70, "--seed", 1, "--workers", 2, "--out", "run")
    assert "The precheck rejected" in cli("resume", "run", "--evals", 150).stderr
    rows = records("run/evaluations.csv")
    assert len(rows) == 150 and {row["status"] for row in rows} == {"ok"} and "" in {row["f"] for row in rows}
    for row in rows + records("run/front.csv"):
        assert len(row["gap"]) <= 3 and float(row["gap"]) + float(row["share"]) == pytest.approx(0.9, abs=1e-12)
        assert int(row["size"]) <= 20 and sorted(row[f"order[{k}]"] for k in range(3)) == ["0", "1", "2"]
        assert (row["mesh"], row["steps"]) == ("'=m" + row["order[0]"], row["size"])
    assert "mesh" in cli("pick", "run", "--where", "steps >= 1").stdout

    bounds = {
        "gap": mo.Real(0, 1, step=0.1),
        "share": (0, 1),
        "size": mo.Integer(1, 1000, log=True),
        "bolt": mo.Choice([6, 8, 10], ordered=True),
        "order": mo.Permutation(3),
    }
    keywords = {
        "objective_names": ["f", "g"],
        "constraints": {"load": (None, 8)},
        "linear": ({"gap": 1, "share": 1}, 0.9, 0.9),
    }
    r = mo.minimize(
        lambda p: ([None, None] if p["bolt"] == 10 else [p["gap"], p["share"]], p["bolt"]),
        bounds,
        precheck=lambda p: p["size"] - 20,
        evals=150,
        seed=1,
        **keywords,
    )
    assert r.X.tolist() == mo.load("run").X.tolist() and r.rejected == summary("run")["rejected"]
    for x0 in ("run", "run/front.csv", "run/evaluations.csv"):
        assert mo.Optimizer(bounds, x0=x0, **keywords).result().F.tolist() == r.F.tolist()


def test_extras_are_recovered_from_the_table():
    cli("run", write(), "--evals", 40, "--seed", 1, "--out", "run")
    before = records("run/evaluations.csv")
    journal = Path("run/checkpoint.journal")
    journal.write_bytes(journal.read_bytes()[:3000])
    cli("recover", "run")
    cli("resume", "run")
    assert records("run/evaluations.csv") == before


def test_the_check_takes_a_point_that_is_allowed():
    shown = cli("run", write(), "--check").stdout
    gap, share, size = map(float, shown.partition("sent:")[2].split()[:3])
    assert gap + share == pytest.approx(0.9) and size <= 20 and "mesh = =m" in shown


def test_a_permutation_fills_one_argument():
    Path("p.toml").write_text(
        'command = ["echo", "{order[2]}", "{order}"]\nprotocol = "args"\nextras = ["a", "b", "c"]\n'
        '[variables]\norder = { permutation = 3 }\n[objectives]\nf = "minimize"\n'
    )
    done = cli("run", "p.toml", "--check")
    assert "'0 1 2'" in done.stdout and "f = 2 " in done.stdout and done.stderr == ""


def test_a_precheck_that_nothing_passes_or_that_crashes_is_explained():
    assert "No point passed the precheck" in cli("run", write(check=1), "--out", "none", code=3).stderr
    assert summary("none")["stop_reason"] == "all_rejected"
    assert "ZeroDivisionError" in cli("run", write(check="1 / 0"), "--out", "crash", code=1).stderr
    write()
    cli("resume", "crash", "--evals", 20)


def test_a_run_whose_least_violating_point_has_no_objectives_gets_its_report():
    problem = write(PROBLEM.replace("[6, 8, 10]", "[10]"))
    assert "No feasible point" in cli("run", problem, "--evals", 120, "--out", "run", code=3).stderr
    assert summary("run")["failures"] == 0 and Path("run/report.html").exists()


@pytest.mark.parametrize(
    "old, new, words",
    [
        ("share = 1,", "shares = 1,", "line 11: unknown key 'shares'"),
        (", equals = 0.9", "", "line 11: 'total' needs a limit"),
        ("equals = 0.9", "min = 3", "no point satisfies"),
        ("step = 0.1", "step = 0", "line 5: variable 'gap'"),
        ("log = true", "log = true, step = 2", "line 7: 'size' cannot have both"),
        ("permutation = 3", "permutation = 1e12", "line 9: variable 'order'"),
        ('"steps"]', '"load"]', "line 3: the name 'load' is used twice"),
    ],
)
def test_a_mistake_is_refused_before_a_folder_is_made(old, new, words):
    assert words in cli("run", write(PROBLEM.replace(old, new)), "--out", "run", code=2).stderr
    assert not Path("run").exists()
