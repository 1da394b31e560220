"""suggest, evaluate, add and --problem: the commands for a user's own tables."""
import csv
import io
import itertools
import json
import shutil
import subprocess
import time
from pathlib import Path

import hpcmopso as mo
import numpy as np
import pandas as pd
import pytest
from support import BINARY, ROOT, cli, lines_of, records, rows, run, running, status, summary, wait_for, worker

LAB = """
[variables]
temp = { min = 40, max = 100, step = 2.5 }
binder = { min = 5, max = 30 }
metal = { choices = ["steel", "red brass"] }
[objectives]
cost = "minimize"
strength = "maximize"
"""
HEADER = ["temp", "binder", "metal", "cost", "strength"]
DATA = [
    [str(40 + 2.5 * i), str(5.25 + (7 * i) % 24), ["steel", "red brass"][i % 2], str(1.5 + i), str(9.75 + (5 * i) % 13)]
    for i in range(14)
]


def write(path, table, delimiter=","):
    with open(path, "w", newline="", encoding="utf-8") as file:
        csv.writer(file, delimiter=delimiter).writerows(table)
    return path


def suggest(*words, problem=LAB, count=4, **more):
    Path("lab.toml").write_text(problem)
    return cli("suggest", "lab.toml", *words, "--count", count, "--seed", 1, **more)


def table_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_the_first_designs_fill_the_space():
    designs = table_of(suggest(count=10).stdout)
    assert sorted(int((float(row["binder"]) - 5) / 2.5) for row in designs) == list(range(10))
    assert sum(row["metal"] == "steel" for row in designs) == 5 and all(row["cost"] == "" for row in designs)
    assert all(float(row["temp"]) % 2.5 == 0 for row in designs)


def test_the_first_designs_keep_the_cheap_constraints():
    limits = (
        '[constraints]\nsum = { formula = "temp + binder", max = 90 }\nheat = { formula = "temp * binder", min = 600 }'
    )
    designs = [
        (float(row["temp"]), float(row["binder"])) for row in table_of(suggest(problem=LAB + limits, count=20).stdout)
    ]
    assert len(set(designs)) == 20 and all(t + b <= 90 + 1e-9 and t * b >= 600 for t, b in designs)


def test_no_row_that_is_done_failed_or_pending_comes_again():
    problem = '[variables]\nn = { min = 1, max = 6, integer = true }\n[objectives]\na = "minimize"\nb = "minimize"'
    Path("sheet.csv").write_text("n,a,b,status\n1,1,1,\n2,,,Failed\n3,,,\n4,2,,\n")
    done = suggest("sheet.csv", problem=problem)
    assert sorted(done.stdout.split()) == ["5,,,", "6,,,", "n,a,b,status"] and "Suggested 2 of 4" in done.stderr
    assert "1 done, 1 partial, 1 pending and 1 failed" in done.stderr
    Path("sheet.csv").write_text(Path("sheet.csv").read_text() + done.stdout)
    assert suggest("sheet.csv", "--no-header", problem=problem, code=3).stdout == ""


def commas(table):
    return [[cell.replace(".", ",") for cell in line] for line in table]


UNTIDY = {
    "title": lambda: [["Trials of March 2026"], [], HEADER, *DATA],
    "units": lambda: [HEADER, ["°C", "%", "", "EUR", "MPa"], *DATA],
    "units in the header": lambda: [["Temp (°C)", "BINDER [%]", "Metal", "Cost", "Strength (MPa)"], *DATA],
    "notes": lambda: [HEADER, *DATA[:3], ["new oven from here"], [], [*DATA[3], "redo?"], *DATA[4:]],
    "header again": lambda: [HEADER, *DATA[:5], HEADER, *DATA[5:]],
    "letter case": lambda: [HEADER, *([cell.upper() for cell in line] for line in DATA)],
    "percent": lambda: [HEADER, *([line[0], f"{line[1]}%", *line[2:]] for line in DATA)],
    "totals": lambda: [
        ["run", *HEADER],
        *([f"R{i}", *line] for i, line in enumerate(DATA)),
        ["Mean", 56, 17, "", 8, 15],
    ],
}


