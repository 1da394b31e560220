"""Indicators, filtering and the archive from Python."""
import hpcmopso as mo
import numpy as np
import pytest
from deap.tools._hypervolume import hv

A = [(1, 3), (2, 2), (3, 1)]


def sphere(rows, n_obj, lift=0.02):
    random = np.random.default_rng(n_obj)
    points = np.abs(random.normal(size=(rows, n_obj)))
    return points / np.linalg.norm(points, axis=1, keepdims=True) * (1 + lift * random.random((rows, 1)))


@pytest.mark.parametrize(
    "F, ref, volume",
    [
        (A, (4, 4), 6),
        (A + [(2, 2), (3, 3), (5, 0), (0, 4)], (4, 4), 6),
        (np.array(A), (3.5, 3.5), 3.25),
        ([(-1, -2, -3), (-3, -2, -1)], (0, 0, 0), 10),
        ([], (4, 4), 0),
        (np.empty((0, 3)), (1, 1, 1), 0),
    ],
)
def test_known_hypervolumes(F, ref, volume):
    assert mo.hypervolume(F, ref) == volume


@pytest.mark.parametrize("rows, n_obj", [(20_000, 2), (20_000, 3), (3000, 4), (400, 5), (100, 6)])
def test_large_hypervolumes_match_deap(rows, n_obj):
    F, ref = sphere(rows, n_obj), np.full(n_obj, 1.1)
    assert mo.hypervolume(F, ref) == pytest.approx(hv.hypervolume(F.tolist(), ref.tolist()), rel=1e-11)


def test_an_estimate_is_never_silent():
    F, ref = sphere(600, 14), np.full(14, 1.1)
    with pytest.warns(mo.EstimateWarning, match="standard error"):
        assert mo.hypervolume(F, ref) == mo.estimate_hypervolume(F, ref).value


def test_indicators_on_a_worked_example_in_both_directions():
    for sign, maximize in ((1, None), (-1, True)):
        a, b, ref = sign * np.array([(1, 4), (5, 1)]), sign * np.array(A), sign * np.array([6, 6])
        assert mo.gd(a, b, maximize=maximize) == pytest.approx(2.5**0.5)
        assert mo.gd(a, b, form="van-veldhuizen", maximize=maximize) == pytest.approx(5**0.5 / 2)
        assert mo.igd(a, b, maximize=maximize) == pytest.approx((3 + 5**0.5) / 3)
        assert mo.igd_plus(a, b, maximize=maximize) == pytest.approx(5 / 3)
        assert mo.additive_epsilon(a, b, maximize=maximize) == 2
        assert mo.volume_share(a, b, ref, maximize=maximize) == 13 / 22
        assert (
            mo.exclusive_volume(b, a, ref, maximize=maximize),
            mo.exclusive_volume(a, b, ref, maximize=maximize),
        ) == (9, 0)


def test_measures_against_true_fronts():
    assert mo.distances([(0, 0, 2), (1, 0, 0)], "dtlz1").tolist() == [1.5, 0.5]
    assert mo.gd(sphere(50, 4, lift=0) * 1.5, "dtlz2") == pytest.approx(0.5)
    assert mo.volume_share([(0.25, 0.5)], "zdt1") == pytest.approx(0.375 * 1.5)
    with pytest.raises(ValueError, match="closed form"):
        mo.gd(A, "zdt3")


@pytest.mark.parametrize("n_obj", [1, 2, 3, 5])
def test_the_filter_and_the_archive_equal_brute_force(n_obj):
    F = np.round(sphere(1500, n_obj, lift=0.2), 2)
    weakly = (F[:, None] <= F).all(axis=2)
    keep = ~((weakly & ~weakly.T) | np.triu(weakly, 1)).any(axis=0)
    archive = mo.Archive(n_obj)
    archive.add(F[:700])
    archive.add(np.asfortranarray(F[700:]))
    assert np.array_equal(mo.nondominated(F), keep) and np.array_equal(mo.nondominated(-F, maximize=True), keep)
    assert (
        len(archive) == keep.sum()
        and np.array_equal(archive.F, F[keep])
        and np.array_equal(archive.ids, np.flatnonzero(keep))
    )


@pytest.mark.parametrize("n_obj, rows", [(4, 60_000), (7, 20_000)])
def test_a_large_front_with_many_objectives_loses_its_shadows_and_nothing_else(n_obj, rows):
    front = sphere(rows, n_obj, lift=0)
    order = np.random.default_rng(n_obj).permutation(2 * rows)
    F = np.vstack([front, front + 1e-6 * np.eye(n_obj)[np.arange(rows) % n_obj]])[order]
    assert np.array_equal(mo.nondominated(F), order < rows)


def test_signed_zeros_are_equal_and_nan_is_refused():
    assert mo.nondominated([(0.0, 1), (-0.0, 1)]).tolist() == [True, False] and mo.nondominated([]).tolist() == []
    for work in (mo.nondominated, mo.Archive(2).add, mo.pick, lambda F: mo.hypervolume(F, (4, 4))):
        with pytest.raises(ValueError, match="row 1"):
            work([(1, 1), (np.nan, 0)])
    with pytest.raises(ValueError, match=r"ref must have shape \(2,\)"):
        mo.hypervolume(A, (4, 4, 4))


def runs(problem, seeds, evals=60_000, **settings):
    return [mo.minimize(problem, evals=evals, seed=seed, **settings).F for seed in range(1, seeds + 1)]


@pytest.mark.parametrize("problem", ["dtlz1", "dtlz3"])
def test_the_paper_preset_reaches_the_papers_level_and_shr_is_ahead(problem):
    fronts = runs(problem, 60, preset="paper")
    gd = np.median([mo.gd(F, problem, form="van-veldhuizen") for F in fronts])
    assert gd <= 2e-3 and np.median([mo.volume_share(F, problem, box=2) for F in fronts]) >= 0.98
    for rule in ("trc", "res", "exp"):
        assert (
            np.median(
                [mo.gd(F, problem, form="van-veldhuizen") for F in runs(problem, 15, preset="paper", boundary=rule)]
            )
            > gd
        )


def test_the_paper_preset_converges_on_dtlz2_in_45_generations():
    assert (
        np.median([mo.gd(F, "dtlz2", form="van-veldhuizen") for F in runs("dtlz2", 60, 4500, preset="paper")]) <= 1.2e-3
    )


@pytest.mark.parametrize("problem", ["dtlz1", "dtlz3"])
def test_the_default_search_never_stalls_on_the_papers_hard_problems(problem):
    assert min(mo.volume_share(F, problem, box=2) for F in runs(problem, 20)) >= 0.998


@pytest.mark.parametrize("problem, share", [("zdt1", 0.9), ("zdt2", 0.8), ("dtlz2", 0.8)])
def test_the_default_search_gets_far_on_a_small_budget(problem, share):
    assert np.median([mo.volume_share(F, problem) for F in runs(problem, 7, 2000)]) > share
