"""Signals, kills, full disks and damage, against the binary."""
import collections
import os
import random
import resource
import signal
import subprocess
import time
from pathlib import Path

import pytest
from support import BINARY, cli, is_alive, lines_of, records, summary, wait_for, worker

LOG = "print(line.strip(), file=open(home + '/calls', 'a'), flush=True)"
QUIET = ("--no-report", "--quiet")


def start(*words, **more):
    return subprocess.Popen(
        [BINARY, *map(str, words), *QUIET], stderr=subprocess.DEVNULL, start_new_session=True, **more
    )


def whole_front(evals):
    cli("run", worker(), "--evals", evals, "--seed", 1, "--out", "whole", *QUIET)
    return Path("whole/front.csv").read_bytes()


def test_three_fresh_processes_equal_one_run():
    expected = whole_front(1000)
    cli("run", worker(LOG), "--evals", 333, "--seed", 1, "--out", "run", *QUIET)
    for total in (666, 1000):
        cli("resume", "run", "--evals", total, "--workers", 3, *QUIET)
    assert (
        Path("run/front.csv").read_bytes() == expected
        and len(lines_of("calls")) == len(records("run/evaluations.csv")) == 1000
    )


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_keeps_what_finished_and_leaves_no_child(number):
    expected = whole_front(60)
    problem = worker(
        """
        if n == 4:
            print(os.getpid(), subprocess.Popen(["sleep", "600"]).pid, file=open(home + "/pids", "a"), flush=True)
            time.sleep(600)"""
    )
    with start(
        "run",
        problem,
        "--evals",
        60,
        "--seed",
        1,
        "--workers",
        3,
        "--out",
        "run",
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        wait_for(lambda: len(lines_of("pids")) == 3)
        assert (
            "in use" in cli("resume", "run", code=1).stderr
            and "in use" in cli("run", problem, "--out", "run", "--force", code=1).stderr
        )
        os.killpg(process.pid, number)
        assert process.wait(30) == 130
    wait_for(lambda: not any(map(is_alive, Path("pids").read_text().split())))
    assert [summary("run")[key] for key in ("evaluations", "failures", "stop_reason")] == [
        9,
        0,
        "interrupted",
    ] and records("run/front.csv")
    worker()
    cli("resume", "run", *QUIET)
    assert Path("run/front.csv").read_bytes() == expected


def test_fifty_kills_lose_nothing_and_repeat_nothing_recorded():
    evals, workers, moments = 4000, 3, random.Random(50)
    expected = whole_front(evals)
    problem = worker(
        LOG + "\ntime.sleep(0.004)", start="print(os.getpid(), file=open(home + '/pids', 'a'), flush=True)"
    )
    cli("run", problem, "--evals", 1, "--seed", 1, "--workers", workers, "--out", "run", *QUIET)
    for kill in range(50):
        recorded = {row["x"] for row in records("run/evaluations.csv") if row["message"] is not None}
        before = len(lines_of("calls"))
        with start("resume", "run", "--evals", evals) as process:
            # Some kills fall in the start-up, where the checkpoint is rewritten, and the rest among the evaluations.
            if kill % 5:
                wait_for(lambda: len(lines_of("calls")) > before)
            time.sleep(moments.uniform(0, 0.04))
            process.kill()
            assert process.wait() == -signal.SIGKILL
        wait_for(lambda: not any(map(is_alive, lines_of("pids"))))
        repeated = recorded.intersection(lines_of("calls")[before:])
        assert repeated <= {
            x for x, n in collections.Counter(row["x"] for row in records("whole/evaluations.csv")).items() if n > 1
        }
    cli("resume", "run", "--evals", evals, *QUIET)
    assert Path("run/front.csv").read_bytes() == expected
    assert [row["x"] for row in records("run/evaluations.csv")] == [
        row["x"] for row in records("whole/evaluations.csv")
    ]
    assert evals < len(lines_of("calls")) <= evals + 50 * workers


def test_a_full_disk_stops_the_run_and_resume_repeats_only_what_was_in_flight():
    expected = whole_front(1000)
    done = cli(
        "run",
        worker(LOG),
        "--evals",
        1000,
        "--seed",
        1,
        "--out",
        "run",
        *QUIET,
        code=1,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (40_000, 40_000)),
    )
    assert "cannot write" in done.stderr and 100 < len(lines_of("calls")) < 1000
    cli("resume", "run", *QUIET)
    assert Path("run/front.csv").read_bytes() == expected and len(lines_of("calls")) == 1001


def flip(data, at):
    return data[:at] + bytes([data[at] ^ 4]) + data[at + 1 :]


@pytest.mark.parametrize(
    "name, damage, words",
    [
        ("run/checkpoint", lambda data: data[:-40], "truncated"),
        ("run/checkpoint", lambda data: flip(data, 900), "checksum"),
        ("run/checkpoint", lambda data: flip(data, 8), "newer release"),
        ("run/checkpoint.journal", lambda data: flip(data, 2000), "damaged"),
        ("run/checkpoint.journal", lambda data: data[:2000], "truncated"),
        ("run/run.json", lambda data: data[:20], "damaged"),
        ("problem.toml", lambda data: data.replace(b"max = 10", b"max = 9"), "another problem"),
    ],
)
def test_damage_is_refused_with_its_cause_and_nothing_is_overwritten(name, damage, words):
    cli("run", worker(), "--evals", 50, "--out", "run", *QUIET)
    Path(name).write_bytes(damage(Path(name).read_bytes()))
    before = {path: path.read_bytes() for path in Path("run").iterdir() if path.is_file()}
    assert words in cli("resume", "run", "--evals", 80, code=2).stderr
    assert {path: path.read_bytes() for path in Path("run").iterdir() if path.is_file()} == before


@pytest.mark.parametrize(
    "tear", [lambda data: data[:-7], lambda data: data + data[-33:-9], lambda data: data + bytes(500)]
)
def test_a_torn_last_record_is_dropped(tear):
    expected = whole_front(80)
    cli("run", worker(LOG), "--evals", 50, "--seed", 1, "--out", "run", *QUIET)
    Path("run/checkpoint.journal").write_bytes(tear(Path("run/checkpoint.journal").read_bytes()))
    cli("resume", "run", "--evals", 80, *QUIET)
    assert Path("run/front.csv").read_bytes() == expected and len(lines_of("calls")) == 80


def test_seeded_mutations_never_crash_the_binary():
    cli("run", worker(), "--evals", 50, "--out", "run", *QUIET)
    mutations = random.Random(1)
    for path in (Path("run/checkpoint"), Path("run/checkpoint.journal")) * 40:
        original = path.read_bytes()
        at = mutations.randrange(len(original) - 200)
        path.write_bytes(
            mutations.choice(
                [flip(original, at), original[:at], original[:at] + b"\xfe\xff\xff\x7f" + original[at + 4 :]]
            )
        )
        assert "hpcmopso: " in cli("resume", "run", code=2, timeout=60).stderr
        path.write_bytes(original)
