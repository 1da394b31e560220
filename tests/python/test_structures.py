"""Conditions, arrays, subsets and candidates from Python, on their own and with the other features."""
import pickle
import sys
import warnings
from pathlib import Path

import hpcmopso as mo
import numpy as np
import pandas as pd
import pytest
from support import PRESETS, ROOT, call, cli, records, rows

BEAMS = pd.DataFrame(
    {"area": [7.6, 10.3, 13.2, 16.4], "metal": ["steel", "brass", "steel", "=1+1"]}, index=["a", "b", "c", "d"]
)
TUBE = {"section": ["tube"]}
PARTS = {
    "section": mo.Choice(["rod", "tube"]),
    "layers": mo.Integer(1, 2, when=TUBE),
    "bore": mo.Real(1, 20, when={"layers": [2]}),
    "ply": mo.Real(0, 90, shape=(2, 2)),
    "bolts": mo.Integer(0, 9, shape=2, when=TUBE),
    "probes": mo.Subset(["n", "e", "s", "w"], size=(1, 2), when={"section": "rod"}),
    "route": mo.Permutation(3, when=TUBE),
    "beam": mo.Candidates(BEAMS, when=TUBE),
}
OUTPUTS = {"objective_names": ["mass", "sag"], "constraints": {"stress": (None, 80)}}


def part(p):
    """It checks what it gets."""
    assert p["ply"].shape == (2, 2)
    if p["section"] == "rod":
        assert list(p) == ["section", "ply", "probes"]
        assert p["probes"] in [tuple(label for label in "nesw" if label in p["probes"])] and len(p["probes"]) in (1, 2)
        more = 9 * len(p["probes"]) + 5 * ("s" in p["probes"])
    else:
        assert set(p) - {"bore"} == {"section", "layers", "ply", "bolts", "route", "beam"}
        assert type(p["layers"]) is int and ("bore" in p) == (p["layers"] == 2)
        assert p["bolts"].dtype == np.int64 and sorted(p["route"]) == [0, 1, 2]
        assert p["beam"] in BEAMS.to_dict("records")
        more = p["beam"]["area"] + p["bolts"].sum() + p["route"][0] - p.get("bore", 0) / 4
    return {"mass": p["ply"].sum() + more, "sag": 1e4 / (1 + p["ply"].sum()) - more**0.5, "stress": p["ply"][0]}


def solve(fun=part, **more):
    return mo.minimize(fun, PARTS, **{**OUTPUTS, "evals": 120, "seed": 3, **more})


def assert_same(a, b):
    pd.testing.assert_frame_equal(a.to_frame(), b.to_frame())
    assert len(a) > 1


def assert_true_to_the_function(r):
    assert len(r) > 1
    for point, f in zip(r.points, r.F):
        assert [part(point)[name] for name in ("mass", "sag")] == f.tolist()


