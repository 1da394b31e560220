"""Noisy functions, from Python and from the command line."""
import functools
import json
import pickle
import re
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import hpcmopso as mo
import numpy as np
import pandas as pd
import pytest
from support import ROOT, assert_same, call, cli, records, run, script, status, summary

BOX = [(0, 1)] * 4
NOISES = {
    "even": lambda random, X: 0.1 * random.standard_normal((len(X), 2)),
    "heavy": lambda random, X: 0.05 * random.standard_t(3, (len(X), 2)),
    "skewed": lambda random, X: 0.1 * (random.exponential(size=(len(X), 2)) - 1),
    "uneven": lambda random, X: (0.01 + 0.2 * X[:, :1]) * random.standard_normal((len(X), 2)) * [0.2, 1],
}
SOLVER = """
    import random, sys
    x, seed = float(sys.argv[1]), int(sys.argv[2])
    assert open("deck").read() == f"{seed:10d}"
    noise = random.Random(seed).gauss
    print(x, (2 - x) ** 2 + noise(0, 0.2), x + noise(0, 0.1), seed)
    """


def truth(X):
    behind = ((X[:, 1:] - 0.4) ** 2).sum(axis=1)
    return np.column_stack([X[:, 0] + behind, (1 - X[:, 0]) ** 2 + behind])


def solve(noise, seed, evals, **options):
    random = np.random.default_rng(seed)
    preset = "surrogate" if evals < 200 else "default"
    options = dict(vectorized=True, evals=evals, seed=seed, preset=preset, noisy=True) | options
    return mo.minimize(lambda X: truth(X) + noise(random, X), BOX, 2, **options)


def seeded(x, seed):
    random = np.random.default_rng(seed)
    f = truth(x[None])[0] + 0.1 * random.standard_normal(2)
    return {"a": f[0], "b": f[1], "draw": random.random(), "used": seed}


def with_seeds(fun=seeded, evals=200, **options):
    return mo.minimize(fun, BOX, objective_names=["a", "b"], noisy=True, evals=evals, seed=1, **options)


def noisy_file(top="noisy = true"):
    Path("deck").write_text("{{seed:10d}}")
    command = json.dumps([sys.executable, "-S", script(SOLVER, "solver.py"), "{x}", "{seed}"])
    Path("p.toml").write_text(
        f'command = {command}\nprotocol = "args"\ntemplates = ["deck"]\nextras = ["used"]\n{top}\n'
        '[variables]\nx = { min = 0, max = 2 }\n[objectives]\nf = "minimize"\ng = "minimize"\n'
        "[constraints]\nload = { max = 1.5 }\n"
    )
    return "p.toml"


@pytest.mark.parametrize("evals, seeds", [(60, 8), (1500, 12)])
@pytest.mark.parametrize("kind", NOISES)
def test_the_truth_lies_within_two_errors_of_most_members_and_they_are_not_flattered(kind, evals, seeds):
    results = [solve(NOISES[kind], seed, evals) for seed in range(seeds)]
    scores = np.concatenate([(truth(r.X) - r.F) / r.F_error for r in results])
    assert np.mean(abs(scores) < 2) > 0.85 and abs(scores.mean()) < 0.6 and 0.6 < scores.std() < 1.4
    assert all(mo.nondominated(r.F).all() for r in results)


def test_a_plain_run_keeps_lucky_draws_and_a_noisy_one_finds_better_designs():
    plain, noisy = ([solve(NOISES["even"], seed, 4000, noisy=on) for seed in range(4)] for on in (False, True))
    luck = [np.mean([(truth(r.X) - r.F).mean() for r in runs]) for runs in (plain, noisy)]
    behind = [np.mean([(truth(r.X)[:, 0] - r.X[:, 0]).mean() for r in runs]) for runs in (plain, noisy)]
    assert luck[0] > 0.1 > 0.01 > abs(luck[1]) and behind[1] < behind[0]
    assert plain[0].F_error is None and plain[0].repeats is None and plain[0].pick().f_error is None


@pytest.mark.parametrize("evals", [80, 3000])
def test_without_noise_the_errors_are_zero_and_little_is_lost(evals):
    def runs(noisy):
        return [solve(lambda random, X: 0, seed, evals, noisy=noisy) for seed in range(3)]

    noisy = runs(True)
    assert all(not r.F_error.any() and np.array_equal(r.F, truth(r.X)) for r in noisy)
    volumes = [np.mean([mo.hypervolume(r.F, [1.1, 1.1]) for r in own]) for own in (noisy, runs(False))]
    assert volumes[0] > 0.98 * volumes[1]


