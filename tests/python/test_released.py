"""What release 0.2.0 stored from Python opens whole and goes on."""
import json
import pickle
import runpy
import shutil
import warnings
from pathlib import Path

import hpcmopso as mo
import numpy as np
import pytest
from support import ROOT, cli, records

OLD = ROOT / "tests/fixtures/format-2"
EXPECTED = json.loads((OLD / "expected.json").read_text())
MAKER = runpy.run_path(str(OLD / "make_python_runs.py"))
PRESETS = MAKER["PRESETS"]


@pytest.mark.parametrize("lose_checkpoint", [False, True])
@pytest.mark.parametrize("preset", PRESETS)
def test_a_killed_run_goes_on(preset, lose_checkpoint):
    shutil.copytree(OLD / f"python-{preset}", "run")
    if lose_checkpoint:
        Path("run/checkpoint").unlink()
    before = mo.load("run")
    assert MAKER["front"](before) == EXPECTED[f"python-{preset}"]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.filterwarnings("ignore", "The search has changed.*revision (1 of 'surrogate|2 of 'default)'")
        r = mo.minimize(MAKER["fun"], MAKER["BOUNDS"], out="run", **MAKER["keywords"](preset))
    assert r.history.ids.tolist() == list(range(60))
    assert np.array_equal(r.history.F[:27], before.history.F, equal_nan=True)
    assert r.history.to_frame()["origin"].tolist() == ["earlier"] * 3 + ["given"] + ["search"] * 59
    if preset == "paper":
        assert MAKER["front"](r) == EXPECTED["result"]


@pytest.mark.parametrize("preset", PRESETS)
def test_a_run_that_recorded_no_earlier_fronts_is_measured_and_modelled_from_its_history(preset):
    shutil.copytree(OLD / f"python-{preset}", "run")
    old = mo.load("run")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", mo.RunWarning)
        assert 0 <= old.recent_gain < 1 and np.allclose(old.predict(old).F, old.F, atol=0.5)
        resumed = mo.minimize(MAKER["fun"], MAKER["BOUNDS"], out="run", **MAKER["keywords"](preset))
    assert 0 <= resumed.recent_gain == mo.load("run").recent_gain < 1


def test_the_paper_gives_the_same_points_from_start_points_that_repeat():
    r = mo.minimize(MAKER["fun"], MAKER["BOUNDS"], **MAKER["keywords"]("paper"))
    assert MAKER["front"](r) == EXPECTED["result"]


@pytest.mark.parametrize("preset", PRESETS)
def test_a_pickled_optimiser_goes_on(preset):
    optimizer = pickle.loads((OLD / f"optimizer-{preset}.pickle").read_bytes())
    assert MAKER["front"](optimizer.result()) == EXPECTED[f"optimizer-{preset}"]
    batch = optimizer.ask()
    assert batch.ids.tolist() == [6, 7, 8, 9]
    optimizer.tell(batch.ids, np.ones((4, 2)))
    assert pickle.loads(pickle.dumps(optimizer)).ask().ids[0] == 10


def test_a_pickled_result_has_its_history_and_can_be_reported():
    r = pickle.loads((OLD / "result.pickle").read_bytes())
    assert MAKER["front"](r) == EXPECTED["result"]
    frame = r.history.to_frame()
    assert frame["cost"].dropna().tolist() == r.history.F[~r.history.failed, 0].tolist()
    assert (frame["status"] == "failed").sum() == r.failures > 0
    r.report("page.html")
    assert f'"frontSize":{len(r)}' in Path("page.html").read_text()


def test_a_run_that_was_killed_after_its_failures_were_retried_loses_nothing():
    shutil.copytree(OLD, "old")
    assert MAKER["front"](mo.load("old/retried")) == EXPECTED["retried"]
    before = {row["id"]: row["x"] for row in records("old/retried/evaluations.csv")}
    cli("resume", "old/retried", "--no-report")
    after = {row["id"]: row["x"] for row in records("old/retried/evaluations.csv")}
    assert len(before) == 33 and before.items() <= after.items() and len(set(after.values())) == 60