@pytest.mark.parametrize("kind", UNTIDY)
def test_an_untidy_sheet_gives_the_suggestions_of_a_clean_one(kind):
    clean = rows(suggest(write("clean.csv", [HEADER, *DATA])).stdout)[1:]
    untidy = rows(suggest(write("untidy.csv", UNTIDY[kind]())).stdout)[1:]
    assert [line[-5:] for line in untidy] == clean and len(clean) == 4


@pytest.mark.parametrize("delimiter", [";", "\t", ","])
def test_suggestions_are_written_as_the_sheet_is(delimiter):
    clean = rows(suggest(write("clean.csv", [HEADER, *DATA])).stdout)
    before = Path(
        write("sheet.csv", commas([["note", *HEADER[::-1]], *(["", *line[::-1]] for line in DATA)]), delimiter)
    ).read_bytes()
    done = suggest("sheet.csv")
    assert [line[:0:-1] for line in csv.reader(io.StringIO(done.stdout), delimiter=delimiter)] == commas(clean)
    assert "decimal commas" in done.stderr and Path("sheet.csv").read_bytes() == before


def test_a_workbook_an_empty_file_and_a_bare_header_are_sheets():
    frame = pd.read_csv(write("clean.csv", [HEADER, *DATA]))
    frame.to_excel("book.xlsx", index=False, startrow=2)
    assert suggest("book.xlsx").stdout == suggest("clean.csv").stdout
    assert suggest(write("empty.csv", [])).stdout == suggest().stdout
    assert suggest(write("bare.csv", [HEADER], ";")).stdout.startswith(";".join(HEADER))


@pytest.mark.parametrize(
    "column, cell, words",
    [(3, "n/a", "cost 'n/a'"), (0, "60-65", "temp '60-65'"), (1, "", "binder is blank"), (2, "tin", "metal 'tin'")],
)
def test_a_cell_that_cannot_be_read_is_named(column, cell, words):
    line = [*DATA[0][:column], cell, *DATA[0][column + 1 :]]
    write("sheet.csv", [HEADER, *DATA[1:], line])
    assert f"line 15: {words}" in suggest("sheet.csv", code=2).stderr
    assert "1 that cannot be read" in suggest("sheet.csv", "--skip-invalid").stderr


def test_a_misspelt_output_is_not_taken_for_a_missing_one():
    assert "no column strength" in suggest(write("sheet.csv", [[*HEADER[:4], "strenght"], *DATA]), code=2).stderr


def test_a_sheet_that_lacks_a_variable_gets_the_baseline():
    problem = LAB.replace("[objectives]", "rest = { min = 0, max = 9 }\n[objectives]") + "[baseline]\nrest = 2"
    done = suggest(write("sheet.csv", [HEADER, *DATA]), problem=problem)
    assert rows(done.stdout)[0] == [*HEADER, "rest"] and "14 done" in done.stderr and "Add rest" in done.stderr


def test_the_campaign_of_the_example_beats_its_baseline():
    problem = shutil.copy(ROOT / "examples/lab/coating.toml", ".")
    Path("sheet.csv").write_text(cli("suggest", problem, "--count", 8, "--seed", 1).stdout)
    for _ in range(6):
        subprocess.run(["python3", ROOT / "examples/lab/measure.py", "sheet.csv"], check=True)
        more = cli("suggest", problem, "sheet.csv", "--count", 4, "--seed", 1, "--no-header").stdout
        Path("sheet.csv").write_text(Path("sheet.csv").read_text() + more)
    baseline = records("sheet.csv")[0]
    assert [baseline[name] for name in ("resin", "hardener", "oven", "pigment")] == ["60", "12", "80", "titania"]
    front = table_of(cli("filter", "sheet.csv", "--problem", problem).stdout)
    assert max(float(row["hardness"]) for row in front) > 1.5 * float(baseline["hardness"])
    assert min(float(row["hardness"]) for row in front) >= 40


