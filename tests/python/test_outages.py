"""Solvers that stop working, regions that always fail, and signals from terminals and schedulers."""
import os
import pty
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from support import (
    BINARY,
    assert_answers_are_right,
    cli,
    is_alive,
    lines_of,
    problem_file,
    run,
    running,
    script,
    status,
    summary,
    wait_for,
    worker,
)

START = ("--seed", 42, "--out", "run", "--no-report")
SOLVER = """
import os, sys, time
home = os.environ["HPCMOPSO_PROBLEM_DIR"]
for word in sys.argv[1:] or sys.stdin:
    x = float(word)
    print(x, file=open(home + "/calls", "a"), flush=True)
    if os.path.exists(home + "/down") and len(open(home + "/calls").readlines()) > 40:
        print(f"Licence server not reached by process {os.getpid()}", flush=True)
        sys.exit(7)
    if x > float(open(home + "/edge").read()):
        sys.exit(f"diverged at {x}")
    print(x * x, (x - 2) * (x - 2), flush=True)
"""


def solver(protocol="args", top="", edge=10):
    Path("edge").write_text(str(edge))
    return problem_file([sys.executable, "-S", script(SOLVER)] + ["{x}"] * (protocol == "args"), protocol, top)


@pytest.mark.parametrize(
    "protocol, flags", [("args", []), ("lines", ["--workers", 3]), ("args", ["--preset", "surrogate", "--workers", 2])]
)
def test_an_outage_stops_the_run_and_leaves_no_trace_in_it(protocol, flags):
    problem = solver(protocol, "outage_wait = 0")
    Path("down").touch()
    said = run(problem, *flags, evals=70, code=1).stderr
    facts = status("run")
    assert (facts["state"], facts["stop_reason"], facts["failures"]) == ("stopped", "outage", 0)
    assert "Licence server" in said and "Licence server" in facts["outage"] and len(lines_of("calls")) < 75
    cli("resume", "run", code=1)
    Path("down").unlink()
    cli("resume", "run")
    run(problem, *flags, evals=70, out="whole")
    assert Path("run/front.csv").read_text() == Path("whole/front.csv").read_text() and status("run")["outage"] is None


def test_an_outage_that_only_another_worker_saw_costs_nothing():
    problem = solver()
    first_repeat_outlasts_the_outage = """
    if word in open(home + "/good").read().split():
        print(os.getpid(), file=open(home + "/repeaters", "a"), flush=True)
        while int(open(home + "/repeaters").readline()) == os.getpid() and os.path.exists(home + "/down"):
            time.sleep(0.01)
    x = float(word)"""
    slow = SOLVER.replace("\n    x = float(word)", first_repeat_outlasts_the_outage)
    script(slow + '    print(word, file=open(home + "/good", "a"), flush=True)\n')
    for name in ("down", "good"):
        Path(name).touch()
    with running("run", problem, "--evals", 80, *START, "--async", "--workers", 2) as process:
        wait_for(lambda: "Waiting up to" in Path("said").read_text())
        Path("down").unlink()
        assert process.wait(60) == 0
    assert {row["status"] for row in assert_answers_are_right(80)} == {"ok"}


@pytest.mark.parametrize("flags", [[], ["--async", "--workers", 3]])
def test_a_run_waits_for_its_solver_and_goes_on(flags):
    Path("down").touch()
    with running("run", solver(), "--evals", 80, *START, *flags) as process:
        wait_for(lambda: "Waiting up to 60 min" in Path("said").read_text())
        wait_for(lambda: status("run")["outage"])
        assert status("run")["state"] == "running"
        Path("down").unlink()
        assert process.wait(60) == 0
    assert {row["status"] for row in assert_answers_are_right(80)} == {"ok"} and "works again" in Path(
        "said"
    ).read_text()


@pytest.mark.parametrize("top, flags", [("outage_wait = '1s'", []), ("", ["--max-seconds", 5])])
def test_the_wait_has_an_end(top, flags):
    Path("down").touch()
    assert "still does not work" in run(solver("lines", top), *flags, evals=80, code=1).stderr
    assert summary("run")["failures"] == 0 and len(lines_of("calls")) < 70


