"""Kinds of variable, and the constraints that cost nothing."""
import copy
import math
import pickle

import hpcmopso as mo
import numpy as np
import pandas as pd
import pytest
from scipy import optimize, sparse
from support import S, assert_same, schaffer


def never(x):
    raise AssertionError("evaluated")


def test_each_kind_reaches_the_function_and_comes_back_from_a_file():
    bounds = {
        "gap": mo.Real(0, 0.35, step=0.1),
        "order": mo.Permutation(3),
        "size": mo.Integer(8, 20, step=8),
        "count": mo.Integer(1, 3, log=True),
        "bolt": mo.Choice([6, 8], ordered=True),
    }
    seen = []

    def fun(p):
        assert p["order"].dtype.kind == "i" and {type(p["size"]), type(p["count"])} == {int}
        seen.append((p["gap"], *p["order"], p["size"], p["count"], p["bolt"]))
        return p["gap"] + p["order"][0], p["size"] - p["gap"] - p["order"][0]

    r = mo.minimize(fun, bounds, n_obj=2, seed=1, checkpoint="run")
    assert len(set(seen)) == len(seen) == 4 * 6 * 2 * 3 * 2 and r.stop_reason == "exhausted"
    assert {row[0] for row in seen} == {0, 0.1, 0.2, 0.3}
    assert list(map(tuple, mo.load("run").history.X)) == seen and mo.load("run").to_frame().equals(r.to_frame())
    assert [list(fun(point)) for point in r.points] == r.F.tolist()
    again = mo.minimize(fun, bounds, n_obj=2, evals=2, x0=r.points[:2])
    assert again.history.X.tolist() == r.X[:2].tolist()


@pytest.mark.parametrize(
    "bounds, order",
    [
        (mo.Permutation(6), lambda x: x),
        ([mo.Permutation(6)], lambda x: x[0]),
        ([(0, 1), mo.Permutation(6)], lambda x: x[1]),
        ([mo.Permutation(6), (0, 1)], lambda x: x[0]),
    ],
)
def test_a_permutation_indexes_an_array(bounds, order):
    def fun(x):
        return np.abs(np.arange(6)[order(x)] - [3, 1, 5, 0, 2, 4]).sum()

    r = mo.minimize(fun, bounds, n_obj=1, evals=600, seed=1)
    assert order(r.pick().x).tolist() == [3, 1, 5, 0, 2, 4]
    for x0 in (r.pick().x, r.points, r.X, r.X[0]):
        assert mo.minimize(fun, bounds, n_obj=1, evals=1, x0=x0).F.tolist() == [[0]]


@pytest.mark.parametrize(
    "bound",
    [
        mo.Real(1, 9, log=True, step=1),
        mo.Integer(0, 9, step=1.5),
        mo.Integer(0, 9, log=True),
        mo.Permutation(0),
        mo.Integer(1, 9, 2),
    ],
)
def test_a_bad_variable_is_refused_by_name(bound):
    with pytest.raises((ValueError, TypeError), match="'width'"):
        mo.minimize(never, {"width": bound}, n_obj=2)


@pytest.mark.parametrize("workers", [None, 2])
def test_reals_and_integers_in_a_list_serve_numpy_and_range(workers):
    def fun(x):
        for same in (x, x.copy(), copy.deepcopy(x), x[:2], x.tolist(), list(x), pickle.loads(pickle.dumps(x))):
            assert (type(same[0]), type(same[1])) == (float, int)
        assert x[1:].dtype.kind == "i" and type(np.sin(x)) is np.ndarray and type(x.sum()) is np.float64
        assert (x / 2)[1] == x[1] / 2 and np.linalg.norm(x) == pytest.approx(math.hypot(*x))
        return np.sin(x).sum(), len(range(x[1])) + x[-1]

    assert (
        mo.minimize(fun, [(0, 1), mo.Integer(1, 9), mo.Integer(1, 3)], n_obj=2, evals=30, workers=workers).failures == 0
    )


@pytest.mark.parametrize("seed", range(3))
def test_a_portfolio_comes_within_a_hundredth_of_the_true_hypervolume(seed):
    random = np.random.default_rng(seed)
    factors = random.normal(0, 0.1, (30, 3))
    covariance, gain = factors @ factors.T + np.diag(random.uniform(0.01, 0.05, 30)), random.uniform(0.02, 0.15, 30)

    def risk_and_loss(W):
        return np.column_stack([np.einsum("ij,jk,ik->i", W, covariance, W), -W @ gain])

    def best(weight):
        return optimize.minimize(
            lambda w: (w @ covariance @ w - weight * w @ gain, 2 * covariance @ w - weight * gain),
            np.full(30, 1 / 30),
            jac=True,
            bounds=[(0, 1)] * 30,
            constraints=optimize.LinearConstraint(np.ones(30), 1, 1),
            tol=1e-14,
        ).x

    corners = np.array([best(weight) for weight in (0, *np.geomspace(1e-3, 1e3, 80))])
    true = risk_and_loss(np.vstack([np.linspace(a, b, 50) for a, b in zip(corners, corners[1:])]))
    r = mo.minimize(
        risk_and_loss, [(0, 1)] * 30, n_obj=2, linear=(np.ones(30), 1, 1), vectorized=True, history=True, seed=seed
    )
    assert np.abs(r.history.X.sum(axis=1) - 1).max() < 1e-12
    assert 0.99 < mo.volume_share(r.F, true, true.max(axis=0) + 0.1 * np.ptp(true, axis=0)) < 1.001


