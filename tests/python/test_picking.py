"""Knees and thinning on fronts with penalties and with rows that are barely non-dominated."""
import hpcmopso as mo
import numpy as np
import pytest
from support import S, cli, rows, schaffer


def sphere(count, n_obj, seed=1):
    F = np.abs(np.random.default_rng(seed).normal(size=(count, n_obj)))
    return F / np.linalg.norm(F, axis=1, keepdims=True)


@pytest.mark.parametrize("penalty", [np.inf, 1e10, 1e4, lambda x: 1e6 * (1 - x)])
def test_a_penalty_does_not_move_the_knee(penalty):
    def penalised(x):
        f, g = schaffer(x)
        return f, g if x[0] >= 0.5 else penalty(x[0]) if callable(penalty) else penalty

    r = mo.minimize(penalised, S, n_obj=2, evals=1000, seed=1)
    assert r.pick().x[0] == pytest.approx(1.25, abs=0.06) and 0.5 < r.pick(weights=[5, 1]).x[0] < 1.1
    assert np.diff(np.sort(r.thin(12).X[:, 0]))[1:].max() < 0.3


def test_the_command_line_tells_of_outliers():
    x = np.linspace(0.5, 2, 50)
    np.savetxt("t.txt", [[0, 1e10], *zip(x**2, (x - 2) ** 2)])
    said = cli("pick", "t.txt").stderr
    assert "the knee" in said and "0 to 2.25." in said and "Outliers beyond those ranges: 1." in said


@pytest.mark.parametrize("n_obj", [2, 3, 5])
@pytest.mark.parametrize("far", [3, 30, 3000])
def test_barely_non_dominated_rows_change_neither_the_pick_nor_the_spread(n_obj, far):
    F = np.vstack([np.eye(n_obj), sphere(500, n_obj)])
    outliers = [np.where(np.arange(n_obj) == 0, far**power, -1e-9 * power) for power in (0.5, 0.75, 1)]
    spoilt = np.vstack([F, outliers])
    assert mo.nondominated(spoilt).all() and mo.pick(spoilt) == mo.pick(F)
    assert (mo.thin(spoilt, 20) >= len(F)).sum() <= 1


@pytest.mark.parametrize("n_obj, evals", [(3, 500), (4, 1000), (6, 3000), (10, 3000)])
def test_a_hollow_front_gives_a_compromise_and_no_word_of_a_knee(n_obj, evals):
    for seed in range(1, 6):
        cli("run", "dtlz2", "--n-obj", n_obj, "--evals", evals, "--seed", seed, "--out", seed, "--no-report")
        done = cli("pick", seed)
        f = np.array(rows(done.stdout)[1][-n_obj:], float)
        # A corner of the front has one objective at 1 or more.
        assert "knee" not in done.stderr and f.max() < 0.97 and (f > 0.1).sum() >= min(3, n_obj - 1)


@pytest.mark.parametrize("n_obj", [3, 5, 8])
def test_a_bulging_front_has_its_knee_near_the_middle(n_obj):
    F = sphere(3000, n_obj) ** 4
    assert F[mo.pick(F)].sum() == pytest.approx(F.sum(axis=1).min(), rel=0.1)


@pytest.mark.parametrize("preset", ["default", "paper"])
def test_thinning_does_not_prefer_rows_that_lag(preset):
    for seed in (1, 2, 3):
        r = mo.minimize("dtlz2", n_obj=10, evals=5000, seed=seed, preset=preset)
        kept, whole = (np.median(np.linalg.norm(F, axis=1)) for F in (r.thin(20).F, r.F))
        assert kept < whole + 0.08
