"""The sampler, inside the real Optuna. test_fresh_install.py runs this in an environment that has it."""
import math
import pickle
import subprocess
import sys
import time
import warnings

import hpcmopso as mo
import numpy as np
import optuna
import pytest
from optuna.trial import TrialState

optuna.logging.set_verbosity(optuna.logging.ERROR)
SEEDS = [1, 2, 3]


@pytest.fixture(autouse=True)
def no_warning_of_ours():
    with warnings.catch_warnings():
        warnings.simplefilter("error", mo.RunWarning)
        yield


def bowls(trial):
    x = np.array([trial.suggest_float(f"x{k}", -1, 2) for k in range(4)])
    return float(x @ x), -float((x - 1) @ (x - 1))


def study_of(sampler=None, storage=None, **more):
    sampler = sampler or mo.optuna.Sampler(**{"seed": 1, **more})
    directions = ["minimize", "maximize"]
    return optuna.create_study(
        directions=directions, sampler=sampler, storage=storage, study_name="s", load_if_exists=True
    )


def share(study):
    """Of the hypervolume of the bowls' true front."""
    t = np.linspace(0, 1, 1000)
    found = np.array([trial.values for trial in study.best_trials]) * [1, -1]
    return mo.hypervolume(found, [4.4, 4.4]) / mo.hypervolume(np.c_[4 * t**2, 4 * (1 - t) ** 2], [4.4, 4.4])


def distinct(trials):
    return len({repr(trial.params) for trial in trials})


@pytest.mark.parametrize("seed", SEEDS)
def test_it_finds_a_better_front_than_tpe_and_repeats_with_its_seed(seed):
    studies = [study_of(seed=seed), study_of(seed=seed), study_of(optuna.samplers.TPESampler(seed=seed))]
    for study in studies:
        study.optimize(bowls, 60)
    ours, again, theirs = studies
    assert share(ours) > max(0.93, share(theirs))
    assert [trial.params for trial in ours.trials] == [trial.params for trial in again.trials]


def test_every_kind_of_distribution_is_kept_and_searched():
    def objective(trial):
        rate = trial.suggest_float("status", 1e-6, 1, log=True)
        gap = trial.suggest_float("id", 0.1, 1.0, step=0.1)
        width = trial.suggest_int("f0", 8, 128, step=8)
        depth = trial.suggest_int("x1", 1, 1000, log=True)
        kind = trial.suggest_categorical("kind", [None, True, 2.5, "=a"])
        trial.suggest_float("fixed", 3, 3), trial.suggest_int("vast", 0, 2**62)
        cost = (math.log10(rate) + 3) ** 2 / 9 + abs(gap - 0.3) + abs(width - 64) / 64 + (kind is not None)
        return cost + abs(math.log10(depth) - 1) / 2

    study = optuna.create_study(sampler=mo.optuna.Sampler(seed=1))
    study.optimize(objective, 80)
    for trial in study.trials:
        assert all(own._contains(own.to_internal_repr(trial.params[name])) for name, own in trial.distributions.items())
        assert isinstance(trial.params["x1"], int) and isinstance(trial.params["f0"], int)
    assert study.best_value < 0.25 and study.best_params["kind"] is None


def network(trial):
    kind = trial.suggest_categorical("kind", ["linear", "tree", "net"])
    if kind == "linear":
        return 1 + trial.suggest_float("ridge", 0, 1), -0.1
    if kind == "tree":
        return 2 - trial.suggest_int("depth", 1, 9) / 9, -3.0
    sizes = [trial.suggest_float(f"size{k}", 0, 1) for k in range(trial.suggest_int("layers", 1, 3))]
    decay = trial.suggest_float("decay", 0, 1) if trial.suggest_categorical("decays", [False, True]) else 0
    return sum((size - 0.7) ** 2 for size in sizes) + (3 - len(sizes)) / 4 + (decay - 0.6) ** 2, -1.0


@pytest.mark.parametrize("seed", SEEDS)
def test_branches_become_conditions(seed):
    study = study_of(seed=seed)
    study.optimize(network, 100)
    assert min(trial.values[0] for trial in study.trials) < 0.03 and distinct(study.trials) > 95
    conditions = study.sampler._search.space.conditions
    assert conditions["ridge"] == {"kind": (0,)} and conditions["size2"] == {"layers": (2,)}
    assert conditions["decay"] == {"decays": (1,)}


def test_ranges_and_branches_that_follow_a_real_are_searched():
    def objective(trial):
        outer = trial.suggest_float("outer", 1, 10)
        inner = trial.suggest_float("inner", 0, outer)
        extra = trial.suggest_float("extra", 0, 1) if outer > 5 else 1
        return (outer - 8) ** 2 / 10 + (inner / outer - 0.25) ** 2 + (extra - 0.4) ** 2

    study = optuna.create_study(sampler=mo.optuna.Sampler(seed=1))
    study.optimize(objective, 70)
    assert study.best_value < 0.005 and all(trial.params["inner"] <= trial.params["outer"] for trial in study.trials)


