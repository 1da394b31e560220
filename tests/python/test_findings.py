"""What a run says of its bounds, limits and failures, on problems whose truth is known."""
import re
from pathlib import Path

import hpcmopso as mo
import pytest
from support import cli, records, run, schaffer, status, summary, worker

PRESETS = ["default", "paper", "surrogate"]
SQUARE = "[variables]\nx = { min = 0, max = 1 }\ny = { min = 0, max = 1 }\n[objectives]\n"


def findings(fun, bounds, preset="default", evals=400, **more):
    evals = 80 if preset == "surrogate" else evals
    return mo.minimize(fun, bounds, 2, evals=evals, preset=preset, seed=1, **more).findings


def from_file(text, evals=300, code=0):
    Path("p.toml").write_text(text)
    said = run("p.toml", evals=evals, code=code).stderr
    assert status("run")["findings"] == mo.load("run").findings
    return said, status("run")["findings"]


@pytest.mark.parametrize("preset", PRESETS)
def test_a_front_that_is_merely_near_a_bound_or_a_limit_is_not_held_by_it(preset):
    def fun(x):
        return schaffer(x - 2), [1 - x[0], x[0] - 6]

    assert findings(fun, [(0, 1000)], preset, evals=2000, n_con=2)["holds"] == []


@pytest.mark.parametrize("preset", PRESETS)
def test_a_bound_that_holds_the_front_is_flagged(preset):
    found = findings(lambda x: (x[0] + x[1], 1 - x[0] + x[1]), [(0, 1), (3, 4)], preset, evals=3000)
    assert re.fullmatch(r"x2 is (over )?\d+% on its lower bound", found["holds"][-1])


def test_an_ordered_choice_on_its_last_label_is_flagged_and_an_unordered_one_is_not():
    labels = ["s", "m", "l"]
    bounds = {"x": (0, 1), "size": mo.Choice(labels, ordered=True), "make": mo.Choice(labels)}

    def fun(p):
        saving = labels.index(p["size"]) + labels.index(p["make"])
        return p["x"] - saving, 1 - p["x"] - saving

    assert findings(fun, bounds)["holds"] == ["size is 100% on its last label"]


@pytest.mark.parametrize("formula", ["7 * n", "n * n + 0", "7 * n + 0 * echo"])
def test_a_limit_that_stops_an_integer_short_of_it_is_active_and_listed_once(formula):
    solver = 'command = ["echo", "{x}"]\nprotocol = "args"\noutputs.echo = {}\n' if "echo" in formula else ""
    _, found = from_file(
        f"{solver}[variables]\nx = {{ min = 0, max = 1 }}\nn = {{ min = 1, max = 20, integer = true }}\n"
        '[objectives]\nf = { minimize = "x - n" }\ng = { minimize = "1 - x - n" }\n'
        f'[constraints]\nroom = {{ formula = "{formula}", max = 52 }}\nloose = {{ formula = "n + x", max = 15 }}\n'
    )
    room, loose = found["limits"]
    assert (room["name"], room["on_front"], loose["on_front"]) == ("room", "active on 100%", "not active")
    assert "Held in:      room ≤ 52 is active on 100%" in cli("status", "run").stdout


@pytest.mark.parametrize("limit, is_active", [(1, True), (9, False)])
def test_a_test_of_true_or_false_is_active_only_if_it_cuts_the_front(limit, is_active):
    found = findings(lambda x: (schaffer(x), [float(x[0] > limit)]), [(-10, 10)], n_con=1)
    assert found["limits"][0]["active"] == is_active and "100%" not in found["limits"][0]["on_front"]


