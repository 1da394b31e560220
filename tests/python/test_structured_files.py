"""Conditions, arrays, subsets and catalogues in problem files, with every command and protocol."""
import json
import sys
from pathlib import Path

import hpcmopso as mo
import numpy as np
import pandas as pd
import pytest
from support import cli, records, rows, run, script, summary

AREAS = {"IPE80": 7.64, "IPE100": 10.3, "IPE120": 13.2}
VARIABLES = """
[variables]
section = { choices = ["rod", "tube"] }
metal = { choices = ["steel", "brass"] }
bore = { min = 1, max = 20, when = { section = ["tube"] }, default = 0 }
coat = { choices = ["zinc", "paint"], when = { metal = "steel" } }
ply = { min = 0, max = 90, count = 3 }
probes = { subset = ["a", "b", "c"], size = [1, 2] }
beam = { table = "sections.csv" }
"""
GOALS = """
[linear]
total = { terms = { ply = 1, bore = 2 }, max = 200 }
[objectives]
sag = "minimize"
mass = { minimize = 'sum(ply) * beam.area - bore + count(probes) + if(metal == "steel" and coat == "paint", 5, 0)' }
[constraints]
weldable = { formula = 'if(section == "rod" and metal == "brass", 1, 0)', max = 0 }
order = { formula = "diff(ply)", min = 0 }
"""


@pytest.fixture(autouse=True)
def catalogue(in_a_scratch_folder):
    Path("sections.csv").write_text("name,area\n" + "".join(f"{name},{area}\n" for name, area in AREAS.items()))


def write(text, name="p.toml"):
    Path(name).write_text(text)
    return name


def with_a_deck():
    Path("deck.txt").write_text("{{section}}|{{bore}}|{{ply}}|{{ply[2]}}|{{probes}}|{{beam}}|{{beam.area}}")
    script(
        """
        ply = [float(word) for word in open("deck.txt").read().split("|")[2].split()]
        print("sag", 100 / (1 + sum(ply)))
        print("stress", *(100 - angle for angle in ply))
        """
    )
    return write(
        f'command = [{json.dumps(sys.executable)}, "-S", "script.py"]\nprotocol = "files"\ntemplates = ["deck.txt"]\n'
        + VARIABLES
        + "[outputs]\nsag = { pattern = 'sag (.*)' }\nstress = { pattern = 'stress (.*)', count = 3 }\n"
        + GOALS
        + "stress = { max = 95 }\n"
    )


def assert_allowed(table):
    ply = table[["ply[0]", "ply[1]", "ply[2]"]].to_numpy()
    assert len(table) > 0 and (np.diff(ply) >= 0).all()
    assert (ply.sum(axis=1) + 2 * table["bore"].fillna(0) <= 200 + 1e-9).all()
    assert not ((table["section"] == "rod") & (table["metal"] == "brass")).any()
    assert table["bore"].notna().equals(table["section"] == "tube")
    assert table["coat"].notna().equals(table["metal"] == "steel")
    assert table.filter(like="probes[").sum(axis=1).isin([1, 2]).all()


def test_a_solver_gets_each_kind_in_its_deck_and_never_a_forbidden_pair():
    run(with_a_deck(), "--workers", 2)
    table = pd.read_csv("run/evaluations.csv", float_precision="round_trip")
    assert_allowed(table)
    assert len(table) == 40 and summary("run")["rejected"] > 0
    for _, row in table.fillna({"bore": 0}).iterrows():
        section, bore, ply, last, probes, beam, area = Path(f"run/work/{row['id']}/deck.txt").read_text().split("|")
        angles = row[["ply[0]", "ply[1]", "ply[2]"]].tolist()
        assert (section, float(bore), beam, float(area)) == (row["section"], row["bore"], row["beam"], AREAS[beam])
        assert list(map(float, ply.split())) == angles and float(last) == angles[2]
        assert probes.split() == [label for label in "abc" if row[f"probes[{label}]"]]
        mass = sum(angles) * AREAS[beam] - row["bore"] + len(probes.split()) + 5 * (row["coat"] == "paint")
        assert row["mass"] == pytest.approx(mass) and row["stress[1]"] == 100 - angles[1]
    assert pd.read_csv("run/front.csv")["ply[0]"].min() >= 5


