"""Runs from Python: what the function may return, errors, checkpoints, and the result's conveniences."""
import pickle
import random
import shutil
import warnings
from pathlib import Path

import hpcmopso as mo
import numpy as np
import pytest
from support import ROOT, S, assert_same, cli, python, records, rows, schaffer


def columns(X):
    return np.column_stack([X[:, 0] ** 2, (X[:, 0] - 2) ** 2])


def test_the_hosts_random_generators_are_untouched():
    before = random.getstate(), np.random.get_state()[1].tolist()
    r = mo.minimize(schaffer, S, n_obj=2, evals=200)
    assert (random.getstate(), np.random.get_state()[1].tolist()) == before
    assert_same(r, mo.minimize(schaffer, S, n_obj=2, evals=200, seed=r.seed))


def test_an_exception_reaches_the_caller_with_the_results_before_it():
    error, calls = ZeroDivisionError("seven"), []

    def fun(x):
        calls.append(x[0])
        if len(calls) == 7:
            raise error
        return schaffer(x)

    with pytest.raises(ZeroDivisionError) as caught:
        mo.minimize(fun, S, n_obj=2, seed=1)
    partial = caught.value.partial_result
    assert caught.value is error and (partial.evaluations, partial.stop_reason) == (6, "error")
    assert partial.history.X[:, 0].tolist() == calls[:6] and len(partial) > 0


@pytest.mark.parametrize(
    "answer, words",
    [
        (np.zeros((2, 5)), r"\(2, 5\)"),
        (np.zeros((5, 3)), r"\(5, 3\)"),
        (None, "None"),
        ([["a", "b"]] * 5, "'a'"),
        (np.zeros((5, 2), complex), "j"),
    ],
)
def test_a_wrong_answer_is_refused_with_both_shapes(answer, words):
    with pytest.raises(ValueError, match=rf"(?s)\(5, 2\).*{words}"):
        mo.minimize(lambda X: answer, S, n_obj=2, swarm_size=5, vectorized=True)


@pytest.mark.parametrize(
    "shape",
    [
        lambda F: F.astype(np.float32),
        lambda F: F.astype(int),
        np.asfortranarray,
        lambda F: F.tolist(),
        lambda F: np.repeat(F, 2, axis=1)[:, ::2],
        lambda F: F.astype(">f8"),
    ],
)
@pytest.mark.parametrize("vectorized", [False, True])
def test_any_array_will_do_and_the_input_may_be_overwritten(shape, vectorized):
    def fun(x):
        F = shape(columns(np.atleast_2d(x)))
        x[...] = np.nan
        return F if vectorized else F[0]

    r = mo.minimize(fun, S, n_obj=2, evals=300, seed=1, vectorized=vectorized, history=True)
    assert np.array_equal(shape(columns(r.X)), r.F) and np.array_equal(shape(columns(r.history.X)), r.history.F)


@pytest.mark.parametrize(
    "keywords, error, words",
    [
        ({"sead": 1}, TypeError, "did you mean 'seed'"),
        ({"preset": "best"}, ValueError, "paper-literal"),
        ({"evals": 0}, ValueError, "evals"),
        ({"evals": 2**70}, ValueError, "at most"),
        ({"seed": -1}, ValueError, "seed"),
        ({"swarm_size": 10**9}, ValueError, "limit"),
        ({"evals": 2.5}, TypeError, "whole"),
        ({"inertia": "1"}, TypeError, "number"),
        ({"maximize": ["min", "max"]}, ValueError, "maximize"),
        ({"constraints": [(2, 1)]}, ValueError, "'g1'"),
        ({"n_con": 10**12}, ValueError, "n_con"),
        ({"n_con": 1}, ValueError, r"\(F, G\)"),
        ({"max_seconds": -1}, ValueError, "max_seconds"),
        ({"executor": 4}, TypeError, "executor"),
        ({"f0": [[1, 2]]}, ValueError, "x0"),
    ],
)
def test_bad_keywords_are_refused(keywords, error, words):
    with pytest.raises(error, match=words):
        mo.minimize(lambda x: np.array(schaffer(x)), S, n_obj=2, **keywords)


def test_a_refused_tell_changes_nothing():
    optimizer = mo.Optimizer(S, n_obj=2, seed=1)
    batch = optimizer.ask()
    optimizer.tell(batch.ids[0], schaffer(batch.X[0]))
    before = pickle.dumps(optimizer)
    for ids, words in (([1, 0], "already told"), ([1, 999], "never handed out"), ([2, 1, 2], "twice"), ([-1], "never")):
        with pytest.raises(ValueError, match=words):
            optimizer.tell(ids, np.zeros((len(ids), 2)))
    assert pickle.dumps(optimizer) == before and not optimizer.ask()


