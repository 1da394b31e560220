"""Predictions from a run or a table, and the measure of a run's progress."""
import json
import pickle
import re
import warnings
from pathlib import Path

import hpcmopso as mo
import numpy as np
import pandas as pd
import pytest
from support import PRESETS, S, cli, rows, schaffer, status

BEAM = {
    "w": (0.5, 3),
    "n": mo.Integer(1, 6),
    "metal": mo.Choice(["steel", "alu", 7]),
    "rib": mo.Real(0, 1, when={"metal": "alu"}),
}
ASKED = [{"w": 1.5, "n": 2, "metal": "alu", "rib": 0.3}, {"w": 2, "n": 4, "metal": 7}]
SQUARE = [(0, 1)] * 2


def beam(p):
    density = {"steel": 3, "alu": 1, 7: 2}[p["metal"]]
    mass = p["w"] * p["n"] + density + p.get("rib", 0)
    return {"mass": mass, "stiff": p["w"] + density**2 + p["n"], "heat": 2 * p["w"], "cost": p["n"] + 1, "note": "x"}


def beam_run(**more):
    names = dict(objective_names=["mass", "stiff"], maximize=["stiff"], constraints={"heat": (None, 5)})
    return mo.minimize(beam, BEAM, evals=80, seed=1, **names, **more)


def bowl(x):
    return x[0] + x[1] ** 2, np.sin(3 * x[0]) + x[1]


def write_sheet(count=30, change=lambda table: table):
    x = np.random.default_rng(1).random((count, 2))
    change(pd.DataFrame(np.c_[x, np.array(bowl(x.T)).T], columns=list("abfg"))).to_csv("sheet.csv", index=False)
    Path("new.csv").write_text("name,b,a\n=first,0.5,0.25\nfar,0.5,3\n")


def predicted(*words, **more):
    done = cli("predict", *words, **more)
    header, *lines = rows(done.stdout)
    return [dict(zip(header, line)) for line in lines], done.stderr


def page_data(result):
    result.report("page.html")
    return json.loads(re.search(r'id="data">(.*?)\n</script>', Path("page.html").read_text(), re.S)[1])


@pytest.mark.parametrize("preset", [*PRESETS, "surrogate"])
def test_every_output_is_predicted_with_the_users_signs(preset):
    p = beam_run(preset=preset).predict(ASKED)
    truth = pd.DataFrame([beam(point) for point in ASKED])
    assert np.allclose(p.F, truth[["mass", "stiff"]], atol=0.2) and np.allclose(p.G, truth[["heat"]], atol=0.01)
    assert list(p.extras) == ["cost"] and np.allclose(p.extras["cost"], truth.cost, atol=0.01)
    assert p.F_error.shape == (2, 2) and (p.F_error > 0).all() and p.G_error.shape == (2, 1)
    assert min(p.skill.values()) > 0.95 and "rows left out" in repr(p)


def test_every_form_of_a_run_and_of_designs_gives_the_same():
    result = beam_run(out="run")
    expected = result.predict(ASKED)
    frame = pd.DataFrame(ASKED, index=["p", "q"])
    frame.to_csv("asked.csv", index=False)
    for source in (mo.load("run"), pickle.loads(pickle.dumps(result)), result.thin(2)):
        assert np.allclose(source.predict("asked.csv").F, expected.F, atol=1e-6)
    assert np.array_equal(result.predict(ASKED[1]).F, expected.F[1:]) and result.predict([]).F.shape == (0, 2)
    table = result.predict(frame).to_frame()
    assert list(table.index) == ["p", "q"] and list(table.metal) == ["alu", 7]
    assert np.array_equal(table[["mass_error", "stiff_error"]], expected.F_error)
    printed, _ = predicted("run", "asked.csv")
    assert list(printed[0]) == list(table.columns) and [float(row["mass"]) for row in printed] == list(table.mass)


def test_given_rows_count_and_forgotten_ones_do_not():
    write_sheet()
    optimizer = mo.Optimizer({"a": (0, 1), "b": (0, 1)}, objective_names=["f", "g"], history=True)
    optimizer.add("sheet.csv")
    optimizer.forget(optimizer.add([{"a": 0.25, "b": 0.5, "f": 0.9, "g": 0.1}]))
    for result in (optimizer.result(), pickle.loads(pickle.dumps(optimizer.result()))):
        p = result.predict({"a": 0.25, "b": 0.5})
        assert np.allclose(p.F, [bowl([0.25, 0.5])], atol=1e-3) and "from 30 designs" in p.summary


