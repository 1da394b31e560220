"""Rows that users bring to an optimiser: added, corrected, partial, late and forgotten."""
import math
import pickle
import signal
import subprocess
import sys
import warnings
from pathlib import Path

import hpcmopso as mo
import numpy as np
import pandas as pd
import pytest
from support import assert_same, cli, records, script, wait_for

OVEN = {"temp": mo.Real(40, 100, step=5), "time": (0, 10)}
NAMES = ["cost", "flaws"]
BOTH = pytest.mark.parametrize("preset", ["default", "surrogate"])


def bake(x):
    return {"cost": x["temp"] / 100 + x["time"], "flaws": (x["temp"] - 80) ** 2 / 100 + (x["time"] - 6) ** 2}


def row(temp, time, **outputs):
    x = {"temp": temp, "time": time}
    return {**x, **bake(x), **outputs}


def oven(bounds=OVEN, **options):
    return mo.Optimizer(bounds, objective_names=NAMES, **{"seed": 1, **options})


def drive(opt, count):
    points = []
    while len(points) < count:
        batch = opt.ask(count - len(points))
        opt.tell(batch.ids, [bake(x) for x in batch.points])
        points += batch.points
    return points


def ledger(opt):
    return opt.result().history.to_frame()


@BOTH
def test_results_pending_rows_failures_and_partial_rows_are_told_apart(preset):
    opt = oven(preset=preset)
    drive(opt, 20)
    rows = [
        row(40, 9.5, cost=0.4, flaws=0),
        {"temp": 45, "time": 1},
        {"temp": 50, "time": 1, "status": "failed"},
        {"temp": 55, "time": 1, "cost": -1},
    ]
    with pytest.warns(mo.RunWarning, match="row 3: it lacks 'flaws'"):
        ids = opt.add(rows)
    assert list(ledger(opt).status[ids]) == ["ok", "pending", "failed", "partial"]
    assert list(opt.result().ids) == [ids[0]] and opt.progress.evaluations == 20
    opt.tell(ids[3], {"cost": math.nan, "flaws": 5, "batch": "B7"})
    opt.fail(ids[1], "dropped")
    assert list(ledger(opt).status[ids]) == ["ok", "failed", "failed", "ok"]
    assert opt.result().F.tolist() == [[0.4, 0], [-1, 5]] and ledger(opt).batch[ids[3]] == "B7"


def test_a_growing_table_can_be_added_again():
    opt = oven()
    first = opt.add(pd.DataFrame([row(60, 1), row(60, 1), {"temp": 65, "time": 2}]))
    with pytest.warns(mo.RunWarning, match="has 2 of these 4 rows already"):
        second = opt.add(pd.DataFrame([row(60, 1), row(60, 1), row(65, 2), row(70, 3)]))
    assert len(set(first)) == 3 and list(second[:3]) == list(first) and list(ledger(opt).status) == ["ok"] * 4


@pytest.mark.parametrize("bad, words", [({"cost": "n/a"}, "row 1: cost 'n/a'"), ({"time": None}, "time is blank")])
def test_a_table_with_a_bad_cell_adds_nothing(bad, words):
    opt = oven()
    with pytest.raises(ValueError, match=words):
        opt.add([row(60, 1), {**row(65, 1), **bad}])
    with pytest.raises(TypeError, match="must have names"):
        opt.add([[60, 1, 2, 3]])
    assert len(ledger(opt)) == 0 and len(opt.add([])) == 0


def test_the_presets_of_the_paper_take_nothing_unasked():
    opt = oven(preset="paper")
    batch = opt.ask()
    opt.tell(batch.ids[0], (1, 2), X=batch.points[0])
    for deed in (
        lambda: opt.add([row(60, 1)]),
        lambda: opt.forget(0),
        lambda: opt.tell(batch.ids[1], (1, 2), X={"time": 1}),
        lambda: opt.ask(wait=False),
    ):
        with pytest.raises(ValueError, match="paper's algorithm"):
            deed()


@BOTH
def test_a_result_is_filed_under_the_settings_really_used(preset):
    opt = oven(preset=preset, swarm_size=3)
    batch = opt.ask()
    with pytest.warns(mo.RunWarning, match="'temp' is a variable.*X="):
        opt.tell(batch.ids[:1], [{"temp": 61.5, "cost": 9, "flaws": 9}])
    with pytest.warns(mo.RunWarning, match="id 2: 'temp' is 61.5, which is not on its grid"):
        opt.tell(batch.ids[1:], [(1, 1), (0, 0)], X=[{"time": 2.25}, {"temp": 61.5}])
    assert opt.result().X.tolist() == [[batch.points[1]["temp"], 2.25]]
    assert ledger(opt).loc[2, ["temp", "status"]].tolist() == [61.5, "excluded"] and len(drive(opt, 9)) == 9


