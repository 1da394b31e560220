"""What a function may return, and whatever is matched by name."""
import collections
import math
import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import hpcmopso as mo
import numpy as np
import pandas as pd
import pytest
from support import S, assert_same, records, schaffer

NAMES = ["cost", "mass"]
BOUNDS = {"a": (0, 4), "b": (10, 20), "metal": mo.Choice(["cu", "=fe"])}
Outputs = collections.namedtuple("Outputs", "mass cost")


def beam(p):
    cost = p["a"] + p["b"] + (p["metal"] == "cu")
    return {"mass": 1 / (1 + p["a"]) + 9 / p["b"], "stress": p["a"] * p["b"], "cost": cost, "mesh": f"n{p['a']:.0f}"}


def solve(bounds=BOUNDS, fun=beam, **more):
    return mo.minimize(
        fun,
        bounds,
        **{"objective_names": NAMES, "constraints": {"stress": (None, 50)}, "evals": 300, "seed": 1, **more},
    )


def assert_true_to_the_function(r):
    expected = pd.DataFrame(map(beam, r.points))
    assert len(r) > 5 and r.to_frame()[expected.columns].values.tolist() == expected.values.tolist()


@pytest.mark.parametrize(
    "dress",
    [
        lambda c, m: pd.Series({"mass": m, "cost": c}),
        lambda c, m: {"mass": m, "cost": np.array([c])},
        lambda c, m: pd.DataFrame({"mass": [m], "cost": [c]}),
        lambda c, m: Outputs(m, c),
        lambda c, m: np.array((m, c), [("mass", float), ("cost", float)]),
        lambda c, m: pd.Series([c, m]),
        lambda c, m: np.array([[c], [m]]),
        lambda c, m: np.array([[c, m]]),
        lambda c, m: [np.array([c]), m],
    ],
)
def test_any_dress_of_one_answer_gives_the_same_run(dress):
    r = mo.minimize(lambda x: dress(*schaffer(x)), S, objective_names=NAMES, evals=50, seed=1)
    assert_same(r, mo.minimize(schaffer, S, n_obj=2, evals=50, seed=1))


@pytest.mark.parametrize(
    "dress",
    [
        pd.DataFrame,
        lambda rows: rows,
        lambda rows: dict(pd.DataFrame(rows).items()),
        lambda rows: (pd.DataFrame(rows).drop(columns="stress"), pd.DataFrame(rows)["stress"]),
    ],
)
def test_any_dress_of_a_batch_gives_the_same_run(dress):
    r = solve(
        fun=lambda columns: dress([beam(dict(zip(columns, row))) for row in zip(*columns.values())]), vectorized=True
    )
    assert_same(r, solve())
    assert_true_to_the_function(r)


@pytest.mark.parametrize("more", [{"swarm_size": 2}, {"executor": ThreadPoolExecutor(10)}])
def test_columns_given_as_rows_are_refused_even_if_the_batches_would_be_square(more):
    with pytest.raises(ValueError, match=r"shape \(1, 2\).*\(2, 1\)"):
        mo.minimize(lambda X: schaffer(X.T), S, n_obj=2, vectorized=True, **more)


def test_a_dict_for_unnamed_objectives_keeps_its_first_order():
    def fun(x):
        pairs = list(zip(NAMES, schaffer(x)))
        calls.append(x)
        return dict(pairs if len(calls) % 2 else reversed(pairs))

    calls = []
    assert_same(mo.minimize(fun, S, n_obj=2, evals=50, seed=1), mo.minimize(schaffer, S, n_obj=2, evals=50, seed=1))


@pytest.mark.parametrize(
    "answer, keywords, words",
    [
        ({"cost": 1, "weight": 2}, {"objective_names": NAMES}, "'cost', 'mass'.*'cost', 'weight'"),
        (pd.Series({"a": 1, "b": 2}), {"objective_names": NAMES}, "'cost', 'mass'.*'a', 'b'"),
        ({"a": 1, "b": 2, "c": 3}, {"n_obj": 2}, "'a', 'b', 'c'.*objective_names"),
        ({"cost": 1, "mass": "heavy"}, {"objective_names": NAMES}, "'mass'.*heavy"),
        ({"cost": 1, "mass": None}, {"objective_names": NAMES}, "'mass' is None"),
        ({"cost": 1, "mass": 1}, {"objective_names": NAMES, "constraints": {"stress": (0, 1)}}, "lacks .'stress'"),
        ((None, [-1]), {"n_obj": 2, "n_con": 1}, "None"),
        (np.ones((2, 2)), {"n_obj": 4}, r"shape \(2, 2\)"),
    ],
)
def test_a_mismatch_lists_the_names(answer, keywords, words):
    with pytest.raises(ValueError, match=words):
        mo.minimize(lambda x: answer, S, **keywords)