def test_the_errors_hold_on_fresh_points():
    def rough(x):
        return np.sin(5 * x[0] * x[1]) + abs(x[2] - 0.4), np.sqrt(x[0] + x[3]) * np.cos(4 * x[2])

    rng, hits = np.random.default_rng(2), []
    for seed in range(3):
        result = mo.minimize(rough, [(0, 1)] * 4, 2, x0=rng.random((70, 4)), evals=70, seed=seed)
        fresh = rng.random((200, 4))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", mo.RunWarning)
            p = result.predict(fresh)
        hits.append(abs(p.F - np.array(rough(fresh.T)).T) <= 2 * p.F_error)
    assert 0.85 <= np.mean(hits) <= 0.99


def test_a_noisy_runs_errors_are_those_of_the_true_means():
    rng, errors, misses = np.random.default_rng(3), [], []
    for seed in range(4):
        result = mo.minimize(lambda x: bowl(x) + rng.normal(0, 0.1, 2), SQUARE, 2, evals=150, seed=seed, noisy=True)
        tried = result.history.X[:20]
        p = result.predict(tried)
        errors.append(p.F_error)
        misses.append(abs(p.F - np.array(bowl(tried.T)).T))
    assert np.median(errors) < 0.05 and np.mean(np.array(misses) < 2 * np.array(errors)) > 0.8


def test_it_warns_outside_the_data_without_skill_and_without_a_history():
    rng = np.random.default_rng(4)
    result = mo.minimize(lambda x: (x[0], rng.random()), SQUARE, 2, evals=60, seed=1)
    with pytest.warns(mo.RunWarning) as caught:
        p = result.predict([[0.5, 0.5], [3, 0.5]])
    outside, unskilled = (str(warning.message) for warning in caught)
    assert p.doubts[0] is None and "x1 is 3" in p.doubts[1] and "1 of 2 designs lie outside" in outside
    assert "Do not rely on the predictions of f2" in unskilled
    front_only = mo.minimize(schaffer, S, 2, evals=100, seed=1, history=False)
    with pytest.warns(mo.RunWarning, match="only its front"):
        front_only.predict([1.0])


def test_bad_designs_and_too_few_results_are_refused():
    result = beam_run()
    with pytest.raises(ValueError, match="metal"):
        result.predict([{"w": 1, "n": 2, "metal": "wood"}])
    with pytest.raises(ValueError, match="rib"):
        result.predict([{"w": 1, "n": 2, "metal": "alu"}])
    with pytest.raises(ValueError, match="no column n"):
        result.predict(pd.DataFrame({"w": [1], "metal": ["steel"]}))
    with pytest.raises(ValueError, match="at least 5 designs, but there are 3"):
        mo.minimize(schaffer, S, 2, evals=3, seed=1).predict([1.0])


def test_a_plain_table_is_modelled_on_the_columns_that_the_designs_give():
    write_sheet(
        change=lambda table: table.assign(name=[f"trial {i}" for i in table.index], g=table.g.mask(table.index < 3))
    )
    (first, far), said = predicted("sheet.csv", "new.csv")
    assert list(first) == ["name", "b", "a", "f", "f_error", "g", "g_error", "doubt"] and first["name"] == "'=first"
    assert np.allclose([float(first["f"]), float(first["g"])], bowl([0.25, 0.5]), atol=1e-3)
    assert first["doubt"] == "" and far["doubt"].startswith("a is 3")
    assert "Predicting f, g from a, b" in said and "f: from 30 designs" in said and "g: from 27 designs" in said


def test_known_outputs_of_the_designs_are_kept_beside_the_predictions():
    write_sheet()
    assert "--objectives" in cli("predict", "sheet.csv", "sheet.csv", code=2).stderr
    table, _ = predicted("sheet.csv", "sheet.csv", "--objectives", "f,g")
    assert all(abs(float(row["f"]) - float(row["given_f"])) < 1e-3 for row in table) and len(table) == 30


def test_a_problem_file_says_what_a_tables_columns_are():
    write_sheet()
    Path("p.toml").write_text(
        "[variables]\na = { min = 0, max = 1 }\nb = { min = 0, max = 1 }\n"
        '[objectives]\nf = "minimize"\ng = "minimize"\ntotal = { maximize = "f + g" }\n'
    )
    (first, _), _ = predicted("-", "new.csv", "--problem", "p.toml", input=Path("sheet.csv").read_text())
    assert float(first["total"]) == pytest.approx(sum(bowl([0.25, 0.5])), abs=1e-3)
    Path("new.csv").write_text("a,b\n0.5,0.5\n0.5,high\n")
    assert "line 3" in cli("predict", "sheet.csv", "new.csv", "--problem", "p.toml", code=2).stderr