def test_a_problem_file_judges_a_table():
    Path("lab.toml").write_text(LAB + 'price = { minimize = "2 * cost" }\n[constraints]\ncost = { max = 9 }')
    table = ["Note;Temp;Binder;Metal;Cost;Strength", "a;40;6;steel;1;2", "b;40;6;steel;3;4", "c;41;6;steel;0;99"]
    Path("sheet.csv").write_text("\n".join([*table, "d;50;6;steel;10;99", "e;60;6,5;steel;4;5", "f;70;6;steel;;"]))
    done = cli("filter", "sheet.csv", "--problem", "lab.toml")
    assert [(row["Note"], row["Cost"], row["price"]) for row in table_of(done.stdout)] == [
        ("a", "2", "4"),
        ("e", "4", "8"),
    ]
    assert "line 4: 'temp' is 41" in done.stderr and "line 5 breaks 'cost_limit'" in done.stderr
    picked = json.loads(cli("pick", "sheet.csv", "--problem", "lab.toml", "--where", "strength > 4", "--json").stdout)
    assert picked["Binder"] == 6.5
    cli("report", "sheet.csv", "--problem", "lab.toml")
    assert (
        "the table itself" in cli("report", "sheet.csv", "--problem", "lab.toml", "--out", "sheet.csv", code=2).stderr
    )


@pytest.mark.parametrize("workers", [1, 3])
def test_evaluate_runs_exactly_the_designs(workers):
    problem = worker("open(home + '/calls', 'a').write(f'{x}\\n')")
    Path(problem).write_text(Path(problem).read_text() + "[baseline]\nx = 7")
    Path("best.csv").write_text("id,x,f,g\n4,1,99,99\n5,12,0,0\n6,5,,\n")
    done = cli("evaluate", problem, "best.csv", "--repeat", 2, "--workers", workers, "--out", "run")
    assert sorted(map(float, lines_of("calls"))) == [1, 1, 5, 5, 12, 12] and "line 3: 'x' is 12" in done.stderr
    table = [(row["x"], row["f"], row["status"], row["origin"]) for row in records("run/evaluations.csv")]
    once = [("1", "1", "ok"), ("12", "144", "excluded"), ("5", "25", "ok")]
    assert table == [(*cells, origin) for origin in ("given", "repeat") for cells in once]
    assert summary("run")["command"] == "hpcmopso evaluate problem.toml best.csv --repeat 2"
    Path("other.csv").write_text("x\n2\n")
    assert "already holds a run" in cli("evaluate", problem, "other.csv", "--out", "run", code=2).stderr


def test_evaluate_averages_repeats_and_goes_on_after_a_kill():
    body = """
        if n == 3 and not os.path.exists(home + '/hung'):
            open(home + '/hung', 'w').close(); time.sleep(60)
        open(home + '/calls', 'a').write('.\\n')
        print(len(open(home + '/calls').readlines()), 0, flush=True); continue
    """
    words = ["evaluate", worker(body), write("one.csv", [["x"], [1]]), "--repeat", 5, "--out", "run"]
    with running(*words):
        wait_for(Path("hung").exists)
    cli(*words)
    assert len(lines_of("calls")) == 5 and [float(row["f"]) for row in records("run/front.csv")] == [pytest.approx(3)]