def test_a_whole_row_with_the_point_that_was_asked_for_raises_no_warning():
    opt = oven()
    batch = opt.ask()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        opt.tell(batch.ids, [{**x, **bake(x)} for x in batch.points])
    assert opt.progress.evaluations == len(batch)


def test_replicates_are_averaged_and_a_wrong_one_can_be_forgotten():
    with pytest.warns(mo.RunWarning, match="averaged as replicates"):
        opt = oven(
            x0=pd.DataFrame([row(60, 1, cost=1, flaws=1), row(60, 1, cost=3, flaws=5), row(70, 1, cost=1.5, flaws=2)])
        )
    assert opt.result().F.tolist() == [[1.5, 2]]
    opt.forget(ledger(opt).index[1])
    assert opt.result().F.tolist() == [[1, 1]]


def test_two_partial_rows_of_one_design_make_a_result():
    opt = oven()
    with pytest.warns(mo.RunWarning):
        opt.add([{"temp": 60, "time": 1, "cost": 1}, {"temp": 60, "time": 1, "flaws": 2}])
    assert opt.result().F.tolist() == [[1, 2]]


@BOTH
def test_a_late_sample_need_not_hold_up_the_run(preset):
    opt = oven(preset=preset, swarm_size=4, checkpoint="run")
    batch = opt.ask()
    opt.tell(batch.ids[1:], [bake(x) for x in batch.points[1:]])
    with pytest.warns(mo.RunWarning, match=r"waits for 1 results.*wait=False"):
        assert not opt.ask()
    more = opt.ask(wait=False)
    opt.tell(more.ids, [bake(x) for x in more.points])
    assert list(more.ids) == [4, 5, 6, 7] and batch.points[0] not in drive(opt, 8)
    opt.tell(batch.ids[0], (-1, -1))
    assert list(opt.result().ids) == list(mo.load("run").ids) == [0]


def messy_campaign(opt, kill=lambda opt: opt):
    """Every kind of change. `kill` may swap the optimiser for one that was read from its files."""
    drive(opt, 8)
    ids = opt.add([row(61.5, 5), {"temp": 70, "time": 5}, {"temp": 75, "time": 5, "cost": 2}, row(80, 6)])
    opt = kill(opt)
    batch = opt.ask()
    opt.tell(batch.ids[:3], [bake(x) for x in batch.points[:3]], X=[{"temp": 101}, {"time": 3}, {}])
    more = opt.ask(wait=False)
    opt.tell(more.ids, [bake(x) for x in more.points])
    opt = kill(opt)
    opt.tell(batch.ids[3], bake(batch.points[3]))
    opt.tell(ids[1], bake({"temp": 70, "time": 5}))
    opt.forget([ids[3], 1])
    opt = kill(opt)
    return drive(opt, 12), opt.result()


@BOTH
@pytest.mark.parametrize("how", ["pickle", "checkpoint", "journal"])
def test_every_change_survives_a_restart(preset, how):
    def restarted(opt):
        if how == "pickle":
            return pickle.loads(pickle.dumps(opt))
        opt.close()
        if how == "journal":
            Path("run").unlink()
        return oven(preset=preset, swarm_size=4, checkpoint="run")

    points, result = messy_campaign(oven(preset=preset, swarm_size=4))
    again, stored = messy_campaign(oven(preset=preset, swarm_size=4, checkpoint="run"), restarted)
    assert points == again
    assert_same(result, stored)
    if how != "pickle":
        assert_same(result, mo.load("run"))


@pytest.mark.parametrize("flaw", ["off the step", "outside the mixture", "one objective each"])
def test_rows_that_are_off_the_front_still_teach_the_models(flaw):
    """The best designs have a = 0.7. A search that knows nothing is 0.29 from that on average."""
    bounds = {"a": mo.Real(0, 1, step=0.01), "b": (0, 1), "c": (0, 1)}
    linear = ({"b": 1, "c": 1}, 1, 1) if flaw == "outside the mixture" else None
    misses = []
    for seed in range(5):
        a, b = np.random.default_rng(seed).random((2, 60))
        a = a if flaw == "off the step" else a.round(2)
        table = pd.DataFrame({"a": a, "b": b, "c": 0.995 - 0.995 * b})
        table = table.assign(cost=b + 9 * (a - 0.7) ** 2, flaws=1 - b + 9 * (a - 0.7) ** 2)
        if flaw == "one objective each":
            table.loc[2::2, "cost"] = table.loc[3::2, "flaws"] = math.nan
        opt = oven(bounds, preset="surrogate", swarm_size=4, seed=seed, linear=linear, x0=table)
        misses += [abs(x["a"] - 0.7) for x in opt.ask().points]
    assert np.median(misses) < 0.08


