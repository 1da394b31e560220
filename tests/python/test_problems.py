"""Problems that break other optimisers, under every preset."""
import math

import hpcmopso as mo
import numpy as np
import pytest
from deap import benchmarks
from support import PRESETS, S, schaffer


@pytest.fixture(params=PRESETS)
def solve(request):
    def run(fun, bounds=S, n_obj=2, evals=2000, **more):
        return mo.minimize(fun, bounds, n_obj=n_obj, evals=evals, preset=request.param, **{"seed": 1, **more})

    return run


def never(x):
    raise AssertionError("evaluated")


@pytest.mark.parametrize(
    "name, n_obj", [(f"dtlz{n}", m) for n in range(1, 8) for m in (2, 3, 6)] + [(f"zdt{n}", 2) for n in (1, 2, 3, 4, 6)]
)
def test_builtins_match_deap(name, n_obj):
    problem = mo.Builtin(name, n_obj)
    lower, upper = np.array(problem.bounds).T
    X = np.vstack([np.random.default_rng(1).uniform(lower, upper, (21, problem.n_var)), lower, upper])
    F = problem(X)
    if name in ("dtlz5", "dtlz6"):
        # DEAP's versions multiply the first objective by the cosines of the tail variables too.
        expected = np.array([getattr(benchmarks, name)(list(x), n_obj) for x in X])
        g = ((X[:, n_obj - 1 :] - 0.5) ** 2 if name == "dtlz5" else X[:, n_obj - 1 :] ** 0.1).sum(axis=1)
        assert np.allclose(F[:, 1:], expected[:, 1:], rtol=1e-12, atol=1e-13)
        assert np.allclose(np.linalg.norm(F, axis=1), 1 + g, rtol=1e-12)
    else:
        more = () if name[0] == "z" else (n_obj, 100) if name == "dtlz4" else (n_obj,)
        assert np.allclose(F, [getattr(benchmarks, name)(list(x), *more) for x in X], rtol=1e-12, atol=1e-13)


def test_builtins_have_the_papers_sizes():
    assert [mo.Builtin(f"dtlz{n}").n_var for n in (1, 2, 3)] == [7, 12, 7]


@pytest.mark.parametrize("failure", ["nan", "raise"])
def test_failures_are_counted_and_never_members(solve, failure):
    def fun(x):
        if x[0] < 1 and failure == "raise":
            raise mo.EvaluationFailed("too small")
        return (x[0] ** 2, math.nan) if x[0] < 1 else schaffer(x)

    r = solve(fun)
    assert r.failures == (r.history.X < 1).sum() > 0 and r.evaluations == 2000
    assert 1 <= r.X.min() < 1.05 and 1.95 < r.X.max() < 2.02


def test_a_run_in_which_all_fails_stops_early_with_the_first_cause(solve):
    def fun(x):
        raise mo.EvaluationFailed("no licence")

    with pytest.warns(mo.NoResultWarning, match="Every evaluation failed.*evaluation 0: no licence"):
        r = solve(fun, evals=100_000)
    assert (r.stop_reason, r.evaluations, r.failures, r.feasible, r.F.shape) == ("all_failed", 100, 100, False, (0, 2))


def test_infinities_are_ordered_like_numbers(solve):
    r = solve(lambda x: (-math.inf, 1e308) if x[0] > 5 else (math.inf, math.inf) if x[0] < -1 else schaffer(x))
    assert r.failures == 0 and np.isfinite(r.history.X).all() and [-math.inf, 1e308] in r.F.tolist()
    assert (
        0 < mo.hypervolume(r.F, [5, 5]) < 25 and mo.hypervolume(r.F, [5, 1.5e308]) == math.inf and mo.igd(r.F, r.F) == 0
    )


def test_fixed_values_are_passed_exactly(solve):
    r = solve(lambda x: schaffer(x[1:]), [(0.1, 0.1), (-10, 10), mo.Integer(1, 1)], evals=300)
    assert set(r.history.X[:, 0]) == {0.1} and set(r.history.X[:, 2]) == {1}
    r = solve(schaffer, [(5, 5), mo.Integer(1, 1)])
    assert (r.X.tolist(), r.evaluations, r.stop_reason) == ([[5, 1]], 1, "exhausted")