def test_old_results_can_be_judged_again_and_checked():
    problem = worker("open(home + '/calls', 'a').write('.\\n')")
    run(problem, out="old")
    Path(problem).write_text(Path(problem).read_text() + "[constraints]\nf = { min = 30 }")
    run(problem, "--from", "old", evals=0)
    assert len(lines_of("calls")) == 40 and min(float(row["f"]) for row in records("run/front.csv")) >= 30
    assert "x = 3.25" in cli("run", problem, "--check", "--from", write("best.csv", [["x"], [3.25]])).stdout
    assert "at least 1" in run(problem, evals=0, out="none", code=2).stderr


def test_a_new_limit_takes_the_place_of_the_runs():
    problem = worker()
    Path(problem).write_text(Path(problem).read_text() + "[constraints]\nf = { max = 1 }")
    run(problem, evals=200)
    done = cli("filter", "run/evaluations.csv", "--where", "f <= 3")
    assert 1 < max(float(row["f"]) for row in table_of(done.stdout)) <= 3 and "takes the place" in done.stderr
    assert "still counts" in cli("pick", "run", "--where", "f <= 3").stderr
    assert all((row["feasible"] == "1") == (float(row["f"]) <= 1) for row in records("run/evaluations.csv"))


def test_the_baseline_is_evaluated_first_and_fills_in_an_earlier_run():
    run(worker(), out="old")
    text = Path("problem.toml").read_text().replace("[objectives]", 'kind = { choices = ["a", "b"] }\n[objectives]')
    Path("worker.py").write_text(Path("worker.py").read_text().replace("float(line)", "float(line.split()[0])"))
    Path("problem.toml").write_text(text + '[baseline]\nx = 7\nkind = "b"')
    cli("run", "problem.toml", "--from", "old", "--evals", 5, "--out", "run")
    table = records("run/evaluations.csv")
    assert {row["kind"] for row in table[:41]} == {"b"} and (table[40]["origin"], table[40]["x"]) == ("baseline", "7")
    Path("problem.toml").write_text(text + '[baseline]\nkind = "c"')
    assert "line 11" in cli("run", "problem.toml", "--check", code=2).stderr


def given_rows():
    return [row for row in records("run/evaluations.csv") if row["origin"] == "given"]


def test_add_hands_rows_to_a_finished_run_once():
    run(worker())
    Path("more.csv").write_text("x;f;g\n1,5;-1;-1\n3;;\n")
    assert "Added 2 rows" in cli("add", "run", "more.csv").stderr
    assert "has 2 of these 2 rows already" in cli("add", "run", "more.csv").stderr
    assert [row["x"] for row in records("run/front.csv")] == ["1.5"] and status("run")["state"] == "finished"
    Path("more.csv").write_text("x;f;g\n1,5;-1;-1\n3;9;1\n")
    assert "Added 1 rows" in cli("add", "run", "more.csv").stderr
    cli("resume", "run", "--evals", 60)
    assert [row["status"] for row in given_rows()] == ["ok", "ok"]
    run("problem.toml", "--preset", "paper", out="paper")
    assert "paper's algorithm" in cli("add", "paper", "more.csv", code=2).stderr


@pytest.mark.parametrize("flags", [[], ["--async", "--workers", 2], ["--preset", "surrogate"]])
def test_add_hands_rows_to_a_live_run(flags):
    Path("more.csv").write_text("x,f,g\n1.5,-1,-1\n")
    with running("run", worker("time.sleep(0.01)"), "--evals", 10**5, "--out", "run", *flags):
        wait_for(lambda: len(lines_of("run/evaluations.csv")) > 5)
        cli("add", "run", "more.csv")
        assert "already" in cli("add", "run", "more.csv").stderr
        wait_for(lambda: status("run")["best"] == {"f": -1, "g": -1})
        wait_for(given_rows)
    assert len(given_rows()) == 1 and len({row["id"] for row in records("run/evaluations.csv")}) == len(
        records("run/evaluations.csv")
    )


