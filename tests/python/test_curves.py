"""Outputs with several matches, columns as curves, measured data, and numbers that would be misread."""
import json
import re
from pathlib import Path

import hpcmopso as mo
import numpy as np
import pytest
from support import ROOT, cli, records, run, summary

STRESSES = "s = 12\ns = 91.8\ns = -3\ns = 9.18\n"
TABLE = "time,force\n0,1\n1,4\n3,2\n"
COLUMNS = "t = { file = 'log', column = 'time' }\ny = { file = 'log', column = 'force' }"


def problem(log, outputs, formula="y", tail=""):
    Path("given").write_bytes(log if isinstance(log, bytes) else log.encode())
    Path("p.toml").write_text(
        f'command = ["cp", "given", "log"]\nprotocol = "files"\nretries = 0\n[variables]\nx = {{ min = 0, max = 1 }}\n'
        f"[outputs]\n{outputs}\n[objectives]\nf = {{ minimize = {json.dumps(formula)} }}\n{tail}"
    )
    return "p.toml"


def value(*parts):
    run(problem(*parts), evals=1)
    return float(records("run/front.csv")[0]["f"])


def failure(*parts):
    run(problem(*parts), evals=1, code=1)
    return records("run/evaluations.csv")[0]["message"]


def matching(pattern=r"s = (\S+)", take=None):
    return f"y = {{ file = 'log', pattern = '{pattern}'" + (f", take = '{take}' }}" if take else " }")


@pytest.mark.parametrize("take, found", dict(last=9.18, first=12, min=-3, max=91.8, mean=27.495, sum=109.98).items())
def test_take_chooses_among_the_matches(take, found):
    assert value(STRESSES, matching(take=take)) == pytest.approx(found)


def test_all_matches_make_a_curve_and_only_refuses_several():
    assert value(STRESSES, matching(take="all"), "y[1] + len(y)") == 95.8
    assert "is there 4 times" in run(problem(STRESSES, matching(take="only")), out="b", evals=1, code=1).stderr


def test_several_matches_are_pointed_out_once_unless_the_file_says_which():
    assert run(problem(STRESSES, matching()), evals=5).stderr.count("has 4 matches") == 1
    assert "the last of 4 matches" in cli("run", "p.toml", "--check").stdout
    assert "matches" not in run(problem(STRESSES, matching(take="last")), out="b", evals=5).stderr


@pytest.mark.parametrize(
    "log, pattern, take, words",
    [
        ("s = 7.5e-05\n", r"s = ([-\d.]+)", None, "'y' is '7.5e-05', but its pattern takes only '7.5'"),
        ("s = 7.5D+02\n", r"s = ([-\d.]+)", "max", "takes only '7.5'"),
        ("s = 12.75\n", r"s = (\d+)", None, "takes only '12'"),
        ("s = -12\n", r"s.*?(\d+)", None, "is '-12'"),
        ("s = 1\ns = 2\ns = nan\n", r"s = ([-+.\deE]+)", None, "is given as 's = nan'"),
        ("s = 1\ns = ******\ns = 2\n", r"s = ([-+.\deE]+)", "max", r"s = \*+"),
        ("s = 1\ns = nan\ns = 2\n", r"s = (\S+)", "max", "NaN"),
    ],
)
def test_a_number_that_would_be_misread_fails(log, pattern, take, words):
    assert re.search(words, failure(log, matching(pattern, take)))


@pytest.mark.parametrize(
    "log, pattern",
    [
        ("s = nan\ns = 7.5\n", r"s = ([\d.]+)"),
        ("s = 7.5mm\n", r"s = ([\d.]+)"),
        ("s = 7.5eV\n", r"s = ([\d.]+)"),
        ("It is 7.5.\n", r"is (\d+\.\d+)"),
        ("-1.0E+00 7.5E+00-2.0E+00\n", r"^.{8}(.{8})"),
    ],
)
def test_a_number_that_is_whole_is_not_doubted(log, pattern):
    assert value(log, matching(pattern)) == 7.5


