"""Studies on a real SLURM, which these tests start on loopback."""
import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from chains import HOME, assert_each_ended_once, chain, hold
from support import ROOT, cli, lines_of, problem_file, records, run, running, status, summary, wait_for

sys.path.append(str(ROOT / "scripts"))
from local_slurm import PROGRAMS, Unavailable, local_slurm  # noqa: E402

START = ["run", "p.toml", "--seed", 42, "--out", "run", "--no-report"]
CPUS = 4


@pytest.fixture(scope="module")
def started():
    try:
        with local_slurm(CPUS) as cluster:
            yield cluster
    except Unavailable as reason:
        pytest.skip(str(reason))


@pytest.fixture(autouse=True)
def slurm(started, monkeypatch):
    """Every program that a test starts sees this cluster and no other."""
    for name in set(os.environ) - set(started.environment):
        monkeypatch.delenv(name)
    for name, value in started.environment.items():
        monkeypatch.setenv(name, value)
    yield started
    left = started.jobs("PENDING,RUNNING")
    started.call("scancel", "--user=root")
    wait_for(lambda: not started.jobs())
    assert left == []


def queue(*options):
    return f'[queue]\nkind = "slurm"\npoll = 0.2\noptions = {json.dumps(options)}\n'


def journal():
    return [json.loads(line) for line in lines_of("run/jobs.jsonl")]


def submitted():
    return {job["id"] for job in journal()} - {None}


def wrap(program, script):
    """Puts a script before one of SLURM's commands, which it calls as $real."""
    Path("bin").mkdir(exist_ok=True)
    Path("bin", program).write_text(f"#!/bin/sh\nreal={PROGRAMS}/bin/{program}\ncd {os.getcwd()}\n{script}\n")
    Path("bin", program).chmod(0o755)
    os.environ["PATH"] = f"{os.getcwd()}/bin:{os.environ['PATH']}"


def foreign_job(slurm, *options):
    return slurm.call("sbatch", "--parsable", "--output=/dev/null", *options, "--wrap=sleep 600").strip()


def test_the_cluster_listens_on_loopback_alone(slurm):
    sockets = slurm.call("ss", "--listening", "--tcp", "--numeric", "--processes").splitlines()
    ours = [line.split()[3] for line in sockets if any(f"pid={pid}," in line for pid in slurm.process_ids())]
    assert len(ours) == 2 and all(address.startswith("127.") for address in ours)


def test_a_study_gives_the_front_that_it_gives_here(monkeypatch):
    run(chain(), out="here", evals=6)
    Path("ended").unlink()
    monkeypatch.setenv("SQUEUE_PARTITION", "urgent")
    monkeypatch.setenv("SBATCH_WAIT", "1")
    run(chain('[ -n "$SLURM_JOB_ID" ] || exit 1', tail=queue("--partition=main")), "--workers", 6, evals=6)
    assert_each_ended_once(6)
    assert Path("run/front.csv").read_text() == Path("here/front.csv").read_text() and len(submitted()) == 12


@pytest.mark.parametrize("flags, they_end", [([], "before"), (["--async"], "after")])
def test_after_a_kill_the_jobs_that_ran_on_are_taken_up(slurm, flags, they_end):
    chain(hold(), tail=queue())
    with running(*START, "--evals", 5, "--workers", 6, *flags):
        wait_for(lambda: len(submitted()) == 6 and len(lines_of("begun")) == CPUS)
        wait_for(lambda: (status("run")["running"], status("run")["queued"]) == (CPUS, 2))
    assert "4 running" in cli("status", "run").stdout
    if they_end == "before":
        Path("go").touch()
        wait_for(lambda: not slurm.jobs())
    with running("resume", "run") as process:
        wait_for(lambda: status("run")["state"] != "killed")
        Path("go").touch()
        assert process.wait(60) == 0
    assert assert_each_ended_once(5) and len(lines_of("begun")) == len(submitted()) == 10
    assert (status("run")["running"], status("run")["queued"]) == (0, 0)


def test_ctrl_c_cancels_our_jobs_and_no_others(slurm):
    other = foreign_job(slurm, "--job-name=hpcmopso-0123456789abcdef")
    chain(f"trap 'touch {HOME}/returned; exit 0' TERM; {hold()}", tail=queue())
    with running(*START, "--evals", 3, "--workers", 6) as process:
        wait_for(lambda: len(submitted()) == 6 and len(lines_of("begun")) == CPUS - 1)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
    assert slurm.jobs() == [other] and Path("returned").exists() and summary("run")["evaluations"] == 0
    slurm.call("scancel", other)
    Path("go").touch()
    cli("resume", "run")
    assert_each_ended_once(3)


def test_a_controller_that_is_down_is_waited_for(slurm):
    chain(hold(), "retries = 0", queue())
    with running(*START, "--evals", 4, "--workers", 4) as process:
        wait_for(lambda: len(lines_of("begun")) == CPUS)
        slurm.stop_controller()
        try:
            wait_for(lambda: status("run")["outage"])
            Path("go").touch()
            wait_for(lambda: status("run")["evaluations"] == 2)
        finally:
            slurm.start_controller()
        assert process.wait(120) == 0
    assert assert_each_ended_once(4) and len(lines_of("begun")) == 8