def test_a_kill_of_add_leaves_all_of_the_table_or_none():
    run(worker(), out="clean")
    write("more.csv", [["x", "f", "g"], *([x, x * x, (x - 2) ** 2] for x in np.linspace(-9, 9, 3000))])
    for step in itertools.count():
        shutil.rmtree("run", ignore_errors=True)
        shutil.copytree("clean", "run")
        with subprocess.Popen([BINARY, "add", "run", "more.csv"], stderr=subprocess.DEVNULL) as process:
            time.sleep(0.005 * 1.3**step)
            process.kill()
        assert len(mo.load("run").history.to_frame()) in (40, 3040)
        cli("add", "run", "more.csv")
        assert len(mo.load("run").history.to_frame()) == 3040
        if process.returncode == 0:
            break


def test_python_adds_new_start_rows_to_the_run_of_a_problem_file():
    mo.minimize(worker(), evals=20, out="run", x0=pd.DataFrame({"x": [5], "f": [25], "g": [9]}))
    r = mo.minimize("problem.toml", evals=40, out="run", x0=pd.DataFrame({"x": [5, 1], "f": [25, -1], "g": [9, -1]}))
    assert r.F.tolist() == [[-1, -1]] and len(given_rows()) == 2


def test_a_status_that_means_nothing_is_pointed_out():
    write("sheet.csv", [[*HEADER, "Status"], [*DATA[0], "discard"], [*DATA[1], "Done"]])
    said = suggest("sheet.csv").stderr
    assert "the status 'discard' has no effect" in said and "not used" not in said


@pytest.mark.parametrize("preset", ["default", "surrogate", "paper"])
def test_a_baseline_outside_the_bounds_survives_retrying_and_recovery(preset):
    problem = worker("if x < -5 and not os.path.exists(home + '/mended'): print('nan nan', flush=True); continue")
    Path(problem).write_text(Path(problem).read_text() + "[baseline]\nx = 12")
    run(problem, "--preset", preset)
    Path("mended").touch()
    cli("resume", "run", "--retry-failed", "--no-report")
    before = records("run/evaluations.csv")
    Path("run/checkpoint").write_bytes(b"damaged")
    cli("recover", "run")
    cli("resume", "run", "--evals", 50, "--no-report")
    assert records("run/evaluations.csv")[:40] == before
    assert [row["status"] for row in before] == ["excluded"] + ["ok"] * 39


def test_a_problem_file_keeps_its_directions_and_computes_its_formulas_again():
    Path("lab.toml").write_text(LAB + 'price = { minimize = "2 * cost" }')
    write("sheet.csv", [[*HEADER, "Price"], [40, 6, "steel", 1, 2, 99], [50, 6, "steel", 1, 3, 99]])
    kept = cli("filter", "sheet.csv", "--problem", "lab.toml", "--objectives", "price,strength").stdout
    assert rows(kept) == [[*HEADER, "Price"], ["50", "6", "steel", "1", "3", "2"]]


def test_several_tables_can_be_added_at_once():
    run(worker())
    tables = [write(f"{x}.csv", [["x", "f", "g"], [x, -x, x - 9]]) for x in range(4)]
    adding = [subprocess.Popen([BINARY, "add", "run", table], stderr=subprocess.DEVNULL) for table in tables]
    assert [process.wait() for process in adding] == [0] * 4
    cli("resume", "run", "--no-report")
    assert sorted(row["x"] for row in given_rows()) == ["0", "1", "2", "3"]


@pytest.mark.parametrize("is_live", [False, True])
def test_add_hands_rows_to_a_built_in_problem(is_live):
    write("best.csv", [[f"x{k + 1}" for k in range(30)], [0.123] + [0] * 29])
    with running("run", "zdt1", "--evals", 10**9 if is_live else 100, "--out", "run", "--no-report") as process:
        wait_for(Path("run/checkpoint").exists if is_live else lambda: process.poll() is not None)
        cli("add", "run", "best.csv")
        wait_for(lambda: -1 in mo.load("run").ids)
    assert mo.load("run").X[0, 0] == 0.123