def test_a_cheap_limit_is_named_with_the_points_that_it_rejected_over_all_sessions():
    objectives = 'f = { minimize = "x" }\ng = { minimize = "y" }\n'
    said, _ = from_file(f'{SQUARE}{objectives}[constraints]\nring = {{ formula = "x^2 + y^2", min = 0.5 }}\n')
    cli("resume", "run", "--evals", 400)
    (ring,) = status("run")["findings"]["limits"]
    assert ring["rejected"] == summary("run")["rejected"] > 0 and ring["active"]
    assert "The limit on 'ring' rejected" in said and "precheck" not in said


def test_a_cheap_limit_that_no_point_meets_is_named_with_its_closest_value():
    objectives = 'f = { minimize = "x" }\ng = { minimize = "y" }\n'
    said, _ = from_file(f'{SQUARE}{objectives}[constraints]\nring = {{ formula = "x^2 + y^2", min = 2.5 }}\n', code=3)
    for text in (said, cli("status", "run").stdout, summary("run")["message"], mo.load("run").message):
        closest = re.search(r"No point met the limit on 'ring' \(≥ 2.5\).*closest value was ([\d.]*\d)", text)
        assert 1.9 < float(closest[1]) <= 2 and "precheck" not in text


def test_a_failure_does_not_count_as_meeting_a_limit():
    def fun(x):
        return ([float("nan")] * 2, [0]) if x[0] < 0 else (schaffer(x), [3 + x[0] / 100])

    with pytest.warns(mo.NoResultWarning):
        result = mo.minimize(fun, [(-10, 10)], 2, n_con=1, evals=200, seed=1)
    (obstacle,) = result.findings["obstacles"]
    assert result.failures > 0 and obstacle.startswith("No evaluation has met the limit on 'g1'")
    assert float(re.search(r"which is ([\d.]+) above", obstacle)[1]) == pytest.approx(result.G[0, 0], rel=1e-4)


def test_limits_that_exclude_each_other_are_told_from_one_that_cannot_be_met():
    with pytest.warns(mo.NoResultWarning):
        found = findings(lambda x: (schaffer(x), [x[0] + 1, 1 - x[0]]), [(-10, 10)], n_con=2)
    assert found["obstacles"][0].startswith("Each limit has been met, but never all at once")


@pytest.mark.parametrize(
    "low, high, kinds",
    [
        ("'f1' is NaN", "'f2' is NaN", 2),
        ("ERROR 7731 at step time {x}", "ERROR 4012 at step time {x}", 2),
        ("ERROR 7731 in job{n}", "ERROR 4012 in job{n}", 2),
        ("no convergence after {n} steps, error {x}", "no convergence after {n} steps, error {x}", 1),
    ],
)
def test_names_and_codes_keep_causes_apart_and_other_numbers_do_not(low, high, kinds):
    def fun(x):
        if abs(x[0]) > 3:
            raise mo.EvaluationFailed((low if x[0] < 0 else high).format(x=x[0], n=int(1e6 * abs(x[0] + x[1]))))
        return schaffer(x)

    rows = [[x + 0.01, (37 * x) % 1] for x in range(-40, 40)]
    causes = findings(fun, [(-41, 41), (0, 1)], evals=80, x0=rows)["failure_causes"]
    assert len(causes) == kinds and sum(cause["count"] for cause in causes) == 74
    if kinds == 2:
        assert {cause["region"] for cause in causes} == {
            "All have x1 -39.99 to -3.99, where 37 of 37 evaluations failed so.",
            "All have x1 3.01 to 39.01, where 37 of 37 evaluations failed so.",
        }


def test_failures_at_random_are_given_no_region():
    run(worker("if n % 5 == 0: print('nan 0', flush=True); continue"), evals=200)
    (cause,) = status("run")["failure_causes"]
    assert cause["region"] is None and cause["count"] > 30


def test_given_results_are_counted_apart():
    run(worker(), out="old", evals=30)
    said = run("problem.toml", "--from", "old", evals=5).stderr
    assert f"{len(records('run/front.csv'))} non-dominated points from 5 evaluations and 30 given results." in said
    assert "Given:        30 ok" in cli("status", "run").stdout