@pytest.mark.parametrize(
    "bound",
    [
        (math.nan, 1),
        (0, math.inf),
        (2, 1),
        mo.Integer(0.2, 0.8),
        (-1e308, 1e308),
        mo.Real(0, 1, log=True),
        mo.Choice([]),
        mo.Choice(["a", "a"]),
        mo.Integer(0, 1e18),
    ],
)
def test_bad_bounds_are_refused_by_name(solve, bound):
    with pytest.raises(ValueError, match="'width'"):
        solve(never, {"fine": (0, 1), "width": bound})


@pytest.mark.parametrize("boundary", ["shr", "trc", "res", "exp"])
def test_inertia_2_stays_in_bounds(solve, boundary):
    X = solve(
        lambda X: np.hstack([X[:, :1], -X.sum(1, keepdims=True)]),
        [(0.1, 0.3), mo.Real(1e-9, 7, log=True)],
        evals=15_000,
        swarm_size=10,
        inertia=2,
        boundary=boundary,
        vectorized=True,
        history=True,
    ).history.X
    assert ((X >= [0.1, 1e-9]) & (X <= [0.3, 7])).all()


def test_a_log_variable_is_searched_evenly_in_its_logarithm(solve):
    X = solve(schaffer, [mo.Real(1e-6, 1, log=True)], evals=1000, swarm_size=1000).history.X
    assert np.histogram(np.log10(X), bins=3, range=(-6, 0))[0].min() > 270


@pytest.mark.parametrize(
    "fun, n_obj", [(lambda x: (x[0] ** 2, 1), 2), (lambda x: (x[0] ** 2, x[0] ** 2), 2), (lambda x: x[0] ** 2, 1)]
)
def test_degenerate_objectives_give_one_usable_point(solve, fun, n_obj):
    r = solve(fun, n_obj=n_obj)
    assert len(r) == len(r.thin(5)) == 1 and abs(r.pick().x[0]) < 0.1 and mo.hypervolume(r.F, [2] * n_obj) > 1.9


def test_an_integer_front_is_exact_and_both_bounds_are_reached(solve):
    r = solve(schaffer, [mo.Integer(-10, 10)])
    assert (
        sorted(r.X[:, 0]) == [0, 1, 2] and sorted(r.history.X[:, 0]) == list(range(-10, 11)) and r.X.dtype.kind == "i"
    )


def test_a_small_space_is_used_up(solve):
    r = solve(lambda x: (x[0], x[1] - x[0]), [mo.Integer(0, 2)] * 2, evals=1000)
    assert (len(r.history.ids), r.stop_reason) == (9, "exhausted") and "used up" in r.message


@pytest.mark.parametrize("named", [False, True])
def test_the_users_own_types_and_labels_come_back(solve, named):
    bounds = {"width": (0, 1), "teeth": mo.Integer(1, 9), "metal": mo.Choice(["cu", "stainless_316"])}
    seen = set()

    def fun(x):
        width, teeth, metal = x.values() if named else x
        seen.add((type(width), type(teeth), metal))
        return width + teeth + (metal == "cu"), 1 - width - teeth - 2 * (metal == "cu")

    r = solve(fun, bounds if named else list(bounds.values()), evals=500)
    assert (
        seen == {(float, int, "cu"), (float, int, "stainless_316")} == {(type(a), type(b), c) for a, b, c in r.X} | seen
    )
    assert [list(fun(point)) for point in r.points] == r.F.tolist()


def test_with_nothing_feasible_the_nearest_miss_is_flagged(solve):
    with pytest.warns(mo.NoResultWarning, match="No feasible point"):
        r = solve(lambda x: (schaffer(x), 1 + x[0] ** 2), n_con=1)
    assert not r.feasible and r.G.tolist() == [[r.history.G.min()]] and abs(r.X[0, 0]) < 0.05
    with pytest.raises(ValueError, match="No feasible"):
        r.pick()


