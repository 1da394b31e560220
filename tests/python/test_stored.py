"""Stored runs: those of earlier releases, reading them, locking them and recovering them."""
import contextlib
import hashlib
import json
import os
import pickle
import re
import shlex
import shutil
import struct
import subprocess
import threading
import warnings
from pathlib import Path

import hpcmopso as mo
import numpy as np
import pytest
from support import BINARY, ROOT, S, assert_same, call, cli, lines_of, records, schaffer, summary, wait_for, worker

OLD = ROOT / "tests/fixtures/format-1"
EXPECTED = json.loads((OLD / "expected.json").read_text())
BOUNDS = {"x": (-10, 10), "rate": mo.Real(0.01, 1, log=True), "n": mo.Integer(0, 3), "metal": mo.Choice(["cu", "fe"])}
PROBLEM = {"objective_names": ["cost", "gain"], "maximize": [False, True], "constraints": {"reach": (-5, 5)}}
GOLDEN = [line.split() for line in lines_of(ROOT / "tests/fixtures/golden-points.txt")]
QUIET = ("--no-report", "--quiet")
LOG = "print(line.strip(), file=open(home + '/calls', 'a'), flush=True)"
HANG = "if n == 8 and not os.path.exists(home + '/go'):\n    open(home + '/hung', 'w')\n    time.sleep(600)"


def old_worker(p):
    if p["x"] > 8:
        return [np.nan, np.nan], [np.nan]
    gain = p["x"] + p["n"] * p["rate"] + (p["metal"] == "fe")
    return [p["x"] * p["x"] + p["n"] + p["rate"], gain], [p["x"]]


def preloading(name):
    call("cc", "-shared", "-fPIC", ROOT / f"tests/c/{name}.c", "-o", f"{name}.so")
    return {**os.environ, "LD_PRELOAD": str(Path(f"{name}.so").resolve())}


@contextlib.contextmanager
def hung_run(env=None):
    """A run of the binary that has finished seven evaluations. It is killed at the end."""
    words = [BINARY, "run", worker(HANG), "--evals", "30", "--seed", "1", "--out", "run", *QUIET]
    with subprocess.Popen(words, env=env, stderr=subprocess.DEVNULL) as process:
        try:
            wait_for(Path("hung").exists)
            yield process
        finally:
            process.kill()
    Path("go").touch()


@pytest.mark.parametrize("preset", sorted({line[0] for line in GOLDEN if "@" not in line[0]}))
def test_the_published_library_gives_the_pinned_points(preset):
    lines = [line for line in GOLDEN if line[0] == preset and re.match("dtlz|zdt", line[3])]
    count, evals = (2, 100) if preset == "surrogate" else (20, 3000)
    assert len(lines) == count
    for _, guide, boundary, name, pinned in lines:
        r = mo.minimize(name, preset=preset, guide=guide, boundary=boundary, seed=2005, evals=evals, history=True)
        assert hashlib.sha256(r.history.X.tobytes()).hexdigest()[:16] == pinned


@pytest.mark.parametrize("name", EXPECTED)
def test_a_killed_run_of_format_1_opens_whole_and_goes_on(name):
    shutil.copytree(OLD / name, "run")
    facts = EXPECTED[name]
    stored = mo.load("run")
    with warnings.catch_warnings(record=True) as notices:
        warnings.simplefilter("always")
        optimizer = mo.Optimizer(BOUNDS, **PROBLEM, evals=300, checkpoint="run", **facts["settings"])
    for r in (stored, optimizer.result()):
        assert [r.evaluations, r.failures] == [facts["evaluations"], facts["failures"]]
        assert all(getattr(r, key).tolist() == facts[key] for key in ("ids", "X", "F", "G"))
    batch = optimizer.ask(6)
    assert [batch.ids.tolist(), batch.X.tolist()] == [facts["next_ids"], facts["next_points"]]
    optimizer.release_outstanding()
    while batch := optimizer.ask(1):
        optimizer.tell(batch.ids[0], *old_worker(batch.points[0]))
    if "preset" in facts["settings"]:
        assert notices == [] and optimizer.result().ids.tolist() == facts["final_ids"]
    else:
        assert ["revision 1 of 'default'" in str(notice.message) for notice in notices] == [True]
    history = mo.load("run").history
    assert sorted(history.ids) == list(range(300)) and len(set(map(tuple, history.X))) == 300


@pytest.mark.parametrize("preset", ["default", "surrogate"])
def test_a_killed_run_of_format_2_opens_whole_and_goes_on(preset):
    shutil.copytree(ROOT / "tests/fixtures/format-2", "old")
    before = records(f"old/{preset}/evaluations.csv")
    assert len(before) == 26 and cli("filter", f"old/{preset}").stdout == Path(f"old/{preset}.csv").read_text()
    assert "killed" in cli("status", f"old/{preset}").stdout
    cli("resume", f"old/{preset}", *QUIET)
    after = records(f"old/{preset}/evaluations.csv")
    assert [row.pop("origin") for row in after] == ["earlier"] * 5 + ["search"] * 60
    assert {row.pop("feasible") for row in after} <= {"1", "0", ""}
    assert after[5:31] == before and len({(row["width"], row["height"], row["bolt"]) for row in after}) == 65