def test_a_worker_without_a_licence_does_not_spoil_the_others_points():
    run(
        worker(
            "if os.getcwd().endswith('1'): sys.exit('no licence left')\ntime.sleep(0.02)",
            start="time.sleep(0.3 * os.getcwd().endswith('1'))",
            top="retries = 0",
        ),
        "--workers",
        2,
        evals=100,
    )
    assert {row["status"] for row in assert_answers_are_right(100)} == {"ok"}


@pytest.mark.parametrize("flags", [[], ["--preset", "surrogate"], ["--async", "--workers", 2]])
def test_a_region_that_always_fails_is_no_outage_and_costs_few_more_calls(flags):
    run(solver("lines", "outage_wait = 0\nretries = 0", edge=-2), *flags, evals=100)
    assert all((row["status"] == "failed") == (float(row["x"]) > -2) for row in assert_answers_are_right(100))
    (cause,) = status("run")["failure_causes"]
    assert cause["count"] == summary("run")["failures"] > 5 and "diverged at" in cause["message"]
    assert len(lines_of("calls")) <= 112


@pytest.mark.parametrize("edge, code", [(1, 0), (-20, 1)])
def test_failed_points_are_tried_again_under_their_ids(edge, code):
    run(solver("lines", "retries = 0", edge), evals=50, code=code)
    before = assert_answers_are_right(50)
    solver("lines")
    Path("calls").unlink()
    cli("resume", "run", "--retry-failed")
    assert lines_of("calls") == [str(float(row["x"])) for row in before if row["status"] == "failed"]
    assert [row["x"] for row in assert_answers_are_right(50)] == [row["x"] for row in before]
    assert summary("run")["failures"] == 0 and summary("run")["first_failure"] is None
    cli("resume", "run", "--evals", 80, "--retry-failed")
    assert len({row["x"] for row in assert_answers_are_right(80)}) == 80


HANG = "if n == 4:\n    print(os.getpid(), file=open(home + '/pids', 'a'), flush=True)\n    time.sleep(600)"


@pytest.mark.parametrize("name", ["SIGHUP", "SIGUSR1", "SIGUSR2", "SIGXCPU"])
def test_a_schedulers_signal_is_as_ctrl_c(name):
    number = getattr(signal, name)
    with running("run", worker(HANG), *START, preexec_fn=lambda: signal.signal(number, signal.SIG_DFL)) as process:
        wait_for(lambda: lines_of("pids"))
        process.send_signal(number)
        assert process.wait(30) == 130
    assert summary("run")["evaluations"] == 3 and not is_alive(lines_of("pids")[0])


def test_nohup_is_obeyed():
    ignore = {"preexec_fn": lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN)}
    with running(
        "run", worker("open(home + '/began', 'w')\ntime.sleep(0.05)"), "--evals", 20, *START, **ignore
    ) as process:
        wait_for(Path("began").exists)
        process.send_signal(signal.SIGHUP)
        assert process.wait(30) == 0


def test_a_closed_terminal_is_as_ctrl_c():
    master, terminal = pty.openpty()
    words = ["setsid", "--ctty", BINARY, "run", worker(HANG), *map(str, START)]
    streams = dict.fromkeys(("stdin", "stdout", "stderr"), terminal)
    default = {"preexec_fn": lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL)}
    with subprocess.Popen(words, **streams, env={**os.environ, "TERM": "xterm", "CI": ""}, **default) as process:
        os.close(terminal)
        wait_for(lambda: lines_of("pids"))
        os.close(master)
        assert process.wait(30) == 130
    assert summary("run")["stop_reason"] == "interrupted" and not is_alive(lines_of("pids")[0])


@pytest.mark.parametrize("start", ["", "import signal; signal.signal(15, lambda *_: sys.exit(1))"])
def test_children_that_are_signalled_first_have_not_failed(start):
    with running("run", worker(HANG, start, top="retries = 0"), *START, "--workers", 2) as process:
        wait_for(lambda: len(lines_of("pids")) == 2)
        for pid in lines_of("pids"):
            os.kill(int(pid), signal.SIGTERM)
        time.sleep(0.05)
        process.terminate()
        assert process.wait(30) == 130
    assert summary("run")["failures"] == 0