def test_rows_that_are_left_off_the_front_are_named():
    with pytest.warns(mo.RunWarning, match="row 0: 'temp' is 61.5.*row 1: the precheck rejects it") as said:
        opt = oven(precheck=lambda x: x["time"] - 9, x0=pd.DataFrame([row(61.5, 1), row(60, 9.5), row(60, 2)]))
    assert len(said) == 1 and opt.result().X.tolist() == [[60, 2]]


def test_a_new_optimiser_for_each_point_does_not_repeat_its_choices():
    problem, X, F = mo.Builtin("zdt1", n_var=4), [], []
    for _ in range(60):
        X.append(mo.Optimizer(problem.bounds, 2, preset="surrogate", seed=3, x0=X, f0=F).ask(1).X[0])
        F.append(problem(X[-1]))
    assert mo.hypervolume(F, [1.1, 1.1]) > 0.6


def test_a_checkpoint_takes_the_start_rows_that_are_new():
    def solve(rows, evals):
        return mo.minimize(
            bake, OVEN, objective_names=NAMES, evals=evals, seed=1, checkpoint="run", x0=pd.DataFrame(rows)
        )

    solve([row(60, 1)], 20)
    with pytest.warns(mo.RunWarning, match="Added 1 new start points"):
        assert solve([row(60, 1), row(40, 0, flaws=0)], 40).F.tolist() == [[0.4, 0]]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert len(solve([row(60, 1), row(40, 0, flaws=0)], 60).history.to_frame()) == 62


def test_start_rows_that_failed_or_are_pending_are_not_proposed():
    table = pd.DataFrame({"n": [0, 1, 2, 3], "cost": [1, None, None, None], "flaws": [1, None, None, None]})
    table["status"] = ["", "failed", "pending", ""]
    with pytest.warns(mo.RunWarning, match="1 without a result"):
        assert oven({"n": mo.Integer(0, 4)}, x0=table).ask().X.tolist() == [[3], [4]]


@pytest.mark.parametrize("workers", [None, 2])
@pytest.mark.parametrize("preset", ["default", "surrogate", "paper"])
def test_a_baseline_comes_first_and_an_objective_can_have_a_limit(preset, workers):
    options = dict(objective_names=NAMES, constraints={"cost": (None, 4)}, preset=preset, workers=workers, seed=1)
    r = mo.minimize(bake, OVEN, evals=60, baseline={"temp": 60, "time": 8}, out="study", **options)
    table = r.history.to_frame()
    assert table.loc[0, ["origin", "temp", "time"]].tolist() == ["baseline", 60, 8]
    assert table.cost_limit.equals(table.cost) and r.F[:, 0].max() <= 4 < table.cost.max()
    assert [row["feasible"] == "1" for row in records("study/evaluations.csv")] == list(table.sort_index().cost <= 4)


def test_a_limit_on_an_objective_goes_with_other_constraints_by_position():
    options = dict(constraints={"f1": (None, 1), "reach": (0.5, None)}, seed=1, evals=200, x0=[[0.9]], f0=[[0.81, 0]])
    r = mo.minimize(lambda X: (np.c_[X**2, (X - 2) ** 2], X), [(-3, 3)], 2, vectorized=True, g0=[[0.9]], **options)
    assert r.X.min() >= 0.5 and r.F[:, 0].max() <= 1 and np.array_equal(r.G, np.c_[r.X, r.F[:, 0]])


def test_a_baseline_outside_the_bounds_is_evaluated_but_is_not_on_the_front():
    with pytest.warns(mo.RunWarning, match="kept off the front: the baseline: 'time' is -1"):
        r = mo.minimize(bake, OVEN, objective_names=NAMES, evals=30, seed=1, baseline=[40, -1], checkpoint="run")
    assert r.history.X[0].tolist() == [40, -1] and 0 not in r.ids
    assert_same(r, mo.load("run"))


def test_a_run_that_lacked_a_variable_is_taken_over_with_the_baseline():
    old = mo.minimize(bake, OVEN, objective_names=NAMES, evals=40, seed=1, out="old")
    for x0 in (old, "old"):
        with pytest.warns(mo.RunWarning, match="baseline"):
            new = oven({**OVEN, "rack": mo.Choice(["low", "high"])}, baseline={"rack": "high"}, x0=x0).result()
        assert sorted(new.F.tolist()) == sorted(old.F.tolist()) and set(new.X[:, 2]) == {"high"}