@pytest.mark.parametrize(
    "linear",
    [
        optimize.LinearConstraint([[1, 2, 0], [0, 1, -1]], [1, -np.inf], [1, 0]),
        (sparse.csr_matrix([[1, 2, 0], [0, 1, -1]]), [1, None], [1, 0]),
        [([1, 2, 0], 1, 1), optimize.LinearConstraint([0, 1, -1], ub=0)],
        [({"b": 2, "a": 1}, 1, 1), (pd.Series({"c": -1, "b": 1}), None, 0)],
        (pd.DataFrame({"c": [0, -1], "b": [2, 1], "a": [1, 0]}), [1, None], [1, 0]),
    ],
)
def test_every_spelling_of_linear_constraints_gives_the_same_run(linear):
    def solve(linear):
        return mo.minimize(
            lambda p: (p["a"], p["c"]), dict.fromkeys("abc", (0, 1)), n_obj=2, evals=100, seed=1, linear=linear
        )

    assert_same(solve(linear), solve(([[1, 2, 0], [0, 1, -1]], [1, -np.inf], [1, 0])))


@pytest.mark.parametrize(
    "linear, words",
    [
        (([1, 1, 0], 3, None), "no point satisfies"),
        (([1, 1], 0, 1), r"shape \(3,\)"),
        (({"a": 1, "z": 1}, 0, 1), "'z'.*'a', 'b', 'c'"),
        (({"c": 1}, 0, 1), "'c', which is not a number"),
        (([1, np.nan, 0], 0, 1), "finite"),
        (([1, 1, 0], [0, 0], 1), "lower limits"),
    ],
)
def test_bad_linear_constraints_are_refused_before_any_evaluation(linear, words):
    with pytest.raises(ValueError, match=words):
        mo.minimize(never, {"a": (0, 1), "b": (0, 1), "c": mo.Choice(["x", "y"])}, n_obj=2, linear=linear)


@pytest.mark.parametrize("vectorized", [False, True])
def test_a_precheck_spares_the_function_and_is_counted(vectorized):
    verdicts = []

    def check(x):
        verdicts.append(max(abs(x[0] - 1.5) - 0.01, -x[1]) > 0)
        return [abs(x[0] - 1.5) - 0.01, -x[1]]

    r = mo.minimize(lambda x: x, S * 2, n_obj=2, evals=200, seed=1, precheck=check, vectorized=vectorized, history=True)
    assert r.evaluations == 200 and r.rejected == sum(verdicts) > 0
    assert np.abs(r.history.X[:, 0] - 1.5).max() <= 0.01 and r.history.X[:, 1].min() >= 0


def test_a_precheck_of_rows_goes_with_a_vectorised_function():
    def solve(check):
        return mo.minimize(lambda X: X, S * 20, n_obj=20, evals=60, seed=1, precheck=check, vectorized=True)

    assert_same(solve(lambda X: X[:, 0] + X[:, 1]), solve(lambda x: x[0] + x[1]))


def test_a_precheck_that_nothing_passes_says_so():
    with pytest.warns(mo.NoResultWarning, match="No point passed the precheck"):
        r = mo.minimize(never, S, n_obj=2, precheck=lambda x: 1 + x[0] ** 2)
    assert (r.stop_reason, r.evaluations, len(r)) == ("all_rejected", 0, 0)


@pytest.mark.parametrize(
    "check, error", [(lambda x: x[0] > 0, TypeError), (lambda x: None, TypeError), (lambda x: {}[1], KeyError)]
)
def test_a_faulty_precheck_raises(check, error):
    with pytest.raises(error) as caught:
        mo.minimize(never, S, n_obj=2, precheck=check)
    assert caught.value.partial_result.evaluations == 0


def test_a_run_with_a_precheck_survives_a_checkpoint_and_a_pickle():
    keywords = {"n_obj": 2, "seed": 1, "precheck": lambda x: 1 - x[0]}
    whole = mo.minimize(schaffer, S, evals=150, **keywords)
    mo.minimize(schaffer, S, evals=33, checkpoint="run", **keywords)
    assert_same(mo.minimize(schaffer, S, evals=150, checkpoint="run", **keywords), whole)
    assert mo.load("run").rejected == pickle.loads(pickle.dumps(whole)).rejected > 0
    with pytest.raises(mo.CheckpointError, match="precheck"):
        mo.minimize(schaffer, S, n_obj=2, checkpoint="run")

    optimizer = mo.Optimizer(S, evals=150, **keywords)
    while batch := optimizer.ask(7):
        optimizer.tell(batch.ids, [schaffer(x) for x in batch.X])
        optimizer = pickle.loads(pickle.dumps(optimizer))
    assert_same(optimizer.result(), whole)