@pytest.mark.parametrize(
    "mishap, words", [("cancel", "cancelled"), ("node", "lost its node"), ("urgent", "pre-empted")]
)
def test_a_job_that_is_lost_costs_nothing(slurm, mishap, words):
    chain(hold(), "retries = 0", queue())
    with running(*START, "--evals", 1, "--workers", 2) as process:
        wait_for(lambda: len(lines_of("begun")) == 2)
        if mishap == "cancel":
            slurm.call("scancel", slurm.jobs()[0])
        elif mishap == "node":
            slurm.call("scontrol", "update", "NodeName=n1", "State=DOWN", "Reason=test")
        else:
            urgent = foreign_job(slurm, "--partition=urgent", f"--cpus-per-task={CPUS}")
        wait_for(lambda: len(submitted()) > 2)
        if mishap == "node":
            subprocess.run(["scontrol", "update", "NodeName=n1", "State=RESUME"])
        elif mishap == "urgent":
            slurm.call("scancel", urgent)
        wait_for(lambda: len(lines_of("begun")) > 2 and len(slurm.jobs("RUNNING")) == 2)
        Path("go").touch()
        assert process.wait(60) == 0
    assert assert_each_ended_once(1) and words in Path("said").read_text()


def test_a_timeout_counts_running_and_not_waiting(slurm):
    blocker = foreign_job(slurm, f"--cpus-per-task={CPUS}")
    chain('[ "$(cat name)" != 1/gust ] || sleep 60', "timeout = 1\nretries = 0", queue())
    wrap("squeue", 'echo >> looks; exec $real "$@"')
    with running(*START, "--evals", 2, "--workers", 4) as process:
        wait_for(lambda: len(lines_of("looks")) > 10)
        subprocess.run(["scancel", blocker], check=True)
        assert process.wait(60) == 0
    first, second = records("run/evaluations.csv")
    assert first["status"] == "ok" and second["status"] == "failed" and "1 s" in second["message"]


def test_a_limit_on_submissions_and_an_answer_that_is_lost_repeat_nothing():
    """The words are those of SLURM's sbatch, whose limits need an accounting database."""
    wrap(
        "sbatch",
        """echo >> calls
        case $(wc -l < calls) in
        1) $real "$@" > /dev/null
           echo "sbatch: error: Batch job submission failed: Socket timed out on send/recv operation" >&2; exit 1;;
        3|4|5) echo "sbatch: error: QOSMaxSubmitJobPerUserLimit" >&2
           echo "sbatch: error: Batch job submission failed: Job violates accounting/QOS policy" \\
               "(job submit limit, user's size and/or time limits)" >&2; exit 1;;
        esac
        exec $real "$@"
        """,
    )
    run(chain(top="retries = 0", tail=queue()), "--workers", 4, evals=2)
    assert assert_each_ended_once(2) and len(lines_of("begun")) == 4 and len(lines_of("calls")) == 7


def test_an_option_that_slurm_refuses_stops_the_run_at_no_cost():
    said = run(chain(tail=queue("--partition=nowhere")), "--workers", 4, code=1).stderr
    assert "invalid partition" in said.lower() and status("run")["evaluations"] == 0


def test_force_cancels_the_jobs_of_the_run_that_it_replaces(slurm):
    chain(hold(), tail=queue())
    with running(*START, "--workers", 2):
        wait_for(lambda: len(lines_of("begun")) == 2)
    run(chain(), "--force", evals=1)
    assert assert_each_ended_once(1) and not slurm.jobs("RUNNING")


@pytest.mark.parametrize("ending", ["%j", "\\%j"])
def test_names_and_values_are_never_code(ending):
    label = "$(touch${IFS}hit);`touch${IFS}hit`'\"" + ending
    home = Path(f"a b\n#SBATCH --hold\n{label}")
    home.mkdir()
    solver = ["sh", "-c", 'printf %s "$1" > got; echo 1 2', "-", "{metal}", "{x}"]
    tail = f"[variables.metal]\nchoices = [{json.dumps(label)}]\n[cases]\n'$(touch hit) %x' = {{}}\n{queue()}"
    problem = Path(problem_file(solver, "args", tail=tail, name=home / "p.toml"))
    formulas = '[outputs]\na = {}\nb = {}\n[objectives]\nf = { minimize = "max(a)" }\n'
    problem.write_text(problem.read_text().replace('[objectives]\nf = "minimize"\ng = "minimize"\n', formulas))
    run(problem, out=home / "run", evals=1)
    assert [path.read_text() for path in Path().rglob("got")] == [label] and not list(Path().rglob("hit"))


def test_check_goes_through_the_queue():
    said = cli("run", chain('[ -n "$SLURM_JOB_ID" ] || exit 1', tail=queue()), "--check").stdout
    assert said.count("queued:") == 2 and lines_of("ended") == ["0/cruise", "0/gust"]


def test_the_queue_of_the_manual_runs_the_bracket():
    shutil.copytree(ROOT / "examples/bracket", "bracket")
    with open("bracket/bracket.toml", "a") as problem:
        problem.write((ROOT / "docs/clusters.md").read_text().partition("```toml\n")[2].partition("```")[0])
    Path("sturdy.csv").write_text("root,middle,tip,thickness\n80,60,30,10\n")
    run("bracket/bracket.toml", "--preset", "surrogate", "--async", "--workers", 4, "--from", "sturdy.csv", evals=2)
    assert [row["status"] for row in records("run/evaluations.csv")][-2:] == ["ok", "ok"] and len(submitted()) == 4


def test_a_study_inside_one_job_writes_its_results_when_that_is_cancelled(slurm):
    manual = (ROOT / "docs/platforms.md").read_text()
    Path("job").write_text(manual.partition("```bash\n")[2].partition("```")[0])
    chain(hold("[3-9]/*"), name="problem.toml")
    job = slurm.call("sbatch", "--parsable", "--cpus-per-task=2", "job").strip()
    wait_for(lambda: "3/gust" in lines_of("begun"))
    slurm.call("scancel", job)
    wait_for(lambda: not slurm.jobs())
    assert summary("run")["stop_reason"] == "interrupted" and assert_each_ended_once(3)