@pytest.mark.parametrize("how", ["pickle", "save", "journal"])
def test_outstanding_points_survive(how):
    optimizer = mo.Optimizer(S, n_obj=2, seed=1, evals=100, checkpoint="run" if how == "journal" else None)
    batch = optimizer.ask()
    optimizer.tell(batch.ids[5:], columns(batch.X[5:]))
    saved = optimizer.save("run") if how == "save" else pickle.dumps(optimizer)
    optimizer.close()
    restored = pickle.loads(saved) if how == "pickle" else mo.Optimizer(S, n_obj=2, evals=100, checkpoint="run")
    restored.tell(batch.ids[:2], columns(batch.X[:2]))
    again = restored.ask()
    assert again.ids.tolist() == [2, 3, 4] and np.array_equal(again.X, batch.X[2:5])
    while again:
        restored.tell(again.ids, columns(again.X))
        again = restored.ask()
    assert_same(restored.result(), mo.minimize(columns, S, n_obj=2, seed=1, evals=100, vectorized=True))


@pytest.mark.parametrize("preset", ["default", "paper"])
def test_a_run_in_three_fresh_processes_equals_one(preset):
    source = f"""
        import sys, hpcmopso as mo
        r = mo.minimize(lambda x: (x[0] ** 2, (x[0] - 2) ** 2), [(-10, 10)], n_obj=2, evals=int(sys.argv[1]), seed=3,
                        preset="{preset}", checkpoint="run")
        print(len(r.history.ids), r.X.tobytes().hex())"""
    outputs = [python(source, total).stdout.split() for total in (333, 666, 1000)]
    assert [calls for calls, _ in outputs] == ["333", "333", "334"]
    assert outputs[-1][1] == mo.minimize(schaffer, S, n_obj=2, evals=1000, seed=3, preset=preset).X.tobytes().hex()


def test_a_killed_python_run_repeats_only_the_evaluation_in_flight():
    source = """
        import os, hpcmopso as mo
        def fun(x):
            with open("calls", "a") as log:
                log.write(".")
            if os.path.getsize("calls") == 57:
                os.kill(os.getpid(), 9)
            return x[0] ** 2, (x[0] - 2) ** 2
        mo.minimize(fun, [(-10, 10)], n_obj=2, evals=100, checkpoint="run")"""
    python(source, code=-9)
    python(source)
    assert Path("calls").stat().st_size == 101