@pytest.mark.parametrize(
    "dress", [lambda g: ([math.nan] * 2, g), lambda g: (None, [g]), lambda g: (math.nan, g), lambda g: {"g1": g}]
)
def test_a_broken_constraint_needs_no_objectives(dress):
    r = mo.minimize(
        lambda x: dress(x.sum() - 1) if x.sum() > 1 else (-x[:2], x.sum() - 1),
        [(0, 1)] * 8,
        n_obj=2,
        n_con=1,
        evals=3000,
        seed=1,
    )
    assert r.feasible and r.F.min() < -0.9 and r.failures == r.history.failed.sum() == 0 and np.isnan(r.history.F).any()


def test_nan_in_an_output_without_limits_is_only_recorded():
    r = mo.minimize(lambda x: (schaffer(x), [math.nan]), S, n_obj=2, constraints={"note": (None, None)}, evals=50)
    assert r.failures == 0 and not r.history.failed.any() and np.isnan(r.G).all() and len(r) > 0


@pytest.mark.parametrize("more", [{}, {"workers": 2}], ids=["here", "workers"])
def test_extras_reach_the_result_the_frame_the_csv_and_the_journal(more):
    def fun(p):
        return {
            **beam(p),
            "note": "=cmd" if p["a"] > 1 else None,
            "a": 2 * p["a"],
            "modes": np.arange(2),
            "job": 2**60 + 1,
        }

    solve(fun=fun, evals=100, checkpoint="run", **more)
    r = solve(fun=fun, checkpoint="run", **more)
    for result in (r, r.thin(7), mo.load("run"), pickle.loads(pickle.dumps(r))):
        assert_true_to_the_function(result)
        assert np.array_equal(result.extras["a_"], 2 * result.X[:, 0])
    for history in (r.history, mo.load("run").history):
        assert history.extras["mesh"].tolist() == [f"n{a:.0f}" for a in history.X[:, 0]]
    r.to_csv("front.csv")
    assert {(row["note"], row["modes[1]"], row["job"]) for row in records("front.csv")} == {
        (note, "1.0", str(2**60 + 1)) for note in ("", "'=cmd")
    }


def test_tell_takes_names_and_extras():
    optimizer = mo.Optimizer(BOUNDS, objective_names=NAMES, constraints={"stress": (None, 50)}, evals=300, seed=1)
    while batch := optimizer.ask():
        optimizer.tell(batch.ids[0], beam(batch.points[0]), extras={"host": "first"})
        optimizer.tell(batch.ids[1:], list(map(beam, batch.points[1:])), extras={"host": "rest"})
    r = optimizer.result()
    assert_same(r, solve())
    assert r.extras["host"].tolist() == ["rest" if id % 20 else "first" for id in r.ids]


@pytest.mark.parametrize("source", ["result", "frame", "csv", "spreadsheet", "run"])
def test_a_warm_start_goes_by_name_and_leaves_out_what_no_longer_fits(source):
    first = solve(checkpoint="run")
    first.to_csv("front.csv")
    first.to_frame().to_csv("saved.csv", sep=";", encoding="utf-16", lineterminator="\r\n")
    x0 = {
        "result": first,
        "frame": first.to_frame(),
        "csv": "front.csv",
        "spreadsheet": Path("saved.csv"),
        "run": "run",
    }[source]
    a = (first.history if source == "run" else first).X[:, 0]
    changed = {"metal": mo.Choice(["=fe", "al", "cu"]), "b": (10, 20), "a": (0, 2)}
    with pytest.warns(mo.RunWarning, match=f"Left out {(a > 2).sum()} of {len(a)} start points"):
        r = solve(changed, objective_names=NAMES[::-1], x0=x0, evals=1, seed=2)
    assert_true_to_the_function(r)
    assert (r.ids < 0).sum() >= (first.X[:, 0] <= 2).sum() - 1