def test_a_run_resumes_is_recovered_and_loads_in_python():
    problem = with_a_deck()
    run(problem, out="whole", evals=50)
    run(problem, evals=23)
    Path("run/checkpoint").unlink()
    cli("resume", "run", "--evals", 50, "--no-report")
    assert Path("run/front.csv").read_text() == Path("whole/front.csv").read_text()
    for point, row in zip(mo.load("run").points, records("run/front.csv")):
        assert point["beam"]["area"] == AREAS[row["beam"]] and point["ply"][1] == float(row["ply[1]"])
        assert ("bore" in point) == (row["section"] == "tube") and ("a" in point["probes"]) == (row["probes[a]"] == "1")


def test_a_warm_start_survives_a_catalogue_that_has_changed():
    problem = with_a_deck()
    run(problem)
    Path("sections.csv").write_text("name,area\nIPE140,10.3\nIPE120,14\nIPE80,7.64\n")
    said = run(problem, "--from", "run", out="next", evals=10).stderr
    assert "'IPE100' is not one of its choices" in said and "has '13.2' as the area of 'IPE120'" in said
    front = pd.read_csv("next/front.csv")
    assert (front["id"] < 0).any() and "IPE100" not in set(front["beam"])
    assert front["beam.area"].equals(front["beam"].map({**AREAS, "IPE140": 10.3, "IPE120": 14}))


def test_the_total_of_a_catalogue_is_no_candidate():
    Path("sections.csv").write_text("name,area\nIPE80,7.64\nIPE100,10.3\nTotal,17.94\n")
    assert "line 4: 'Total' seems to sum up" in cli("run", with_a_deck(), "--evals", 5, code=2).stderr
    with pytest.raises(ValueError, match="'Total' seems to sum up"):
        mo.Optimizer(mo.Candidates("sections.csv"), 2)


def test_a_sheet_grows_by_suggestions_with_blanks_and_can_be_picked_from():
    problem = write(VARIABLES + GOALS)
    Path("sheet.csv").write_text(cli("suggest", problem, "--count", 12, "--seed", 1).stdout)
    for _ in range(3):
        sheet = pd.read_csv("sheet.csv")
        sheet["sag"] = 100 / (1 + sheet["ply[2]"]) + sheet["bore"].fillna(10)
        sheet.to_csv("sheet.csv", index=False)
        more = cli("suggest", problem, "sheet.csv", "--count", 4, "--seed", 1, "--no-header").stdout
        Path("sheet.csv").write_text(Path("sheet.csv").read_text() + more)
    sheet = pd.read_csv("sheet.csv")
    assert_allowed(sheet)
    assert len(sheet.drop(columns="sag").drop_duplicates()) == 24
    header, row = rows(cli("pick", "sheet.csv", "--problem", problem, "--where", "bore <= 20").stdout)
    assert row[header.index("section")] == "tube"


def test_suggest_goes_through_a_list_of_candidates_once():
    problem = write('[variables]\nbeam = { table = "sections.csv" }\n[objectives]\nf = "minimize"\ng = "maximize"\n')
    Path("sheet.csv").write_text("beam,f,g\nIPE100,1,2\n")
    assert sorted(row[0] for row in rows(cli("suggest", problem, "sheet.csv", "--count", 2).stdout)[1:]) == [
        "IPE120",
        "IPE80",
    ]
    Path("sheet.csv").write_text("beam,f,g\nIPE100,1,2\nIPE80,,\nIPE120,3,4\n")
    cli("suggest", problem, "sheet.csv", code=3)