def test_a_pickle_of_format_2_opens_whole():
    optimizer = pickle.loads((ROOT / "tests/fixtures/format-2/surrogate.pickle").read_bytes())
    assert optimizer.progress.evaluations == 12 and optimizer.ask().ids.tolist() == [12, 13, 14]


def test_a_built_in_folder_of_format_1_opens_whole():
    shutil.copytree(OLD / "builtin", "run")
    before = Path("run/front.csv").read_text()
    stored = mo.load("run")
    assert stored.history is None and stored.ids.tolist() == [int(row["id"]) for row in records("run/front.csv")]
    cli("resume", "run", *QUIET)
    assert Path("run/front.csv").read_text() == before
    cli("resume", "run", "--evals", 600, *QUIET)
    assert summary("run")["evaluations"] == 600


def test_load_gives_back_the_result_and_its_history_with_the_users_types():
    bounds = {"x": (-10, 10), "bolt": mo.Choice([6, 8.5]), "n": mo.Integer(0, 3), "metal": mo.Choice(["cu", "7"])}
    r = mo.minimize(lambda p: schaffer([p["x"] + p["bolt"]]), bounds, n_obj=2, evals=110, checkpoint="run.ckpt")
    stored = mo.load("run.ckpt")
    assert_same(r, stored)
    assert (stored.points, stored.seed, stored.stop_reason) == (r.points, r.seed, "evaluations")
    assert all(np.array_equal(a, b) for a, b in zip(r.history, stored.history))
    with pytest.raises(FileNotFoundError, match="nowhere"):
        mo.load("nowhere/run")
    assert not Path("nowhere").exists()


def test_load_reads_a_live_run_and_changes_no_file():
    with hung_run():
        before = {path: path.read_bytes() for path in Path("run").iterdir() if path.is_file()}
        stored = mo.load("run")
        assert {path: path.read_bytes() for path in Path("run").iterdir() if path.is_file()} == before
    assert (stored.evaluations, stored.stop_reason, stored.history.ids.tolist()) == (7, "running", list(range(7)))
    assert np.array_equal(stored.F, stored.history.F[mo.nondominated(stored.history.F)])


def test_a_new_budget_keeps_the_stall_limit():
    optimizer = mo.Optimizer(S, n_obj=2, evals=10, stall_evals=30)
    optimizer.set_limits(1000)
    while batch := optimizer.ask():
        optimizer.tell(batch.ids, np.ones((len(batch), 2)))
    assert optimizer.stop_reason == "stalled"
    optimizer.set_limits(1000, None)
    assert optimizer.stop_reason == "running"


@pytest.mark.parametrize("first_broken, second_broken", [(True, True), (True, False), (False, True)])
def test_a_second_writer_is_refused_where_flock_fails(first_broken, second_broken):
    broken = preloading("broken_locks")
    second = broken if second_broken else None
    with hung_run(broken if first_broken else None) as process:
        assert f"(process {process.pid})" in cli("resume", "run", env=second, code=1).stderr
    cli("resume", "run", *QUIET, env=second)
    assert len(records("run/evaluations.csv")) == 30 and not list(Path("run").glob("*lock-*"))


@pytest.mark.slow
def test_a_claim_from_another_machine_counts_while_it_is_touched():
    mo.minimize(schaffer, S, n_obj=2, evals=10, checkpoint="run")
    claim = Path("run.lock-0123456789abcdef-77-1-unlocked-00000000")
    claim.touch()
    threading.Timer(1, claim.touch).start()
    with pytest.raises(OSError, match="process 77 on another machine"):
        mo.Optimizer(S, n_obj=2, checkpoint="run")
    assert mo.minimize(schaffer, S, n_obj=2, evals=20, checkpoint="run").evaluations == 20 and not claim.exists()


def test_a_writer_whose_claim_was_taken_writes_no_more():
    with mo.Optimizer(S, n_obj=2, checkpoint="run") as optimizer:
        next(Path().glob("run.lock-*")).unlink()
        before = Path("run.journal").read_bytes()
        with pytest.raises(OSError, match="taken over"):
            optimizer.set_limits(5)
    assert Path("run.journal").read_bytes() == before


def test_the_folder_is_flushed_after_each_rename():
    flushed = cli("run", worker(), "--evals", 1, "--out", "run", *QUIET, env=preloading("log_flushes")).stdout.split()
    names = [Path(path).name for path in flushed]
    drafts = [index for index, name in enumerate(names) if name.endswith(".tmp")]
    assert {names[index] for index in drafts} == {"run.json.tmp", "inputs.json.tmp", "checkpoint.tmp"}
    assert all(names[index + 1] == "run" for index in drafts)