@pytest.mark.parametrize("preset", ["default", "paper"])
def test_a_run_stops_on_a_small_gain_at_the_same_point_after_a_resume(preset):
    settings = dict(seed=1, preset=preset, stall_evals=200, stall_gain=0.001)
    whole = mo.minimize(schaffer, S, 2, evals=50_000, **settings)
    assert whole.stop_reason == "stalled" and whole.evaluations < 3000 and 0 <= whole.recent_gain < 0.001
    early = mo.minimize(schaffer, S, 2, evals=210, out="run", **settings)
    assert early.recent_gain > 0.001 and status("run")["recent_gain"] == early.recent_gain
    resumed = mo.minimize(schaffer, S, 2, evals=50_000, out="run", **settings)
    assert (resumed.evaluations, resumed.recent_gain) == (whole.evaluations, whole.recent_gain)
    assert pickle.loads(pickle.dumps(whole)).recent_gain == whole.thin(2).recent_gain == whole.recent_gain


def test_a_gain_needs_a_window_and_a_front():
    with pytest.raises(ValueError, match="stall_evals"):
        mo.minimize(schaffer, S, 2, evals=10, stall_gain=0.01)
    assert np.isnan(mo.Optimizer(S, 2).result().recent_gain)


def test_the_curve_shows_a_plateau_and_counts_given_rows_from_the_start():
    def few(x):
        return x[0], (9 - x[0]) ** 2 + x[1]

    curve = page_data(mo.minimize(few, [mo.Integer(0, 9), mo.Integer(0, 90)], 2, evals=700, seed=1))["convergence"]
    assert curve["evaluations"][::50] == [0, 700] and curve["share"][0] == 0 < curve["share"][1] < 1
    assert curve["share"][-15:] == [1] * 15 and "unlikely to pay" in curve["outlook"]
    earlier = mo.minimize(schaffer, S, 2, evals=40, seed=1)
    curve = page_data(mo.minimize(schaffer, S, 2, evals=60, seed=2, x0=earlier))["convergence"]
    assert curve["evaluations"][0] == 0 < curve["share"][0] < 1 and curve["share"] == sorted(curve["share"])


def test_the_drivers_say_what_they_leave_out_damp_and_cannot_tell_apart():
    def drivers(fun, bounds, **more):
        found = page_data(mo.minimize(fun, bounds, 2, evals=150, seed=1, **more))["drivers"][0]
        return dict(zip(found["names"], found["shares"])), found

    shares, _ = drivers(lambda x: (3 * x[0] + x[1], x[2] - x[0]), [(0, 1)] * 60)
    assert (shares["x1"], shares["x2"]) == pytest.approx((0.9, 0.1), abs=0.05)
    mixed = {"a": (0, 1), "unused": (0, 1), "order": mo.Permutation(5)}
    shares, _ = drivers(lambda p: (p["a"] + p["order"][0] / 5, -p["a"]), mixed)
    assert shares["unused"] < 0.01 < 0.2 < shares["order"]
    _, found = drivers(lambda x: (x[1] + x[0] / 2, x[2] ** 2 + x[0]), [(0, 1)] * 3, linear=[([1, 1, 1], 1, 1)])
    assert found["entangled"] == [["x1", "x2", "x3"]]
    assert drivers(lambda x: (x[0] + 1e6 * (x[1] > 0.93), x[2] - x[0]), [(0, 1)] * 3)[1]["damped"] > 0
    shares, found = drivers(lambda x: (sum(x), sum((1 - x) ** 2)), [(0, 1)] * 12)
    assert found["more"] == 4 and list(shares.values()) == pytest.approx([1 / 12] * 8, abs=0.02)


def test_the_slices_through_the_picked_design_follow_the_function():
    result = beam_run()
    data, design = page_data(result), result.pick().x
    widths = data["whatIf"]["designs"][str(data["picked"])][0]
    assert widths["x"][widths["own"]] == pytest.approx(design["w"]) and widths["x"][0] == 0.5
    assert widths["values"][0] == pytest.approx([beam({**design, "w": w})["mass"] for w in widths["x"]], abs=0.2)


@pytest.mark.parametrize("penalty", [30, 100, 1000, 1e10])
def test_one_penalised_row_does_not_move_the_knee(penalty):
    result = mo.minimize(
        lambda x: (x[0] ** 2, penalty if x[0] < 0.5 else (x[0] - 2) ** 2), [(0, 2)], 2, evals=400, seed=1
    )
    design = result.pick()
    assert design.x[0] == pytest.approx(1.25, abs=0.1) and "Outliers beyond those ranges: 1" in design.how
    assert "Picked the knee" in repr(design) and "by the weights f1=1, f2=3" in result.pick([1, 3]).how


def test_a_row_that_decides_the_pick_is_named():
    models = pd.DataFrame({"size": [2, 30, 45, 60, 100, 200, 400], "error": [0.52, 0.2, 0.15, 0.12, 0.1, 0.09, 0.085]})
    with pytest.warns(mo.RunWarning, match="One row, with error = 0.52, sets the scale"):
        mo.pick(models)
    models.to_csv("models.csv", index=False)
    assert "One row, with error = 0.52, sets the scale" in cli("pick", "models.csv").stderr