class Frame:
    """As a polars frame: it has `columns`, is indexed by their names, and becomes an array by position."""

    def __init__(self, **columns):
        self._columns, self.columns = columns, list(columns)

    def __getitem__(self, name):
        return self._columns[name]

    def __array__(self, *arguments, **keywords):
        return np.array(list(self._columns.values())).T


def test_frames_of_any_library_go_by_name():
    def fun(X):
        outputs = bake(X)
        return Frame(flaws=outputs["flaws"], cost=outputs["cost"])

    options = dict(objective_names=NAMES, vectorized=True, evals=60, seed=1)
    assert_same(mo.minimize(fun, OVEN, **options), mo.minimize(bake, OVEN, **options))
    start = oven(x0=Frame(flaws=[4], time=[1], cost=[3], temp=[60])).result()
    assert start.X.tolist() == [[60, 1]] and start.F.tolist() == [[3, 4]]
    assert mo.igd(Frame(a=[1.0], b=[2.0]), Frame(b=[2.0], a=[1.0])) == 0


def test_masked_means_missing():
    F = np.ma.array([[0, 0], [0, 0], [1, 1]], mask=[[1, 1], [0, 1], [0, 0]])
    opt = oven(x0=[[40, 1], [45, 1], [50, 1]], f0=F)
    batch = opt.ask(3)
    opt.tell(batch.ids, F)
    assert batch.X[0].tolist() == [40, 1] and opt.result().F.tolist() == [[1, 1]]
    assert list(ledger(opt).status) == ["partial", "ok", "failed", "failed", "ok"]
    with pytest.raises(ValueError, match="NaN"):
        mo.nondominated(F)


def test_the_command_line_adds_to_a_live_run_of_python():
    source = """
        import os, time, hpcmopso as mo
        def fun(x):
            open("began", "w").close()
            time.sleep(0.01)
            return x["x"] ** 2, (x["x"] - 2) ** 2
        stop = lambda state: os.path.exists("stop")
        mo.minimize(fun, {"x": (-9, 9)}, 2, precheck=lambda x: x["x"] - 8, out="study", callback=stop)
    """
    Path("more.csv").write_text("x,f1,f2\n1,-1,-1\n8.5,-2,-2\n")
    with subprocess.Popen([sys.executable, script(source)]) as call:
        try:
            wait_for(Path("began").exists)
            cli("add", "study", "more.csv")
            Path("stop").touch()
            assert call.wait(60) == 0
        finally:
            call.send_signal(signal.SIGKILL)
    assert mo.load("study").F.tolist() == [[-1, -1]]


@pytest.mark.parametrize("preset", ["default", "surrogate", "paper"])
@pytest.mark.parametrize("asynchronous", [False, True])
def test_a_run_with_no_history_takes_a_baseline_outside_its_bounds(preset, asynchronous):
    options = dict(objective_names=NAMES, preset=preset, asynchronous=asynchronous, vectorized=True, seed=1)
    r = mo.minimize(bake, OVEN, evals=100, baseline=[40, -1], **options)
    assert r.evaluations == 100 and r.history is None and r.X[:, 1].min() >= 0


@BOTH
def test_every_kind_of_variable_can_be_added_and_corrected(preset):
    bounds = {"r": mo.Real(1e-3, 1, log=True), "n": mo.Integer(1, 99, log=True), "k": mo.Choice([None, 2.5, "b"])}
    opt = oven({**bounds, "order": mo.Permutation(3)}, preset=preset, swarm_size=2)
    point = {"r": 0.5, "n": 7, "k": 2.5, "order": [2, 0, 1]}
    opt.add([{**point, "cost": 1, "flaws": 0}, {**point, "r": 1.5, "n": 120, "cost": 0, "flaws": 0}])
    opt.tell(opt.ask().ids, [(0, 1), (5, 5)], X=[{**point, "k": None}, {"order": [0, 1, 2]}])
    assert opt.result().X.tolist() == [[0.5, 7, 2.5, 2, 0, 1], [0.5, 7, None, 2, 0, 1]] and len(opt.ask()) == 2


def test_a_result_and_a_file_can_be_added():
    old = oven()
    drive(old, 20)
    old.forget(3)
    ledger(old).to_excel("old.xlsx")
    for rows in (old.result(), "old.xlsx"):
        opt = oven()
        assert len(opt.add(rows)) == 19 and np.allclose(
            sorted(opt.result().F.tolist()), sorted(old.result().F.tolist())
        )
