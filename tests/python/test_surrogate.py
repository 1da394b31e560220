"""The preset for costly functions, on problems that are hard on models."""
import math
import sys
import time
import warnings
from concurrent.futures import ThreadPoolExecutor

import hpcmopso as mo
import numpy as np
import pytest
from support import S, assert_same, cli, problem_file, schaffer, summary, worker

BOX = [(0, 1)] * 4
SEEDS = (1, 2, 3)


def bowls(x):
    return np.array([np.sum((x - 0.3) ** 2), np.sum((x - 0.7) ** 2)])


def share(X):
    """Of the true front's hypervolume, without whatever was done to the objectives."""
    return mo.hypervolume([bowls(x) for x in X], [0.64, 0.64]) / (0.64**2 * 5 / 6)


def solve(fun, bounds=BOX, evals=60, **more):
    return mo.minimize(fun, bounds, **{"n_obj": 2, "evals": evals, "preset": "surrogate", "seed": 1, **more})


def noisy(x):
    return bowls(x) + np.random.default_rng(x.view(np.uint64)).normal(0, 0.02, 2)


@pytest.mark.parametrize(
    "fun, least",
    [
        (bowls, 0.95),
        (lambda x: bowls(x) * [3e-9, 7e12] + [1e-3, -5e14], 0.95),
        (lambda x: np.exp(20 * bowls(x)), 0.7),
        (lambda x: bowls(x) if x[0] > 0.25 else [1e10, 1e10], 0.85),
        (lambda x: bowls(x) if x[0] > 0.25 else [math.inf, 1e10], 0.85),
        (lambda x: bowls(x) if x[0] > 0.25 and x[1] < 0.8 else math.nan, 0.9),
        (lambda x: np.round(bowls(x) * 25), 0.88),
        (noisy, 0.85),
    ],
    ids=["plain", "units", "steep", "penalty", "infinity", "failures", "steps", "noise"],
)
def test_sixty_evaluations_give_most_of_the_front(fun, least):
    assert np.median([share(solve(fun, seed=seed).history.X) for seed in SEEDS]) > least


@pytest.mark.parametrize(
    "fun", [lambda x: (bowls(x)[0], 5), lambda x: (bowls(x)[0], -math.inf), lambda x: [bowls(x)[0]] * 2]
)
def test_a_constant_or_repeated_objective_leaves_the_other_to_be_minimised(fun):
    assert solve(fun).F[:, 0].min() < 1e-3


def test_a_flat_function_and_a_finite_space_are_explored_without_a_repeat():
    assert len(np.unique(solve(lambda x: (1, 1)).history.X, axis=0)) == 60
    r = solve(schaffer, [mo.Integer(-10, 10), mo.Choice("a b".split())])
    assert (r.evaluations, r.stop_reason) == (42, "exhausted")


def test_constraints_of_every_cost_are_kept():
    r = solve(
        lambda x: (bowls(x), [x[2], x[3] - x[0]]),
        constraints=[(0.4, 0.6), (0, 0, 1e-3)],
        linear=([1, -1, 0, 0], 0, 0),
        precheck=lambda x: x[0] - 0.65,
    )
    X = r.history.X
    assert np.abs(X[:, 0] - X[:, 1]).max() < 1e-9 and X[:, 0].max() <= 0.65 and share(r.X) > 0.9


def test_a_thin_feasible_region_is_found_without_objectives_outside_it():
    def fun(x):
        gap = np.abs(x - 0.5).max() - 0.03
        return None if gap > 0 else bowls(x), gap

    assert all(solve(fun, n_con=1, evals=130, seed=seed).feasible for seed in SEEDS)


def test_a_precheck_that_nothing_passes_ends_the_run():
    with pytest.warns(mo.NoResultWarning, match="precheck"):
        assert solve(bowls, precheck=lambda x: 1).stop_reason == "all_rejected"


def test_every_kind_of_variable_is_modelled():
    bounds = {
        "rate": mo.Real(1e-6, 1, log=True),
        "n": mo.Integer(0, 200),
        "gap": mo.Real(0, 1, step=0.05),
        "bolt": mo.Choice(range(20), ordered=True),
        "metal": mo.Choice(["cu", "fe", "al", "ti"]),
    }

    def fun(p):
        return bowls(np.array([1 + np.log10(p["rate"]) / 6, p["n"] / 200, p["gap"], p["bolt"] / 19])) + 0.2 * (
            p["metal"] != "al"
        )

    assert mo.hypervolume(solve(fun, bounds, evals=80).F, [0.64, 0.64]) / (0.64**2 * 5 / 6) > 0.9


@pytest.mark.parametrize("count", [60, 3000])
def test_known_results_are_learnt_from(count):
    known = np.random.default_rng(1).random((count, 4))
    assert share(solve(bowls, evals=15, x0=known, f0=list(map(bowls, known))).history.X) > 0.85