@pytest.mark.parametrize("evals", [50, 1000])
def test_an_exact_objective_stays_exact_beside_a_noisy_one(evals):
    r = solve(lambda random, X: NOISES["even"](random, X) * [0, 1], 1, evals)
    assert np.array_equal(r.F[:, 0], truth(r.X)[:, 0]) and not r.F_error[:, 0].any() and r.F_error[:, 1].all()


@pytest.mark.parametrize("preset, evals", [("default", 2000), ("surrogate", 60)])
def test_a_noisy_limit_is_judged_by_its_estimate_with_an_honest_chance(preset, evals):
    def fun(X, seed):
        noise = 0.1 * np.random.default_rng(seed).standard_normal((len(X), 3))
        return truth(X) + noise[:, :2], X[:, :1] + X[:, 1:2] - 1 + noise[:, 2:]

    options = dict(n_con=1, vectorized=True, noisy=True, evals=evals, preset=preset)
    results = [mo.minimize(fun, BOX, 2, seed=seed, **options) for seed in range(6)]
    holds = np.concatenate([r.X[:, 0] + r.X[:, 1] <= 1 for r in results])
    chances = np.concatenate([r.feasible_chance for r in results])
    assert all((r.G <= 0).all() and (r.G_error > 0).all() for r in results)
    assert 0.5 <= chances.min() < 0.9 and abs(chances.mean() - holds.mean()) < 0.08 and holds[chances > 0.999].all()


def test_a_limit_on_a_maximised_objective_has_that_objectives_estimate():
    limit = dict(objective_names=["a", "b"], maximize=["b"], constraints={"b": (0.5, None)})
    r = mo.minimize(seeded, BOX, noisy=True, evals=400, seed=1, **limit)
    assert (
        np.array_equal(r.G[:, 0], r.F[:, 1]) and np.array_equal(r.G_error[:, 0], r.F_error[:, 1]) and r.G.min() >= 0.5
    )


def test_each_evaluation_has_its_own_seed_however_it_is_run():
    serial = with_seeds()
    assert len(set(serial.history.extras["used"])) == 200
    with ThreadPoolExecutor(2) as threads:
        for options in ({"workers": 2}, {"executor": threads}, {"checkpoint": "saved"}):
            assert_same(serial, with_seeds(**options))
    with mo.Optimizer(BOX, 2, seed=1) as optimizer:
        assert optimizer.ask().seeds.tolist() == serial.history.extras["used"][:20].tolist()
    assert set(with_seeds(functools.partial(seeded, seed=5), evals=30).history.extras["used"]) == {5}


def test_a_result_shows_errors_and_counts_everywhere_and_its_extras_are_means():
    r = with_seeds(evals=600, out="run")
    table, history = r.to_frame(), r.history.to_frame().reset_index()
    assert list(table.columns[-3:]) == ["a_error", "b_error", "repeats"] and "±" in repr(r)
    pd.testing.assert_frame_equal(table, pd.read_csv("run/front.csv", index_col="id"), check_dtype=False)
    own = history.groupby(list(table.columns[:4])).agg(id=("id", "min"), n=("id", "size"), draw=("draw", "mean"))
    own = own.set_index("id").loc[r.ids]
    assert own["n"].tolist() == r.repeats.tolist() and r.repeats.max() > 2 and np.allclose(own["draw"], table["draw"])
    assert (history["origin"] == "repeat").sum() == history.duplicated(list(table.columns[:4])).sum() > 0
    design = pickle.loads(pickle.dumps(r.pick()))
    assert len(design) == 5 and design.repeats == r.repeats[design.row] and "f_error" in repr(design)
    for copy in (pickle.loads(pickle.dumps(r)), mo.load("run"), r.thin(len(r))):
        assert np.array_equal(copy.F_error, r.F_error)
    assert r.thin(3).to_frame().equals(table.loc[r.thin(3).ids])


def test_a_warm_start_takes_the_single_results_and_not_their_summary():
    first = with_seeds(evals=300, out="run")
    for x0 in (first, "run"):
        with mo.Optimizer(BOX, objective_names=["a", "b"], noisy=True, x0=x0) as optimizer:
            again = optimizer.result()
        assert len(again.history.to_frame()) == 300
        assert sorted(again.repeats) == sorted(first.repeats) and np.allclose(
            np.sort(again.F, 0), np.sort(first.F, 0), atol=1e-4
        )