@pytest.mark.parametrize("preset", [*PRESETS, "surrogate"])
def test_every_preset_resumes_and_runs_in_workers_to_the_same_front(preset):
    evals = 40 if preset == "surrogate" else 230
    r = solve(preset=preset, evals=evals, swarm_size=10)
    assert_true_to_the_function(r)
    assert set(r.history.to_frame()["section"]) == {"rod", "tube"}
    solve(preset=preset, evals=evals // 2 + 1, swarm_size=10, checkpoint="run")
    assert_same(r, solve(preset=preset, evals=evals, swarm_size=10, checkpoint="run", workers=2))
    for copy in (mo.load("run"), pickle.loads(pickle.dumps(r)), r.thin(5)):
        assert_true_to_the_function(copy)


def test_what_is_inactive_is_blank_in_every_table():
    r = solve(out="run")
    r.to_csv("front.csv")
    for table in (r.history.to_frame(), pd.read_csv("run/evaluations.csv"), pd.read_csv("front.csv"), r.to_frame()):
        is_rod = table["section"] == "rod"
        for name in ("layers", "bolts[1]", "route[0]", "beam", "beam.area", "beam.metal"):
            assert table[name].isna().equals(is_rod)
        assert table["probes[n]"].isna().equals(~is_rod) and table["bore"].notna().equals(table["layers"] == 2)
        assert np.allclose(table["beam.area"][~is_rod], BEAMS["area"][table["beam"][~is_rod]])
        assert np.allclose(table[["stress[0]", "stress[1]"]], table[["ply[0,0]", "ply[0,1]"]])
    assert {row["bore"] for row in records("front.csv") if row["section"] == "rod"} <= {""}
    assert "'=1+1" in {row["beam.metal"] for row in records("run/evaluations.csv")}


@pytest.mark.parametrize("source", ["result", "folder", "frame", "csv", "history", "points"])
def test_a_warm_start_takes_earlier_results_in_any_form(source):
    first = solve(out="run")
    first.to_csv("front.csv")
    x0 = {"result": first, "folder": "run", "frame": first.to_frame(), "csv": "front.csv"}.get(source)
    given = {"history": {"x0": "run/evaluations.csv"}, "points": {"x0": first.points, "f0": first.F, "g0": first.G}}
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        second = solve(evals=1, seed=4, **given.get(source, {"x0": x0}))
    assert_true_to_the_function(second)
    assert (second.ids < 0).sum() >= len(first) - 2 and second.evaluations == 1


def test_ask_and_tell_take_points_as_the_function_gets_them():
    optimizer = mo.Optimizer(PARTS, **OUTPUTS, seed=1)
    rod = {"section": "rod", "ply": np.zeros((2, 2)), "probes": ("n",)}
    optimizer.add([{**rod, "bore": 5, **part(rod)}])
    batch = optimizer.ask()
    made = [{**point, "ply": point["ply"].round()} for point in batch.points]
    optimizer.tell(batch.ids, list(map(part, made)), X=made)
    r = pickle.loads(pickle.dumps(optimizer)).result()
    assert_true_to_the_function(r)
    assert r.ids.min() == -1 and all((point["ply"] % 1 == 0).all() for point in r.points)
    with pytest.raises(ValueError, match="probes"):
        optimizer.add([{"section": "rod", "ply": np.ones((2, 2)), **part(rod)}])
    with pytest.warns(mo.RunWarning, match="probes"):
        optimizer.add([{**rod, **part(rod), "probes": ("n", "e", "s"), "mass": -1}])
    assert optimizer.result().F.min() > 0


def test_a_vectorised_function_gets_columns_with_gaps():
    def parts(p):
        is_rod = p["section"] == "rod"
        assert p["ply"].shape == (len(is_rod), 2, 2) and p["bolts"].shape == (len(is_rod), 2)
        assert np.array_equal(np.isnan(p["layers"]), is_rod) and np.array_equal(np.isnan(p["beam"]["area"]), is_rod)
        assert [probes is not None for probes in p["probes"]] == is_rod.tolist()
        total = p["ply"].sum(axis=(1, 2))
        return {"mass": total, "sag": -total, "stress": p["ply"][:, 0]}

    r = solve(parts, vectorized=True)
    assert np.array_equal(r.G[:, 0], np.maximum(r.extras["stress[0]"], r.extras["stress[1]"])) and r.G.max() <= 80


def test_a_baseline_and_a_precheck_need_only_what_is_active():
    today = {"section": "rod", "ply": [[1, 2], [3, 4]], "probes": ["s"]}
    r = solve(baseline=today, precheck=lambda p: p.get("bore", 0) - 5)
    history = r.history.to_frame()
    assert history.loc[0, ["ply[1,0]", "probes[s]", "probes[n]"]].tolist() == [3, 1, 0]
    assert r.rejected > 0 and history["bore"].max() <= 5


def test_pick_takes_limits_on_what_may_be_inactive():
    r = mo.minimize(
        lambda p: (p["t"], -p["t"]),
        {"t": (0, 1), "section": PARTS["section"], "bore": mo.Real(1, 20, when=TUBE)},
        n_obj=2,
        evals=60,
        seed=1,
        out="run",
    )
    assert 1 <= r.pick(limits={"bore": (None, 10)}).x["bore"] <= 10
    header, row = rows(cli("pick", "run", "--where", "bore<=10").stdout)
    assert 1 <= float(row[header.index("bore")]) <= 10


def test_a_model_and_its_settings_are_never_tried_twice():
    space = {
        "model": mo.Choice(["bayes", "tree", "forest"]),
        "depth": mo.Integer(1, 8, when={"model": ["tree", "forest"]}),
        "trees": mo.Choice([10, 30, 100], when={"model": ["forest"]}),
    }
    for preset in ("default", "surrogate"):
        tried = []
        r = mo.minimize(lambda p: tried.append(str(p)) or (p.get("depth", 0), -len(p)), space, n_obj=2, preset=preset)
        assert len(set(tried)) == len(tried) == 1 + 8 + 24 and r.stop_reason == "exhausted"


def test_one_array_or_one_subset_can_be_all_the_bounds():
    r = mo.minimize(lambda x: (x[1, 2], -x.sum()), mo.Integer(0, 3, shape=(2, 3)), n_obj=2, evals=2000, seed=1)
    assert sorted(r.F.tolist()) == [[k, -15 - k] for k in range(4)] and r.points[0].shape == (2, 3)
    r = mo.minimize(lambda s: (sum(s), -sum(s)), mo.Subset(range(7), size=3), n_obj=2, evals=100)
    assert (r.evaluations, r.stop_reason) == (35, "exhausted")


def test_linear_constraints_go_over_an_array_by_its_name_or_by_its_columns():
    bounds = {"w": mo.Real(0, 1, shape=6), "t": (0, 1)}
    linear = [({"w": 1}, 1, 1), ({"w": [1, -1, 0, 0, 0, 0]}, None, 0), ({"w[5]": 1, "t": -1}, 0, None)]
    r = mo.minimize(lambda p: (p["w"][0], p["t"] - p["w"][0]), bounds, n_obj=2, linear=linear, evals=300, seed=1)
    X = r.history.X
    assert np.allclose(X[:, :6].sum(axis=1), 1) and (X[:, 0] <= X[:, 1]).all() and (X[:, 5] >= X[:, 6]).all()


def test_each_entry_of_an_array_is_limited_and_recorded():
    def fun(x):
        return {"f": x[0], "g": -x[0], "gap": [x[0], x[0] + 2, x[0] + 1], "modes": np.outer(x, [1, 2])}

    r = mo.minimize(fun, [(-5, 5)] * 2, objective_names=["f", "g"], constraints={"gap": (0, 3)}, evals=1500, seed=1)
    assert 0 <= r.F[:, 0].min() < 0.01 and 0.99 < r.F[:, 0].max() <= 1
    assert np.array_equal(r.extras["gap[1]"], r.X[:, 0] + 2) and np.array_equal(r.extras["modes[1,1]"], 2 * r.X[:, 1])


@pytest.mark.parametrize("vectorized", [False, True])
def test_a_truth_value_as_a_constraint_gets_a_warning(vectorized):
    def fun(x):
        return x, x.sum(axis=-1) <= 1

    with pytest.warns(mo.RunWarning, match="True counts as 1, which breaks it") as caught:
        mo.minimize(fun, [(0, 1)] * 2, n_obj=2, n_con=1, evals=100, vectorized=vectorized)
    assert len(caught) == 1


def molecules(count):
    table = pd.DataFrame(np.random.default_rng(0).random((count, 4)), columns=list("abcd"))
    return table.set_index(table.index * 2 + 100)


def activity(row):
    behind = 1 + 3 * sum((row[name] - 0.4) ** 2 for name in "bcd")
    return behind * np.cos(row["a"] * np.pi / 2), behind * np.sin(row["a"] * np.pi / 2)


def test_sixty_evaluations_find_nearly_all_that_2000_candidates_hold():
    table = molecules(2000)
    whole = mo.hypervolume(np.column_stack(activity(table)), [1.2, 1.2])
    shares = []
    for seed in range(3):
        r = mo.minimize(activity, mo.Candidates(table), n_obj=2, evals=60, preset="surrogate", seed=seed)
        assert r.history.to_frame()["row"].nunique() == 60
        front = r.to_frame()
        assert np.array_equal(table.loc[front["row"]], front[list("abcd")])
        shares.append(mo.hypervolume(r, [1.2, 1.2]) / whole)
    assert np.mean(shares) >= 0.95


@pytest.mark.parametrize("form", ["frame", "columns", "records", "path"])
def test_candidates_are_each_tried_once_across_a_resume_and_a_warm_start(form):
    frame = molecules(30).reset_index(drop=True)
    frame.to_csv("list.csv", index=False)
    table = {"frame": frame, "columns": frame.to_dict("list"), "records": frame.to_dict("records")}.get(form)
    tried = []

    def go(**more):
        candidates = mo.Candidates(Path("list.csv") if table is None else table)
        return mo.minimize(lambda row: tried.append(row["a"]) or activity(row), candidates, n_obj=2, **more)

    go(evals=7, out="run")
    go(evals=12, out="run")
    assert go(evals=100, x0="run").stop_reason == "exhausted"
    assert sorted(tried) == sorted(frame["a"])


def test_a_run_refuses_to_go_on_with_other_candidates_or_conditions():
    solve(checkpoint="run")
    for name, other in {"beam": mo.Candidates(BEAMS.assign(area=1), when=TUBE), "bore": mo.Real(1, 20)}.items():
        with pytest.raises(Exception, match=f"'{name}'"):
            mo.minimize(part, {**PARTS, name: other}, **OUTPUTS, evals=200, checkpoint="run")


@pytest.mark.parametrize(
    "bound, words",
    [
        (mo.Real(0, 1, when={"sectoin": ["rod"]}), "'x': its condition names 'sectoin', which is no variable"),
        (mo.Real(0, 1, when={"section": ["pipe"]}), "'x': its condition lists 'pipe'"),
        (mo.Real(0, 1, when={"section": []}), "'x'"),
        (mo.Real(0, 1, when="section"), "'x': when must be a dict"),
        (mo.Integer(0, 1, when={"x": [1]}), "the conditions of 'x' form a cycle"),
        (mo.Real(0, 1, shape=0), "the shape of 'x'"),
        (mo.Real(0, 1, shape=(10**5, 10**5)), "entries of 'x'"),
        (mo.Subset(["a", "b"], size=3), "the subset 'x'"),
        (mo.Subset(["a", "b"], size=(2, 1)), "'x': the least size"),
        (mo.Subset(["a", "a"]), "'x': the choice 'a' is listed twice"),
    ],
)
def test_a_wrong_variable_is_named(bound, words):
    with pytest.raises((ValueError, TypeError), match=words):
        mo.Optimizer({"section": PARTS["section"], "x": bound}, n_obj=2)


@pytest.mark.slow
def test_the_pipeline_example_finds_an_accurate_model_and_a_small_one():
    call(sys.executable, ROOT / "examples/pipeline/tune.py", 40)
    front = pd.read_csv("pipelines.csv")
    assert front["error"].min() < 0.03 and front["kilobytes"].min() < 20 and front["model"].nunique() > 1
    assert front["gamma"].notna().equals(front["model"] == "svm")