def test_a_narrow_feasible_region_is_found(solve):
    r = solve(lambda x: (schaffer(x), [abs(x[0] - 1.5) - 0.001]), n_con=1, evals=20_000)
    assert r.feasible and np.abs(r.X - 1.5).max() <= 0.001


@pytest.mark.parametrize(
    "limits, low, high",
    [((None, 1), 0, 1), ((1, None), 1, 2), ((0.5, 0.7), 0.5, 0.7), ((1, 1, 0.1), 0.9, 1.1), ((None, None), 0, 2)],
)
def test_each_kind_of_limit_holds(solve, limits, low, high):
    r = solve(lambda x: (schaffer(x), x), constraints=[limits], evals=5000)
    assert (
        r.X.min() == pytest.approx(low, abs=0.03)
        and r.X.max() == pytest.approx(high, abs=0.03)
        and np.array_equal(r.G, r.X)
    )


def test_the_default_search_follows_an_equality_within_its_default_tolerance():
    r = mo.minimize(
        lambda x: ((x[0] ** 2 + x[2] ** 2, x[1] ** 2 + x[2] ** 2), x.sum()),
        [(-2, 2)] * 3,
        n_obj=2,
        constraints=[(1, 1)],
        evals=4000,
        seed=1,
    )
    assert len(r) > 100 and 0 < np.abs(r.G - 1).max() <= 1.0001e-4 and r.F.min(axis=0).max() < 0.01


def test_a_maximised_objective_keeps_its_sign(solve):
    plain, flipped = solve(schaffer), solve(lambda x: (x[0] ** 2, -((x[0] - 2) ** 2)), maximize=[False, True])
    assert np.array_equal(flipped.F, plain.F * [1, -1]) and flipped.pick().id == plain.pick().id


@pytest.mark.parametrize("budget", [1, 19, 21, 101])
@pytest.mark.parametrize(
    "more",
    [{}, pytest.param({"workers": 8}, marks=pytest.mark.slow), {"x0": [[1], [3], [5]]}],
    ids=["plain", "workers", "warm"],
)
def test_the_budget_is_exact(solve, budget, more):
    def fun(x):
        with open("calls", "a") as log:
            log.write(".")
        return schaffer(x)

    r = solve(fun, evals=budget, swarm_size=20, **more)
    assert len(open("calls").read()) == r.evaluations == budget and r.stop_reason == "evaluations"


@pytest.mark.parametrize("count", [1, 3, 50])
@pytest.mark.parametrize("known", [False, True])
def test_a_warm_start(solve, count, known):
    x0 = np.linspace(0.1, 1.9, count)[:, None]
    r = solve(schaffer, evals=200, swarm_size=20, x0=x0, f0=[schaffer(x) for x in x0] if known else None)
    assert r.evaluations == len(r.history.X) == 200 and np.array_equal(r.X[:count], x0)
    assert r.ids[:count].tolist() == list(range(-count, 0) if known else range(count))
    assert not np.isin(x0, r.history.X).any() if known else np.array_equal(r.history.X[:count], x0)


def test_a_result_can_start_the_next_run_and_a_bad_row_is_named(solve):
    first = solve(schaffer, evals=300)
    assert mo.hypervolume(solve(schaffer, evals=1, x0=first, seed=2).F, [5, 5]) >= mo.hypervolume(first.F, [5, 5]) > 0
    with pytest.raises(ValueError, match="start point 2: 'x1' is 11"):
        solve(never, x0=[[0], [1], [11]])


def test_every_way_to_stop_gives_its_reason(solve):
    assert solve(lambda x: (1, 1), evals=None, stall_evals=300).stop_reason == "stalled"
    assert solve(schaffer, evals=None, max_seconds=0.02).stop_reason == "time"
    r = solve(schaffer, callback=lambda state: state.evaluations >= 300)
    assert (r.stop_reason, r.evaluations) == ("callback", 300)