def test_a_real_always_has_its_decimal_point_and_an_integer_none():
    Path("deck").write_text("{{t}} {{small}} {{n}} {{whole}} {{half}}\n")
    Path("p.toml").write_text(
        'command = ["echo", "1"]\nprotocol = "args"\ntemplates = ["deck"]\nobjectives.f = "minimize"\n[variables]\n'
        "t = { min = 2.0, max = 2.0 }\nsmall = { min = 1e-7, max = 1e-7 }\nn = { min = 2, max = 2, integer = true }\n"
        "whole = { min = 1, max = 3, step = 1 }\nhalf = { min = 1, max = 3, step = 0.5 }\n"
    )
    assert "\n2.0 1.0e-07 2 2 2.0\n" in cli("run", "p.toml", "--check").stdout


@pytest.mark.parametrize(
    "formula, found",
    [
        ("rms(y - measured)", np.sqrt(5 / 3)),
        ("max(abs(y - measured)) + mean(y) + sum(t) + min(y)", 2 + 7 / 3 + 4 + 1),
        ("interp(2, t, y)", 3),
        ("sum(interp(measured / 2, t, y))", 2.5 + 4 + 3.5),
        ("sum(diff(t) * (y[1:] + y[:-1]) / 2)", 8.5),
        ("count(y > 1) + y[-1] + sum(if(t > 0, y, 0))", 10),
        ("rms(y - [1, 4, 2])", 0),
    ],
)
def test_formulas_work_on_curves(formula, found):
    Path("test.csv").write_text("force\n1\n2\n3\n")
    data = "[data]\nmeasured = { file = 'test.csv', column = 'force' }"
    assert value(TABLE, COLUMNS, formula, data) == pytest.approx(found)


@pytest.mark.parametrize(
    "table",
    [
        "  time   force\n 0.0E+00  1.0E+00 \n 1.0D+00  4.0D+00\n 3 2\n",
        "time;force\r\ns;N\r\n0;1,0\r\n1;4,0\r\n3;2,0\r\n",
        "# time\tforce\n0\t1\n1\t4\n3\t2\n\n",
        TABLE.encode("utf-16"),
    ],
)
def test_a_column_is_read_from_the_tables_that_solvers_write(table):
    assert value(table, COLUMNS, "sum(t * y)") == 10


@pytest.mark.parametrize(
    "table, formula, words",
    [
        (TABLE, "rms(y - t[1:])", "formula of 'f'.* 3 .* 2"),
        (TABLE, "interp(4, t, y)", "only reach from 0 to 3"),
        (TABLE, "interp(2, y, t)", "must all rise or all fall"),
        (TABLE, "y[3]", "has no point 3"),
        (TABLE.replace("1,4", "1,"), "max(y)", "line 3.*blank"),
        (TABLE.replace("1,4", "1,****"), "max(y)", "line 3"),
        (TABLE.replace("1,4", "1,nan"), "max(y)", "NaN|nan"),
        (TABLE.replace("force", "forces"), "max(y)", "forces"),
        ("time,force\n", "max(y)", "no number|no rows"),
    ],
)
def test_a_curve_that_does_not_fit_fails_its_evaluation(table, formula, words):
    assert re.search(words, failure(table, COLUMNS, formula))


def test_new_data_is_refused_by_resume_and_a_new_run_fits_the_recorded_curves_to_it():
    Path("test.csv").write_text("force\n1\n4\n2\n")
    data = "[data]\nmeasured = { file = 'test.csv', column = 1 }"
    run(problem(TABLE, COLUMNS, "rms(y - measured) + x", data), evals=3)
    Path("test.csv").write_text("force\n2\n5\n3\n")
    assert "--from" in cli("resume", "run", "--evals", 5, code=2).stderr
    run("p.toml", "--from", "run", out="next", evals=1)
    table = records("next/evaluations.csv")
    assert [float(row["f"]) - float(row["x"]) for row in table] == pytest.approx([1] * 4)
    assert not any("[:]" in name for name in [*table[0], *records("next/front.csv")[0]])
    assert mo.load("next").history.F.shape == (1, 1)


def test_the_transformer_example_finds_the_circuit_behind_its_measurements():
    run(ROOT / "examples/transformer/transformer.toml", "--preset", "surrogate", "--workers", 2, evals=100)
    best = min(records("run/front.csv"), key=lambda row: float(row["matched_misfit"]) + float(row["bridging_misfit"]))
    assert [float(best[name]) for name in ("leakage", "core", "stray")] == pytest.approx([12e-3, 4, 1.5e-9], rel=0.3)
    assert summary("run")["failures"] == 0