def test_a_start_point_that_is_listed_five_times_is_measured_five_times():
    r = with_seeds(evals=5, x0=[[0.3, 0.1, 0.7, 0.9]] * 5)
    assert r.repeats.tolist() == [5] and r.history.to_frame()["origin"].tolist() == ["given"] + ["repeat"] * 4
    assert np.allclose(r.F[0], r.history.F.mean(axis=0))
    assert np.allclose(r.F_error[0], r.history.F.std(axis=0, ddof=1) / 5**0.5)


def test_before_any_replicate_or_model_the_errors_are_unknown():
    assert np.isnan(with_seeds(evals=3).F_error).all()


def test_a_plain_run_says_once_that_results_for_one_design_differ():
    with warnings.catch_warnings(record=True) as said, mo.Optimizer([(0, 1)], 2) as optimizer:
        warnings.simplefilter("always")
        for value in (1, 2, 3):
            optimizer.add([{"x1": 0.5, "f1": value, "f2": 1}])
    assert sum("noisy=True" in str(warning.message) for warning in said) == 1
    Path("designs.csv").write_text("x\n0.5\n1\n")
    said = cli("evaluate", noisy_file(top=""), "designs.csv", "--repeat", 3, "--out", "plain").stderr
    assert said.count("noisy = true") == 1
    assert "noisy = true" not in cli("evaluate", noisy_file(), "designs.csv", "--repeat", 3, "--out", "run").stderr
    assert [row["repeats"] for row in records("run/front.csv")] == ["3", "3"]


def test_a_problem_file_is_noisy_from_its_solvers_seeds_to_the_pick():
    run(noisy_file(), "--workers", 2, evals=50)
    cli("resume", "run", "--evals", 90)
    run("p.toml", out="whole", evals=90)
    assert Path("run/front.csv").read_text() == Path("whole/front.csv").read_text()
    front, table = pd.read_csv("run/front.csv"), pd.read_csv("run/evaluations.csv")
    assert list(front.columns[-5:]) == ["f_error", "g_error", "load_error", "repeats", "feasible_chance"]
    assert table["used"].nunique() == 90 and (table["origin"] == "repeat").sum() == table["x"].duplicated().sum() > 0
    assert not front["f_error"].any() and front["g_error"].all() and "--noisy" in summary("run")["command"]
    design = json.loads(cli("pick", "run", "--json").stdout)
    assert design["g_error"] == pytest.approx(front.set_index("id").loc[design["id"], "g_error"])
    best = front.loc[front["g"].idxmin()]
    assert status("run")["best_error"]["g"] == pytest.approx(best["g_error"])
    assert status("run")["best_repeats"]["g"] == best["repeats"] and "±" in cli("status", "run").stdout
    assert np.allclose(mo.minimize("p.toml", evals=90, seed=42, out="python").F_error[:, 1], front["g_error"])


def test_a_run_that_was_not_noisy_cannot_become_so_but_can_begin_one_that_is():
    run(noisy_file(top=""), evals=20)
    said = cli("resume", "run", "--problem", noisy_file(), "--evals", 30, code=2).stderr
    assert "it was not noisy" in said and "--from run" in said
    run("p.toml", "--from", "run", out="next", evals=10)
    assert "repeats" in records("next/front.csv")[0]
    assert "'default' or 'surrogate'" in run("p.toml", "--preset", "paper", out="paper", code=2).stderr


def test_a_noisy_sheet_gets_replicates_suggested_and_estimates_picked():
    random = np.random.default_rng(1)
    x = np.linspace(0, 2, 15).round(2)
    sheet = pd.DataFrame({"x": x, "f": x, "g": (2 - x) ** 2 + random.normal(0, 0.2, 15), "load": 0, "used": 1})
    sheet.to_csv("sheet.csv", index=False)
    done = cli("suggest", noisy_file(), "sheet.csv", "--count", 4, "--seed", 1)
    assert (
        sum(float(line.split(",")[0]) in x for line in done.stdout.splitlines()[1:]) >= 2
        and "on purpose" in done.stderr
    )
    design = json.loads(cli("pick", "sheet.csv", "--problem", "p.toml", "--json").stdout)
    assert design["repeats"] == 1 and abs(design["g"] - (2 - design["x"]) ** 2) < 3 * design["g_error"] < 0.5


@pytest.mark.slow
def test_the_clinics_pick_holds_on_fresh_days():
    said = call(sys.executable, ROOT / "examples/clinic/staff.py").stdout
    checks = re.findall(r"reported (\S+) ± (\S+), on fresh days (\S+) ± (\S+)", said)
    assert len(checks) == 2
    for reported, error, fresh, its_error in np.array(checks, float):
        assert abs(reported - fresh) < 3 * np.hypot(error, its_error) and error < 0.5 * fresh