@pytest.mark.parametrize("limit", [20, 80])
@pytest.mark.parametrize("stored", [False, True])
def test_old_outputs_are_judged_by_the_new_limits(limit, stored):
    first = solve(checkpoint="run")
    with mo.Optimizer(
        BOUNDS, objective_names=NAMES, constraints={"stress": (None, limit)}, x0="run" if stored else first
    ) as optimizer:
        r = optimizer.result()
    feasible = first.history.F[first.history.G[:, 0] <= limit]
    assert sorted(r.F.tolist()) == sorted(feasible[mo.nondominated(feasible)].tolist())
    assert_true_to_the_function(r)


def test_rows_without_the_outputs_are_evaluated():
    frame = solve().to_frame().head(4)
    for x0 in (frame[["metal", "b", "a"]], frame.drop(columns="stress"), frame[list(BOUNDS)].to_dict("list")):
        assert solve(x0=x0, evals=4).history.X.tolist() == frame[list(BOUNDS)].values.tolist()
    assert (
        solve(x0=frame.iloc[0][["b", "metal", "a"]], evals=1).history.X.tolist()
        == frame[list(BOUNDS)].values[:1].tolist()
    )
    known = solve(x0=frame[list(BOUNDS)], f0=frame[NAMES[::-1]], g0=frame[["stress"]], evals=1)
    assert known.F[:4].tolist() == frame[NAMES].values.tolist()


def test_a_warm_start_that_does_not_match_lists_the_names():
    first = solve(checkpoint="run")
    for x0 in (first, first.to_frame(), "run"):
        with pytest.raises(ValueError, match="(?=.*'width')(?=.*'a')"):
            solve({"width": (0, 4), "b": (10, 20), "metal": BOUNDS["metal"]}, x0=x0)
        with pytest.raises(ValueError, match="(?=.*'price')(?=.*'cost')"):
            solve(objective_names=["price", "mass"], x0=x0)


def test_directions_weights_and_reference_points_go_by_name():
    r = solve()
    frame = r.to_frame()[NAMES]
    assert r.pick({"mass": 1}).row == mo.pick(frame, pd.Series({"mass": 1, "cost": 0})) == r.F[:, 1].argmin()
    assert mo.hypervolume(frame, {"mass": 3, "cost": 30}) == mo.hypervolume(r.F, [30, 3])
    assert mo.igd(frame, frame[NAMES[::-1]]) == 0
    assert np.array_equal(mo.ranks(frame, maximize=["mass"]), mo.ranks(r.F * [1, -1]))
    assert_same(solve(maximize={"mass": True}), solve(maximize=[False, True]))
    with pytest.raises(ValueError, match="'price'.*'cost', 'mass'"):
        r.pick({"price": 1})


def test_a_history_with_failures_can_be_filtered_and_ranked():
    r = mo.minimize(lambda x: schaffer(x) if x[0] < 1.5 else math.nan, S, n_obj=2, evals=200, seed=1)
    with pytest.raises(ValueError, match="skip_nan=True"):
        mo.nondominated(r.history.F)
    assert np.array_equal(r.history.ids[mo.nondominated(r.history.F, skip_nan=True)], r.ids)
    ranks = mo.ranks(r.history.F, skip_nan=True)
    assert set(r.history.X[ranks == 0, 0]) == set(r.X[:, 0]) and np.array_equal(ranks == ranks.max(), r.history.failed)


@pytest.mark.parametrize("n_obj", [1, 2, 3, 5])
def test_ranks_are_those_of_peeling(n_obj):
    F = np.random.default_rng(n_obj).integers(0, 12, (600, n_obj))
    dominates = (F[:, None] <= F).all(axis=2) & (F[:, None] < F).any(axis=2)
    expected, left = np.zeros(len(F), int), np.ones(len(F), bool)
    while left.any():
        left &= dominates[left].any(axis=0)
        expected += left
    assert np.array_equal(mo.ranks(F), expected) and mo.ranks([]).shape == (0,)


@pytest.mark.parametrize("n_con", [0, 1, 2])
def test_plain_floats_are_read_as_any_other_numbers_are(n_con):
    def solve(kind):
        def fun(x):
            f, g = kind([x[0], np.nan if x[1] > 0.8 else 1 - x[0]]), kind([x[1] - 0.9, x[0] - 0.7][:n_con])
            return (f, g) if n_con else f

        return mo.minimize(fun, [(0, 1)] * 2, n_obj=2, n_con=n_con, evals=100, seed=1)

    plain, general = solve(tuple), solve(lambda values: [np.array([value]) for value in values])
    assert plain.failures == general.failures > 0
    assert np.array_equal(plain.F, general.F) and np.array_equal(plain.G, general.G)