@pytest.mark.parametrize(
    "damage, keywords, words",
    [
        (lambda data: data[: len(data) // 2], {}, "truncated"),
        (lambda data: b"", {}, "truncated"),
        (lambda data: data[:200] + bytes([data[200] ^ 1]) + data[201:], {}, "checksum"),
        (lambda data: data[:8] + bytes([data[8] + 1]) + data[9:], {}, "newer"),
        (bytes, {"bounds": [(-10, 11)]}, "another problem.*'x1'"),
        (bytes, {"maximize": [True, False]}, "another problem"),
        (bytes, {"seed": 2}, "other settings: Seed = 1, not Seed = 2"),
    ],
)
def test_a_bad_checkpoint_is_refused_and_left_alone(damage, keywords, words):
    mo.minimize(schaffer, S, n_obj=2, evals=50, seed=1, checkpoint="run")
    Path("run").write_bytes(damage(Path("run").read_bytes()))
    before = {path: path.read_bytes() for path in Path().iterdir()}
    with pytest.raises(mo.CheckpointError, match=words):
        mo.minimize(schaffer, **{"bounds": S, "n_obj": 2, "evals": 80, "checkpoint": "run", **keywords})
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_two_optimisers_cannot_write_one_run():
    with mo.Optimizer(S, n_obj=2, checkpoint="run"), pytest.raises(OSError, match="in use"):
        mo.Optimizer(S, n_obj=2, checkpoint="run")


def test_python_continues_a_run_of_the_command_line():
    cli("run", "zdt1", "--evals", 500, "--seed", 4, "--out", "run", "--no-report")
    assert_same(mo.minimize("zdt1", evals=900, checkpoint="run"), mo.minimize("zdt1", evals=900, seed=4))


@pytest.mark.parametrize("lose_checkpoint", [False, True])
def test_a_run_folder_of_format_1_opens_whole(lose_checkpoint):
    shutil.copytree(ROOT / "tests/fixtures/format-1", "old")
    rows = [{**row, "origin": "search"} for row in records("old/run/evaluations.csv")]
    before = rows, Path("old/run/front.csv").read_text()
    assert cli("filter", "old/run").stdout == before[1]
    if lose_checkpoint:
        Path("old/run/checkpoint").unlink()
    cli("resume", "old/run", "--no-report")
    table = records("old/run/evaluations.csv")
    old_cells = [{name: row[name] for name in rows[0]} for row in table]
    assert (old_cells, Path("old/run/front.csv").read_text()) == before
    cli("resume", "old/run", "--evals", 200, "--no-report")
    after = records("old/run/evaluations.csv")
    assert len(after) == 200 and after[: len(table)] == table


@pytest.mark.parametrize("preset", ["default", "paper"])
def test_a_pickle_of_format_1_opens_whole(preset):
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        optimizer = pickle.loads((ROOT / f"tests/fixtures/format-1/{preset}.pickle").read_bytes())
    assert ["search has changed" in str(warning.message) for warning in said] == [True] * (preset == "default")
    assert optimizer.progress.evaluations == 13 and optimizer.result().points[0] == {"x": 1.0, "metal": "cu"}
    assert optimizer.ask().ids.tolist() == [13, 14]


@pytest.mark.slow
def test_the_callback_sees_every_evaluation_and_the_bar_ends_full(capsys):
    ids, sizes = [], []
    r = mo.minimize(
        schaffer,
        S,
        n_obj=2,
        evals=110,
        progress=True,
        callback=lambda state: (ids.extend(state.batch.ids), sizes.append(len(state.F))),
    )
    assert ids == list(range(110)) and sizes[-1] == len(r) and "110/110" in capsys.readouterr().err


def test_tables_and_text_of_a_result():
    bounds = {"=x": (-10, 10), "tag": mo.Choice(["@a", -1])}
    r = mo.minimize(
        lambda p: ((p["=x"] ** 2, -((p["=x"] - 2) ** 2)), p["=x"]),
        bounds,
        objective_names=["cost", "gain"],
        maximize=[False, True],
        constraints={"place": (0.5, None)},
        evals=400,
        seed=1,
    )
    r.to_csv("front.csv")
    header, *body = rows(Path("front.csv").read_text())
    assert header == ["id", "'=x", "tag", "cost", "gain", "place"] and {row[2] for row in body} == {"'@a", "-1"}
    assert (
        [[float(cell) for cell in row[3:5]] for row in body]
        == r.F.tolist()
        == r.to_frame()[["cost", "gain"]].values.tolist()
    )
    assert "gain (maximised)" in repr(r) and "400 evaluations" in repr(r)
    assert r.pick([0, 1], limits={"cost": (None, 1)}).f[0] == r.F[r.F[:, 0] <= 1, 0].max()
    assert {r.F[:, 0].min(), r.F[:, 0].max()} < set(r.thin(4).F[:, 0]) and len(r.thin(4).X) == 4


@pytest.mark.slow
@pytest.mark.parametrize("n_obj", [2, 3, 5])
def test_a_front_can_be_plotted(n_obj):
    axes = mo.minimize("dtlz2", n_obj=n_obj, evals=300, seed=1).plot()
    axes.figure.savefig("front.png")
    assert len(axes.collections) == 1 and (axes.get_xlabel() == "f1" or len(axes.get_xticklabels()) == 5)


class PymooStyle:
    n_var, n_obj, n_ieq_constr, n_eq_constr, xl, xu = 2, 2, 1, 1, -np.ones(2), 3.0

    def evaluate(self, X):
        return columns(X), X[:, :1] - 1, X[:, 1:] - X[:, :1]


class Choice:
    options = ["dear", "cheap"]


class Integer:
    bounds = (-5, 5)


class MixedPymooStyle:
    n_var, n_obj, elementwise, vars = 2, 2, True, {"n": Integer(), "kind": Choice()}

    def evaluate(self, X):
        return np.array([np.add(schaffer([x["n"]]), x["kind"] == "dear") for x in X])


def test_a_pymoo_problem_with_named_variables():
    assert sorted(mo.minimize(MixedPymooStyle()).X.tolist()) == [[0, "cheap"], [1, "cheap"], [2, "cheap"]]


class PygmoStyle:
    def fitness(self, x):
        return [*schaffer(x), x[1] - 2, x[0] - 1]

    def get_bounds(self):
        return [-1, 0], [3, 5]

    get_nobj, get_nec, get_nic, get_nix = (lambda self: 2), (lambda self: 1), (lambda self: 1), (lambda self: 1)


def test_pymoo_and_pygmo_problems_run_unchanged():
    pymoo, pygmo = (mo.minimize(problem, evals=3000, seed=1) for problem in (PymooStyle(), PygmoStyle()))
    assert np.abs(pymoo.X[:, 1] - pymoo.X[:, 0]).max() <= 1.0001e-4 and set(pygmo.X[:, 1]) == {2}
    for r in (pymoo, pygmo):
        assert abs(r.X[:, 0].min()) < 0.05 and 0.95 < r.X[:, 0].max() <= 1


def test_a_warning_gets_its_own_line_above_the_progress_bar():
    source = """
        import warnings, hpcmopso as mo
        before = warnings.showwarning
        mo.minimize(lambda x: warnings.warn("careful") or (x[0], -x[0]), [(0, 1)], n_obj=2, evals=5, progress=True)
        assert warnings.showwarning is before"""
    (line,) = (line for line in python(source).stderr.splitlines() if "UserWarning: careful" in line)
    assert "eval/s" not in line