@pytest.mark.parametrize("asynchronous", [False, True])
def test_points_that_run_together_allow_for_each_other(asynchronous):
    with ThreadPoolExecutor(6) as threads:
        r = solve(bowls, executor=threads, asynchronous=asynchronous, checkpoint="run")
    assert share(r.X) > 0.92
    with mo.Optimizer(BOX, n_obj=2, preset="surrogate", asynchronous=asynchronous, checkpoint="run") as optimizer:
        X = optimizer.ask().X
    assert len(X) == 6 and np.sort(np.linalg.norm(X[:, None] - X, axis=2), axis=1)[:, 1].min() > 0.005


@pytest.mark.parametrize(
    "bounds, fun",
    [
        (mo.Permutation(20), lambda x: (np.abs(np.diff(x)).sum(), np.abs(x - np.arange(20)[::-1]).sum())),
        ([(0, 1)] * 300, bowls),
    ],
    ids=["permutation", "many variables"],
)
def test_where_no_model_helps_it_is_as_good_as_the_default(bounds, fun):
    fronts = {
        preset: [solve(fun, bounds, 600, preset=preset, seed=seed).F for seed in SEEDS]
        for preset in ("default", "surrogate")
    }
    reference = 1.5 * np.vstack(fronts["default"]).max(axis=0)
    volumes = {preset: sum(mo.hypervolume(F, reference) for F in runs) for preset, runs in fronts.items()}
    assert volumes["surrogate"] > 0.9 * volumes["default"]


def test_the_command_line_gives_the_same_points_and_keeps_its_generations():
    cli(
        "run",
        worker(),
        "--preset",
        "surrogate",
        "--workers",
        3,
        "--evals",
        14,
        "--seed",
        1,
        "--out",
        "run",
        "--no-report",
    )
    cli("resume", "run", "--evals", 30, "--workers", 1, "--no-report")
    assert "--swarm-size 3" in summary("run")["command"]
    assert_same(mo.load("run"), solve(lambda x: (x[0] * x[0], (x[0] - 2) * (x[0] - 2)), S, 30, swarm_size=3))


@pytest.mark.parametrize("preset, times", [(None, 1), ("default", 0)])
def test_slow_evaluations_bring_one_word_of_advice_unless_a_preset_was_chosen(preset, times):
    with warnings.catch_warnings(record=True) as notes, ThreadPoolExecutor(5) as threads:
        warnings.simplefilter("always")
        mo.minimize(lambda x: time.sleep(1) or schaffer(x), S, n_obj=2, evals=5, executor=threads, preset=preset)
        mo.minimize(lambda x: time.sleep(0.2) or schaffer(x), S, n_obj=2, evals=6, executor=ThreadPoolExecutor(1))
    assert ["surrogate" in str(note.message) for note in notes] == [True] * times

    slow = problem_file([sys.executable, "-c", "import time; time.sleep(1); print(1, 2)", "{x}"], "args")
    chosen = ["--preset", preset] if preset else []
    assert cli("run", slow, "--evals", 5, "--workers", 5, "--no-report", *chosen).stderr.count("surrogate") == times


@pytest.mark.parametrize("seed", SEEDS)
def test_a_front_along_a_failing_region_wastes_less_than_random_points(seed):
    result = solve(lambda x: x if x @ x >= 0.49 else math.nan, [(0, 1)] * 2, evals=100, seed=seed)
    failing, covered = math.pi * 0.49 / 4, mo.hypervolume(result, [0.7, 0.7])
    assert result.failures < 100 * failing and covered > 0.75 * (0.49 - failing)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_small_ball_that_passes_the_precheck_is_searched_to_its_edge(seed):
    def outside(x):
        return np.sum((x - 0.6) ** 2) - 0.09

    result = solve(lambda x: x[:2] - 0.6, [(0, 1)] * 12, evals=80, seed=seed, precheck=outside)
    assert mo.hypervolume(result, [0, 0]) > 0.8 * math.pi * 0.09 / 4


@pytest.mark.parametrize("seed", SEEDS)
def test_the_lowest_step_so_far_is_not_taken_for_the_floor(seed):
    def stepped(x):
        return math.floor(10 * np.sum((x - 0.2) ** 2)), np.sum((x - 0.7) ** 2)

    assert solve(stepped, [(0, 1)] * 6, evals=100, seed=seed).F[:, 0].min() <= 1


def test_a_few_variables_among_many_are_found():
    assert share(solve(lambda x: bowls(x[:4]), [(0, 1)] * 40, evals=120).X[:, :4]) > 0.8


def test_huge_units_change_no_point():
    assert np.array_equal(solve(lambda x: bowls(x) * 2.0**700, evals=30).X, solve(bowls, evals=30).X)
