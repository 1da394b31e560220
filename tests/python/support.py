"""Paths, and small helpers for running the product as a user would."""
import contextlib
import csv
import io
import json
import os
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
# `make check` lays out a binary and a package of its own, without building the wheel.
QUICK = os.environ.get("HPCMOPSO_QUICK")
DIST = Path(QUICK) if QUICK else ROOT / "artifacts" / "dist"
SITE = DIST / "site" if QUICK else ROOT / "artifacts" / "site"
BINARY = DIST / "bin" / "hpcmopso"
S = [(-10, 10)]
PRESETS = ["default", "paper", "paper-literal"]


def schaffer(x):
    return x[0] ** 2, (x[0] - 2) ** 2


def call(*words, code=0, timeout=300, **more):
    done = subprocess.run([str(word) for word in words], capture_output=True, text=True, timeout=timeout, **more)
    assert done.returncode == code, done.stdout[-3000:] + done.stderr[-3000:]
    return done


def cli(*words, **more):
    return call(BINARY, *words, **more)


def script(source, name="script.py"):
    Path(name).write_text(textwrap.dedent(source))
    return name


def python(source, *words, **more):
    return call(sys.executable, script(source), *words, **more)


def rows(text):
    return list(csv.reader(io.StringIO(text, newline="")))


def records(path):
    with open(path, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def summary(folder):
    return json.loads(Path(folder, "summary.json").read_text())


def assert_same(a, b):
    assert len(a) > 0 and a.evaluations == b.evaluations
    for name in ("ids", "X", "F", "G"):
        assert np.array_equal(getattr(a, name), getattr(b, name))


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.002)


def lines_of(path):
    return Path(path).read_text().splitlines() if Path(path).exists() else []


def status(folder):
    return json.loads(cli("status", folder, "--json").stdout)


def run(problem, *flags, out="run", evals=40, **more):
    return cli("run", problem, "--evals", evals, "--seed", 42, "--out", out, "--no-report", *flags, **more)


@contextlib.contextmanager
def running(*words, **more):
    """The binary in the background, with its messages in the file `said`. It is killed at the end."""
    with open("said", "a") as said, subprocess.Popen([BINARY, *map(str, words)], stderr=said, **more) as process:
        try:
            yield process
        finally:
            process.kill()


def assert_answers_are_right(count):
    """Of Schaffer's problem, in the folder `run`."""
    table = records("run/evaluations.csv")
    assert [int(row["id"]) for row in table] == list(range(count))
    for row in (row for row in table if row["status"] == "ok"):
        x = float(row["x"])
        assert np.allclose([float(row["f"]), float(row["g"])], [x * x, (x - 2) ** 2], rtol=1e-12, atol=1e-300)
        assert float(row["duration"]) >= 0
    return table


def is_alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def problem_file(command, protocol="lines", top="", tail="", name="problem.toml"):
    """Schaffer's problem with one variable, x, for a program of the test's."""
    Path(name).write_text(
        f'command = {json.dumps([str(word) for word in command])}\nprotocol = "{protocol}"\n{top}\n'
        f'[variables]\nx = {{ min = -10, max = 10 }}\n[objectives]\nf = "minimize"\ng = "minimize"\n{tail}'
    )
    return name


def worker(body="", start="", top=""):
    """A lines worker in Python.

    `body` runs before each answer, with x and the request's number n; `home` is the test's folder.
    """
    Path("worker.py").write_text(
        f"import os, sys, time, subprocess\nhome = os.environ['HPCMOPSO_PROBLEM_DIR']\n{start}\n"
        "for n, line in enumerate(sys.stdin, 1):\n    x = "
        f"float(line)\n{textwrap.indent(textwrap.dedent(body), '    ')}\n"
        "    print(x * x, (x - 2) * (x - 2), flush=True)\n"
    )
    return problem_file([sys.executable, "-S", "worker.py"], top=top)
