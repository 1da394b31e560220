"""run and resume on built-in problems, reproduce, and the command line's conventions."""
import json
import os
import pty
import re
import shlex
import subprocess
from pathlib import Path

import pytest
from support import BINARY, cli, records, summary, worker


def test_a_run_folder_holds_the_front_the_summary_and_the_report():
    done = cli("run", "zdt1", "--n-var", 3, "--evals", 777, "--out", "run", env={**os.environ, "LC_ALL": "de_DE.UTF-8"})
    front, facts = records("run/front.csv"), summary("run")
    assert done.stdout == "" and "run" in done.stderr and Path("run/report.html").exists()
    assert list(front[0]) == ["id", "x1", "x2", "x3", "f1", "f2"] and all(row["x1"] == row["f1"] for row in front)
    assert (facts["evaluations"], facts["front_size"], facts["stop_reason"]) == (777, len(front), "evaluations")


def test_the_recorded_command_repeats_a_run_that_drew_its_seed():
    cli("run", "dtlz2", "--max-seconds", 0.02, "--inertia", 0.3, "--guide", "rounds", "--no-report")
    cli(*shlex.split(summary("dtlz2-run")["command"])[1:], "--no-report")
    assert Path("dtlz2-run/front.csv").read_bytes() == Path("dtlz2-run-2/front.csv").read_bytes()
    assert summary("dtlz2-run")["stop_reason"] == "time" and not Path("dtlz2-run/report.html").exists()


def test_a_resumed_built_in_run_equals_a_whole_one():
    cli("run", "dtlz1", "--evals", 1000, "--seed", 1, "--out", "whole", "--no-report")
    cli("run", "dtlz1", "--evals", 333, "--seed", 1, "--out", "parts", "--no-report")
    for total in (666, 1000):
        cli("resume", "parts", "--evals", total, "--no-report")
    assert Path("parts/front.csv").read_bytes() == Path("whole/front.csv").read_bytes()
    assert "already done" in cli("resume", "parts", "--evals", 10, code=2).stderr


def test_an_earlier_run_is_only_replaced_when_asked():
    cli("run", "zdt1", "--evals", 50, "--out", "run", "--no-report")
    Path("run/notes.txt").write_text("mine")
    assert "--force" in cli("run", "zdt2", "--out", "run", code=2).stderr
    cli("run", "zdt2", "--out", "run", "--force", "--swarm-size", 0, code=2)
    assert summary("run")["problem"] == "zdt1"
    cli("run", "zdt2", "--evals", 50, "--out", "run", "--force", "--no-report")
    assert summary("run")["problem"] == "zdt2" and Path("run/notes.txt").read_text() == "mine"


@pytest.mark.parametrize(
    "words, message",
    [
        ("", "command"),
        ("run", "argument"),
        ("run dtlz9", "did you mean"),
        ("run no.toml", "no problem file"),
        ("run zdt1 --evals 0", "at least 1"),
        ("run zdt1 --evals many", "many"),
        ("run zdt1 --guide prop", "did you mean 'prob'"),
        ("run zdt1 --sed 1", "--sed"),
        ("run zdt1 --n-obj 3", "2 objectives"),
        ("run dtlz2 --n-var 999999999", "between"),
        ("run zdt1 --workers 0", "--workers"),
        ("run zdt1 --workers two", "whole number"),
        ("run zdt1 --max-seconds soon", "8:00:00"),
        ("run zdt1 --quiet=maybe", "maybe"),
        ("measure t --samples 1.5", "whole number"),
        ("run zdt1 --inertia NaN", "inertia"),
        ("run zdt1 --check", "problem file"),
        ("resume nowhere", "no run"),
        ("reproduce --runs 0", "--runs"),
    ],
)
def test_bad_usage_exits_with_2_and_leaves_nothing(words, message):
    done = cli(*words.split(), code=2)
    assert message in done.stderr and "System." not in done.stderr and done.stdout == "" and not list(Path().iterdir())


def test_a_terminal_gets_a_progress_bar():
    master, terminal = pty.openpty()
    with subprocess.Popen(
        [BINARY, "run", "dtlz1", "--max-seconds", "0.5", "--evals", "1000000000", "--no-report"],
        stderr=terminal,
        env={**os.environ, "TERM": "xterm", "CI": ""},
    ) as process:
        os.close(terminal)
        shown = b""
        while b"Results are in" not in shown:
            shown += os.read(master, 65536)
    os.close(master)
    assert process.returncode == 0 and b"\x1b[" in shown and b"failed, front" in shown and b"left" in shown


def test_a_warning_and_the_progress_bar_each_have_their_line():
    master, terminal = pty.openpty()
    words = [BINARY, "run", worker("time.sleep(0.06)\nif n == 3: sys.exit('oops')"), "--evals", "4", "--no-report"]
    with subprocess.Popen(words, stderr=terminal, env={**os.environ, "TERM": "xterm"}):
        os.close(terminal)
        shown = b""
        while b"Results are in" not in shown:
            shown += os.read(master, 65536)
    os.close(master)
    screen = [line.rpartition("\r\x1b[K")[2] for line in shown.decode().split("\r\n")]
    assert "2/4 evaluations" in shown.decode() and not any("/4 evaluations" in line for line in screen)
    assert screen[0].startswith("evaluation 2 failed") and screen[0].endswith("gave no answer")


@pytest.mark.slow
def test_reproduce_sets_our_tables_beside_the_papers():
    done = cli("reproduce", "--runs", 3, "--out", "paper")
    tables, flat = json.loads(Path("paper/tables.json").read_text()), records("paper/tables.csv")
    assert (
        all(f"Table {n}" in done.stdout for n in (2, 3, 4))
        and "(1.41e-4)" in done.stdout
        and "PROB beats RANDOM" in done.stdout
    )
    assert len(flat) == 5 * len(tables["rows"]) + 2 and Path("paper/figures.html").exists()

    (row,) = (
        r
        for r in tables["rows"]
        if (r["table"], r["problem"], r["method"], r["measure"]) == ("table4", "dtlz3", "TRC", "gd_van_veldhuizen")
    )
    gds = []
    for seed in (1, 2, 3):
        cli(
            "run",
            "dtlz3",
            "--preset",
            "paper",
            "--boundary",
            "trc",
            "--evals",
            60_000,
            "--seed",
            seed,
            "--out",
            seed,
            "--no-report",
        )
        gds.append(json.loads(cli("measure", seed, "--against", "dtlz3", "--json").stdout)["gd_van_veldhuizen"])
    assert [row["ours"][name] for name in ("best", "median", "worst")] == sorted(gds) and row["paper"]["median"] == 1.54


@pytest.mark.parametrize("objectives", [2, 3, 5])
def test_the_page_of_a_run_holds_what_reading_its_files_gives(objectives):
    def data(page):
        found = json.loads(re.search(r'id="data">(.*)\n', Path(page).read_text())[1])
        return {**found, "written": None}

    cli("run", "dtlz2", "--n-obj", objectives, "--evals", 9000, "--seed", 1, "--out", "run")
    cli("report", "run", "--out", "again.html")
    assert data("run/report.html") == data("again.html")
    shares = data("again.html")["convergence"]["share"]
    assert shares == sorted(shares) and shares[0] < shares[-1] == 1