def test_constraints_guide_it_and_are_stored_for_optuna():
    def objective(trial):
        values = bowls(trial)
        trial.set_user_attr("excess", 0.8 - trial.params["x0"])
        return values

    study = study_of(constraints_func=lambda trial: [trial.user_attrs["excess"]])
    study.optimize(objective, 60)
    assert all(trial.params["x0"] >= 0.8 for trial in study.best_trials) and len(study.best_trials) > 15
    assert np.mean([trial.params["x0"] >= 0.8 for trial in study.trials[20:]]) > 0.7


@pytest.mark.parametrize("ending", ["raise", "prune", "nan"])
def test_failed_and_pruned_trials_are_avoided(ending):
    def objective(trial):
        if trial.suggest_float("x0", -1, 2) >= 0:
            return bowls(trial)
        if ending == "nan":
            return math.nan, 0
        raise ArithmeticError if ending == "raise" else optuna.TrialPruned

    study = study_of()
    study.optimize(objective, 80, catch=ArithmeticError)
    assert np.mean([trial.state != TrialState.COMPLETE for trial in study.trials[20:]]) < 0.25 and share(study) > 0.9


def test_a_pruner_with_brackets_works():
    def objective(trial):
        loss = (trial.suggest_float("x", -5, 5) - 1) ** 2
        for step in range(9):
            trial.report(loss + 1 / (1 + step), step)
            if trial.should_prune():
                raise optuna.TrialPruned
        return loss

    study = optuna.create_study(
        sampler=mo.optuna.Sampler(seed=1), pruner=optuna.pruners.HyperbandPruner(1, 9), study_name="s"
    )
    study.optimize(objective, 40)
    assert study.best_value < 0.01 and study.get_trials(states=[TrialState.PRUNED])


def test_enqueued_and_added_trials_count_whole_in_part_or_out_of_range():
    study = study_of()
    study.enqueue_trial({"x0": 0.5, "x1": 0.5, "x2": 0.5, "x3": 0.5})
    study.optimize(bowls, 15)
    for fixed in ({"x1": 0.25}, {"x0": 7.0}, {"x0": 0.5, "x1": 0.5, "x2": 0.5, "x3": 0.5}):
        study.enqueue_trial(fixed)
    study.add_trial(study.trials[3])
    with pytest.warns(UserWarning, match="out of range"):
        study.optimize(bowls, 45)
    assert study.trials[15].params["x1"] == 0.25 and share(study) > 0.93
    history = study.sampler._search._optimizer.result().history.to_frame().query("status == 'ok'")
    x = history[["x0", "x1", "x2", "x3"]].to_numpy()
    assert np.allclose(history["f0"], (x**2).sum(axis=1)) and 0.25 in x[:, 1]


def test_jobs_in_parallel_get_points_of_their_own():
    study = study_of()
    study.optimize(lambda trial: (bowls(trial), time.sleep(0.01))[0], 80, n_jobs=4)
    assert distinct(study.trials) == 80 and share(study) > 0.9


def test_a_study_goes_on_from_its_storage_in_other_processes_and_from_a_pickle(tmp_path):
    storage = f"sqlite:///{tmp_path}/study.db"
    study_of(storage=storage).optimize(bowls, 20)
    work = f"import test_optuna as t; t.study_of(storage={storage!r}).optimize(t.bowls, 15)"
    workers = [subprocess.Popen([sys.executable, "-B", "-c", work], cwd=__file__.rpartition("/")[0]) for _ in range(2)]
    assert [worker.wait() for worker in workers] == [0, 0]
    study = pickle.loads(pickle.dumps(study_of(storage=storage)))
    study.optimize(bowls, 10)
    assert distinct(study.trials) == 60 and share(study) > 0.93


def test_a_range_that_is_widened_later_is_used():
    study = optuna.create_study(sampler=mo.optuna.Sampler(seed=1))
    for most in (1, 5):
        study.optimize(lambda trial: (trial.suggest_float("x", 0, most) - 3) ** 2, 15)
    assert study.best_value < 0.01


@pytest.mark.parametrize("settings", [{}, {"noisy": True}, {"preset": "default"}])
def test_a_space_that_is_used_up_goes_on_with_repeats(settings):
    study = study_of(**settings)
    study.optimize(lambda trial: (trial.suggest_int("n", 1, 3), trial.suggest_categorical("c", [0, 1])), 30)
    assert distinct(study.trials) == 6 and (settings or distinct(study.trials[:6]) == 6)


def test_one_sampler_serves_two_studies_and_ask_and_tell():
    sampler = mo.optuna.Sampler(seed=1)
    optuna.create_study(sampler=sampler).optimize(lambda trial: trial.suggest_float("x0", 5, 6), 5)
    study = study_of(sampler)
    for _ in range(12):
        trials = [study.ask() for _ in range(5)]
        for trial, values in reversed([(trial, bowls(trial)) for trial in trials]):
            study.tell(trial, values)
    assert share(study) > 0.9