def flip(data, at):
    return data[:at] + bytes([data[at] ^ 4]) + data[at + 1 :]


@pytest.mark.parametrize("keep_table", [True, False])
@pytest.mark.parametrize(
    "name, damage",
    [
        ("checkpoint.journal", lambda data: flip(data, 2500)),
        ("checkpoint.journal", lambda data: flip(data, 2)),
        ("checkpoint.journal", lambda data: flip(data, 100)),
        ("checkpoint.journal", lambda data: data[:2500]),
        ("checkpoint.journal", lambda data: b""),
        ("checkpoint", lambda data: flip(data, 900)),
        ("run.json", lambda data: b""),
    ],
)
def test_the_step_that_the_message_names_recovers_a_damaged_run(name, damage, keep_table):
    cli("run", worker(), "--evals", 80, "--seed", 1, "--out", "whole", *QUIET)
    cli("run", worker(LOG), "--evals", 50, "--seed", 1, "--out", "my run", *QUIET)
    before = records("my run/evaluations.csv")
    if not keep_table:
        os.remove("my run/evaluations.csv")
    Path("my run", name).write_bytes(damage(Path("my run", name).read_bytes()))
    step = re.search("hpcmopso (recover .*)", cli("resume", "my run", code=2).stderr).group(1)
    cli(*shlex.split(step))
    cli("resume", "my run", "--evals", 80, *QUIET)
    assert (
        Path("my run/front.csv").read_bytes() == Path("whole/front.csv").read_bytes() and len(lines_of("calls")) == 80
    )
    assert not keep_table or records("my run/evaluations.csv")[:50] == before


def test_a_killed_run_that_has_lost_its_problem_file_asks_for_it():
    with hung_run():
        Path("run/run.json").write_text("")
    assert "--problem FILE" in cli("recover", "run", code=2).stderr
    cli("recover", "run", "--problem", "problem.toml")
    cli("resume", "run", *QUIET)
    assert len(records("run/evaluations.csv")) == 30


def test_python_recovers_a_damaged_run_of_format_1():
    shutil.copytree(OLD / "journal-only", "run")
    Path("run/checkpoint.journal").write_bytes(flip(Path("run/checkpoint.journal").read_bytes(), 5000))
    with pytest.raises(mo.CheckpointError, match="hpcmopso recover"):
        mo.load("run")
    with pytest.warns(mo.RunWarning, match="93 evaluations"):
        assert len(mo.recover("run").history.ids) == 93
    assert mo.minimize(old_worker, BOUNDS, **PROBLEM, evals=150, checkpoint="run").evaluations == 150


class Bytes:
    """Reads the types of docs/formats.md."""

    def __init__(self, data):
        self.data, self.at = data, 0

    def take(self, letters):
        values = struct.unpack_from(f"<{letters}", self.data, self.at)
        self.at += struct.calcsize(f"<{letters}")
        return values

    def list(self, letters):
        return [self.take(letters) for _ in range(*self.take("i"))]

    def text(self):
        return self.take(f"{self.take('i')[0]}s")[0].decode()


def test_the_files_are_as_the_manual_specifies():
    r = mo.minimize(old_worker, BOUNDS, **PROBLEM, evals=30, seed=1, checkpoint="run")
    journal, results = Bytes(Path("run.journal").read_bytes()), []
    assert journal.take("8si") == (b"HMOPSOJN", 3)
    while journal.at < len(journal.data):
        record = Bytes(journal.take(f"{journal.take('iI')[0]}sQ")[0])
        if record.take("B") == (2,):
            results.append((record.take("qq")[1], record.list("d")[0][0]))
    assert results == list(zip(r.history.ids, r.history.X[:, 0]))

    file = Bytes(Path("run").read_bytes())
    assert file.take("8siqq")[:2] == (b"HMOPSOCK", 3)
    assert json.loads(file.text())["settings"]["seed"] == 1 and file.take("i?") == (0, True)
    for part in ("i", ["i"], ["q"], ["4d"], ["2d"], ["d"], "2i"):
        file.take(part) if isinstance(part, str) else file.list(*part)
    assert file.take("qq") == (30, r.failures)
    file.text(), file.take("3q"), file.list("q"), file.list("8d"), file.list("5d")
    assert file.take("q") == (40,)
    file.take("q"), file.list("Q")
    assert file.take("qiqi?") == (30, 1, 20, 20, False)
    assert file.take("20B80d")[:20] == (3,) * 10 + (0,) * 10
    file.take("40d")
    assert file.take("4i") == (0, 0, 0, 0) and file.take("iiiqiq") == (0,) * 6 and file.take("q") == (0,)
    assert set(r.ids[r.ids < 20]) <= {row[0] for row in file.list("3d")} and file.text() == "default"
    assert file.take("iq")[1] == len(file.data) - file.at - 8
