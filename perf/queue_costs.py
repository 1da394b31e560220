"""What a run costs while 200 of its jobs are in a real SLURM's queue.

Usage: queue_costs.py BINARY
"""
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from local_slurm import PROGRAMS, Cluster, local_slurm

BINARY = str(Path(sys.argv[1]).resolve())
JOBS, SECONDS = 200, 30
PROBLEM = """command = ["sh", "-c", "sleep 600", "{x}"]
protocol = "args"
variables.x = { min = 0, max = 1 }
objectives.f = "minimize"
queue = { kind = "slurm", poll = 1 }
"""


def cpu_seconds(pid: int) -> float:
    """With those of the children that have ended, such as squeue."""
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return sum(map(int, fields[11:15])) / os.sysconf("SC_CLK_TCK")


def measure(cluster: Cluster, folder: Path) -> None:
    (folder / "p.toml").write_text(PROBLEM)
    looks = folder / "looks"
    looks.touch()
    (folder / "squeue").write_text(f'#!/bin/sh\necho >> {looks}\nexec {PROGRAMS}/bin/squeue "$@"\n')
    (folder / "squeue").chmod(0o755)
    environment = {**cluster.environment, "PATH": f"{folder}:{cluster.environment['PATH']}"}
    words = [BINARY, "run", "p.toml", "--out", "run", "--async", "--workers", str(JOBS), "--quiet"]
    began = time.monotonic()
    with subprocess.Popen(words, cwd=folder, env=environment) as driver:
        while len(cluster.jobs()) < JOBS and driver.poll() is None:
            time.sleep(0.5)
        print(f"{JOBS} jobs were submitted in {time.monotonic() - began:.1f} s")
        cpu, calls = cpu_seconds(driver.pid), looks.stat().st_size
        time.sleep(SECONDS)
        cpu, calls = cpu_seconds(driver.pid) - cpu, looks.stat().st_size - calls
        status = json.loads(cluster.call(BINARY, "status", str(folder / "run"), "--json"))
        print(f"{status['running']} running and {status['queued']} queued, with a poll each second:")
        print(f"{calls} calls of squeue in {SECONDS} s, and {cpu / SECONDS:.1%} of a core with them")
        began = time.monotonic()
        driver.terminate()
    print(f"Stopping it left {len(cluster.jobs())} jobs after {time.monotonic() - began:.1f} s")


with local_slurm() as local, tempfile.TemporaryDirectory() as scratch:
    measure(local, Path(scratch))
