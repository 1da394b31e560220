"""Changing the problem: what resume refuses, and what run --from keeps."""
import shlex
from pathlib import Path

import hpcmopso as mo
import pytest
from support import cli, lines_of, records, rows, run, status, summary

PROBLEM = r"""
command = ["sh", "-c", "cat deck; echo >> $HPCMOPSO_PROBLEM_DIR/calls"]
protocol = "files"
templates = ["deck"]
[variables]
w = { min = 1, max = 5 }
h = { min = 1, max = 9, step = 0.1 }
bolt = { choices = [6, 8, 10] }
[outputs]
sag = { pattern = 'sag (\S+)' }
stress = { pattern = 'stress (\S+)' }
[objectives]
sag = "minimize"
mass = { minimize = "2 * w * h" }
[constraints]
stress = { max = 9 }
"""


def problem(*changes):
    text = PROBLEM
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    Path("deck").write_text("sag {{100 / (w * h ^ 3)}}\nstress {{bolt * 10 / (w * h)}}\n")
    Path("p.toml").write_text(text)
    return "p.toml"


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def inherited(*flags, code=0):
    """What a new run says of its start, and its front before it has evaluated anything."""
    done = run("p.toml", "--max-seconds", 0, *flags, out="new", code=code)
    return done.stderr, records("new/front.csv") if code != 2 else None


@pytest.mark.parametrize(
    "change, words",
    [
        (("max = 5", "max = 4"), "variable 'w'"),
        (("max = 9 }", "max = 8 }"), "constraint 'stress'"),
        (('sag = "minimize"', 'sag = "maximize"'), "objective 'sag'"),
        (("2 * w * h", "2 * w * h + bolt"), "formula of 'mass'"),
        (('sag = "minimize"', 'sag = { minimize = "sqrt(sag)" }'), "formula of 'sag'"),
        (("[constraints]", '[constraints]\nlean = { formula = "h / w", max = 3 }'), "without 'lean'"),
    ],
)
def test_resume_names_the_difference_and_gives_a_command_that_works(change, words):
    run(problem(), out="old run")
    before = contents("old run")
    problem(change)
    message = cli("resume", "old run", code=2).stderr
    assert words in message and "--force" not in message
    assert "which cost no budget" in cli(*shlex.split(message.splitlines()[-1])[1:]).stderr
    assert (
        len(lines_of("calls")) == 80
        and contents("old run") == before
        and "--from 'old run'" in summary("p-run")["command"]
    )
    cli("resume", "p-run", "--evals", 50)


def test_a_formula_may_be_rewritten_if_it_means_the_same():
    run(problem())
    problem(("2 * w * h", "h * (w + w)"))
    cli("resume", "run", "--evals", 50)


@pytest.mark.parametrize("source", ["run", "run/checkpoint", "run/evaluations.csv"])
def test_old_results_are_judged_by_the_new_problem(source):
    run(problem(), evals=100)
    problem(("max = 5", "max = 3"), ("[6, 8, 10]", "[10, 6.0]"), ("max = 9 }", "max = 20 }"), ("2 * w * h", "h + bolt"))
    said, front = inherited("--from", source, "--from", source)
    inside = [row for row in records("run/evaluations.csv") if float(row["w"]) <= 3 and row["bolt"] != "8"]
    F = [[float(row["sag"]), float(row["h"]) + float(row["bolt"])] for row in inside if float(row["stress"]) <= 20]
    assert [[float(row["sag"]), float(row["mass"])] for row in front] == [
        f for f, kept in zip(F, mo.ranks(F) == 0) if kept
    ]
    assert f"took {len(inside)} results" in said and f"{100 - len(inside)} outside" in said and "repeat a point" in said
    assert len(lines_of("calls")) == 100 and status("new")["evaluations"] == 0


def test_results_and_work_folders_are_handed_down_through_runs():
    run(problem(('sag = "minimize"', 'sag = { minimize = "2 * sag" }')), out="first")
    run("p.toml", "--from", "first", evals=1)
    problem()
    _, front = inherited("--from", "run")
    assert all(float(row["sag"]) == pytest.approx(100 / float(row["w"]) / float(row["h"]) ** 3) for row in front)
    done = cli("pick", "new")
    folder = Path(done.stderr.partition(" are in ")[2].splitlines()[0])
    assert lines_of(folder / "deck")[0] == f"sag {rows(done.stdout)[1][4]}"


def test_a_run_that_lacks_a_new_output_lends_its_front():
    run(problem(), out="old")
    said = run(
        problem(("[outputs]", "[outputs]\nf = { pattern = 'sag (.+)' }"), ("[constraints]", "[constraints]\nf = {}")),
        "--from",
        "old",
    ).stderr
    front = [row["w"] for row in records("old/front.csv")]
    assert "has not recorded f" in said and [row["w"] for row in records("run/evaluations.csv")][: len(front)] == front


def test_a_spreadsheet_is_read_by_name_and_its_bad_rows_are_counted():
    problem()
    table = "Trials\n\nStress;Note;Bolt;H;W;Sag\n4,5;ok;6;2,5;1,5;0,25\n3;;8;3;2;\n1;;8;3;2;oops\n"
    Path("t.csv").write_bytes(table.replace("\n", "\r\n").encode("utf-16"))
    said, (row,) = inherited("--from", "t.csv")
    assert list(row.values()) == ["-2", "1.5", "2.5", "6", "0.25", "7.5", "4.5"]
    assert "line 6: sag 'oops'" in said and "line 5: it lacks" in said and "not used: Note" in said


def test_a_table_without_outputs_is_evaluated_first():
    Path("t.csv").write_text("w,h,bolt\n2,3,8\n4,5.5,6\n")
    run(problem(), "--from", "t.csv")
    assert [row["h"] for row in records("run/evaluations.csv")[:2]] == ["3", "5.5"]


@pytest.mark.parametrize(
    "table, words",
    [
        ("w,h,sag,stress\n1,2,3,4", "no column bolt"),
        ("w,h,bolt,sag\n1,2,6,4", "no column stress"),
        ("1,2,6\n", "no column w"),
    ],
)
def test_a_table_that_does_not_match_is_refused(table, words):
    problem()
    Path("t.csv").write_text(table)
    assert words in inherited("--from", "t.csv", code=2)[0] and not Path("new").exists()


def test_the_old_run_is_never_the_new_ones_folder():
    run(problem())
    Path("link").symlink_to("run")
    before = contents("run")
    for source in ("run/", "link", "run/evaluations.csv"):
        assert "never changes" in run("p.toml", "--from", source, "--force", code=2).stderr
    assert "deletes all of its evaluations" in run("p.toml", code=2).stderr and contents("run") == before
    assert "has the variables" in cli("run", "zdt1", "--from", "run", code=2).stderr