SOLVERS = {
    "lines": ([], "for line in sys.stdin: print(*answer(line.split()), flush=True)"),
    "args": (["{section}", "{bore}", "{ply[0]}", "{ply[1]}"], "print(*answer(sys.argv[1:]))"),
    "dakota": (
        [],
        "words = [line.split()[0] for line in open(sys.argv[1])][1:5]\n"
        "print(*answer(words), sep='\\n', file=open(sys.argv[2], 'w'))",
    ),
}


@pytest.mark.parametrize("protocol", SOLVERS)
def test_each_protocol_sends_the_default_of_what_is_inactive_and_reads_an_array(protocol):
    words, main = SOLVERS[protocol]
    script("import sys\ndef answer(w): return float(w[1]), -float(w[2]), float(w[2]), float(w[3])\n" + main)
    problem = write(
        f'command = {json.dumps([sys.executable, "-S", "script.py", *words])}\nprotocol = "{protocol}"\n'
        '[variables]\nsection = { choices = ["rod", "tube"] }\n'
        'bore = { min = 1, max = 20, when = { section = "tube" }, default = -7 }\n'
        "ply = { min = 0, max = 90, count = 2 }\n"
        '[objectives]\nf = "maximize"\ng = "minimize"\n[constraints]\nload = { count = 2, max = 80 }\n'
    )
    run(problem, evals=20)
    table = pd.read_csv("run/evaluations.csv")
    assert table["bore"].isna().any() and table["f"].equals(table["bore"].fillna(-7))
    assert table["load[1]"].equals(table["ply[1]"])


@pytest.mark.parametrize(
    "variables, formula, field, words",
    [
        ('x = { min = 0, max = 1, when = { section = "rod" } }', "x + 1", "", "uses 'x' where that is inactive"),
        ('x = { min = 0, max = 1, when = { section = "rod" } }', "1", "{{x}}", "uses 'x' where that is inactive"),
        ("", 'if(section == "rod", 1, coat == "zinc") + beam.mass', "", "beam.mass"),
        ("", 'section == "pipe"', "", "pipe"),
        ("", "ply[3]", "", "ply"),
        ("", "ply", "", "'f' is an array"),
        ('x = { min = 0, max = 1, when = { sectoin = "rod" } }', "1", "", "'x': its condition names 'sectoin'"),
        ('x = { min = 0, max = 1, when = { section = "pipe" } }', "1", "", "'x': its condition lists 'pipe'"),
        ("x = { choices = [1], when = { y = 1 } }\ny = { choices = [1], when = { x = 1 } }", "1", "", "'x', 'y' form"),
        ('x = { table = "missing.csv" }', "1", "", "missing.csv"),
        ('x = { subset = ["a"], size = 2 }', "1", "", "'x'"),
        ("x = { min = 0, max = 1, count = 1000000000 }", "1", "", "'x'"),
    ],
)
def test_a_fault_is_named_before_anything_runs(variables, formula, field, words):
    Path("deck.txt").write_text("{{ply}}" + field)
    problem = write(
        'command = ["touch", "ran"]\nprotocol = "files"\ntemplates = ["deck.txt"]\n'
        f"{VARIABLES}{variables}\n[outputs]\ng = {{ pattern = '(.*)' }}\n"
        f"[objectives]\nf = {{ minimize = '{formula}' }}\ng = 'minimize'\n"
    )
    assert words in run(problem, code=2).stderr and not Path("run").exists()


def test_whole_number_equalities_go_on_until_the_budget_is_spent():
    problem = write(
        "[variables]\nn = { min = 0, max = 100, integer = true, count = 6 }\n"
        "[objectives]\nf = { minimize = 'n[0]' }\ng = { minimize = 'n[1]' }\n"
        "[linear]\ntotal = { terms = { n = [78840, 75668, 86191, 25809, 18035, 87686] }, equals = 10256042 }\n"
    )
    run(problem, evals=200)
    counts = pd.read_csv("run/evaluations.csv").filter(like="n[").drop_duplicates().to_numpy()
    assert (counts @ [78840, 75668, 86191, 25809, 18035, 87686]).tolist() == [10256042] * 200
