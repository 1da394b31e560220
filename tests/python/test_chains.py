"""Steps, cases, links and exit codes; how a solver is ended; and inputs that change under a run."""
import json
import os
import re
import signal
from pathlib import Path

import pytest
from chains import CASES, HOME, SOLVE, assert_each_ended_once, chain, hold, note, step
from support import cli, lines_of, problem_file, records, run, running, summary, wait_for

START = ["run", "p.toml", "--seed", 42, "--out", "run", "--no-report"]


def test_steps_run_in_order_in_one_folder_and_a_design_is_one_evaluation():
    steps = step("echo meshing; mv deck mesh") + step(f"mv mesh deck; {SOLVE}") + step(f"echo done; {note('ended')}")
    run(chain(steps=steps), "--workers", 3, evals=25)
    assert_each_ended_once(25)
    assert lines_of("run/work/7/gust/hpcmopso.1.stdout") == ["meshing"] and summary("run")["evaluations"] == 25


@pytest.mark.parametrize(
    "second, words",
    [
        (step("echo no licence >&2; exit 4", 'name = "solve"'), r"step 2 \(solve\) exited with code 4.*no licence"),
        (step("echo iterating; sleep 60", "timeout = 0.2"), r"timeout.*step 2 \(sh\).* 0.2 s.*iterating"),
        (step("true", "ok_exit_codes = [3]"), r"step 2 \(sh\) exited with code 0"),
    ],
)
def test_a_failure_names_its_case_and_step_and_ends_the_chain(second, words):
    steps = step("echo first; sleep 0.3; exit 3", "ok_exit_codes = [0, 3]") + second + step(note("ended"))
    run(chain(top="retries = 0", steps=steps), evals=1, code=1)
    message = records("run/evaluations.csv")[0]["message"]
    assert re.search(f"in the case cruise, {words}", message) and "first" not in message
    assert not Path("ended").exists() and not Path("run/work/0/gust").exists()


def test_the_cases_of_one_design_run_side_by_side():
    meet = f"until [ $(wc -l < {HOME}/begun) -ge 2 ]; do sleep 0.01; done"
    run(chain(meet, top="timeout = 20"), "--workers", 2, evals=1)
    assert_each_ended_once(1)


def test_only_the_case_that_failed_is_retried_and_in_a_clean_folder():
    flake = f"[ ! -e litter ] || exit 9; touch litter; [ $HPCMOPSO_CASE = cruise ] || ! mkdir {HOME}/once || exit 1"
    run(chain(flake), evals=1)
    assert lines_of("begun") == ["0/cruise", "0/gust", "0/gust"] and assert_each_ended_once(1)


@pytest.mark.parametrize("flags", [[], ["--async"], ["--preset", "surrogate"], ["--preset", "paper"], ["--noisy"]])
def test_a_finished_case_is_not_run_again_after_a_kill(flags):
    chain(hold("3/gust"))
    with running(*START, "--evals", 12, *flags):
        wait_for(lambda: "3/gust" in lines_of("begun"))
    Path("go").touch()
    cli("resume", "run", "--workers", 2)
    assert lines_of("begun").count("3/cruise") == 1 and assert_each_ended_once(12)


def test_the_front_does_not_depend_on_the_workers():
    for workers in (1, 5):
        run(chain(), "--workers", workers, out=f"run{workers}", evals=45)
    assert Path("run1/front.csv").read_text() == Path("run5/front.csv").read_text()


def test_a_constraint_holds_in_each_case_and_a_new_run_judges_the_cases_again():
    run(chain(tail='[constraints]\nstress = { formula = "f / load + load", max = 6 }'), evals=30)
    for row in records("run/evaluations.csv"):
        x = float(row["x"])
        assert [float(row["stress.cruise"]), float(row["stress.gust"])] == pytest.approx([x * x + 1, x * x + 2.5])
        assert row["feasible"] == str(int(x * x <= 3.5))
    run(chain(tail='[constraints]\nall = { formula = "sum(f)" }'), "--from", "run", out="next", evals=1)
    table = records("next/evaluations.csv")
    assert len(table) == 31 and len(lines_of("begun")) == 62
    assert [float(row["all"]) for row in table] == pytest.approx([3.5 * float(row["x"]) ** 2 for row in table])


def test_check_shows_every_step_and_case():
    said = cli("run", chain(steps=step("true", 'name = "mesh"') + step(SOLVE)), "--check").stdout
    assert re.search(r"(?s)cruise.*0\.0 1\.0.*step 1 \(mesh\).*step 2.*gust.*0\.0 2\.5.*step 1 \(mesh\).*step 2", said)


def test_links_are_not_copied_and_outlive_the_work_folders():
    Path("meshes").mkdir()
    Path("meshes/big").write_text("nodes")
    run(chain("[ -L meshes ] && grep -q nodes meshes/big || exit 1", 'links = ["meshes"]\nkeep_work = "none"'), evals=3)
    assert assert_each_ended_once(3) and Path("meshes/big").exists() and not any(Path("run/work").iterdir())


def test_no_two_tasks_have_the_same_worker_at_once():
    lock = f"mkdir {HOME}/gpu{{{{worker}}}} || exit 1; echo $HPCMOPSO_WORKER >> {HOME}/seen; sleep 0.02"
    run(chain(f"{lock}; rmdir {HOME}/gpu{{worker}}", "retries = 0"), "--workers", 3, evals=20)
    assert assert_each_ended_once(20) and set(lines_of("seen")) == {"0", "1", "2"}


@pytest.mark.parametrize("protocol", ["args", "lines"])
@pytest.mark.parametrize("cause", ["timeout", "interrupt"])
def test_a_solver_gets_sigterm_and_time_to_tidy_up(protocol, cause):
    solver = f"trap 'sleep 0.3; touch {HOME}/returned; exit' TERM; touch {HOME}/begun; sleep 60 & wait"
    top = "retries = 0\ntimeout = 0.5" if cause == "timeout" else ""
    problem_file(["sh", "-c", solver], protocol, top=top, name="p.toml")
    with running(*START, "--evals", 1) as process:
        wait_for(Path("begun").exists)
        if cause == "interrupt":
            process.send_signal(signal.SIGINT)
        assert process.wait(30) == (1 if cause == "timeout" else 130)
    assert Path("returned").exists()


def test_a_solver_that_ignores_sigterm_is_killed_after_the_grace():
    top = "retries = 0\ntimeout = 0.2\ngrace = 0.2"
    said = run(chain("trap '' TERM; sleep 60", top), evals=1, code=1, timeout=30).stderr
    assert "0.2 s" in said and not Path("ended").exists()


@pytest.mark.parametrize("way", ["resume", "from"])
def test_an_edited_template_is_named_and_its_rows_are_told_apart(way):
    run(chain(), evals=4)
    assert "changed" not in cli("resume", "run", "--evals", 5).stderr
    assert "solver_inputs" not in records("run/evaluations.csv")[0]
    Path("deck").write_text("{{x}} {{2 * load}}\n")
    said = cli("resume", "run", "--evals", 8) if way == "resume" else run("p.toml", "--from", "run", out="b", evals=3)
    folder = "run" if way == "resume" else "b"
    marks = [row["solver_inputs"] for row in records(f"{folder}/evaluations.csv")]
    assert "deck changed" in said.stderr and len(set(marks[:5])) == len(set(marks[5:])) == 1 and marks[0] != marks[5]
    editions = json.loads(Path(folder, "inputs.json").read_text())["editions"]
    assert {edition["id"] for edition in editions} == set(marks)


def test_a_case_that_ran_with_another_template_is_run_again():
    chain(hold("0/gust"))
    with running(*START, "--evals", 1):
        wait_for(lambda: "0/gust" in lines_of("begun"))
    Path("go").touch()
    Path("deck").write_text("{{x}} {{load}} revised\n")
    cli("resume", "run")
    assert lines_of("begun").count("0/cruise") == 2


def test_a_misspelt_placeholder_is_pointed_out_and_the_seed_is_filled_in():
    problem = problem_file(["sh", "-c", "echo $0 $1", "{x}", "{seed}", "{sede}"], "args")
    assert "did you mean {seed}" in run(problem, evals=3).stderr
    assert len({int(float(row["g"])) for row in records("run/evaluations.csv")}) == 3


@pytest.mark.parametrize(
    "old, new, words",
    [
        ("gust = { load = 2.5 }", "gust = { lod = 2.5 }", "line 1.*lacks 'l"),
        ("gust =", '"../up" =', "needs a name that a folder can have"),
        ("gust =", "Cruise =", "two cases would share"),
        (CASES, "[cases]\n", "number of cases"),
        ("max(f)", "f", "has a value in each case"),
        ("g.cruise", "g.crusie", "g.cruise"),
        ('protocol = "files"', 'protocol = "files"\ncommand = ["true"]', "goes in one of them"),
        ("[cases]", "retries = 3\n[cases]", "move 'retries' above"),
        ("[cases]", "ok_exit_codes = []\n[cases]", "all the codes of success"),
        ('protocol = "files"', 'protocol = "files"\nlinks = ["deck"]', "needs its own 'deck'"),
        ('protocol = "files"', 'protocol = "files"\nlinks = ["none"]', "none"),
        ('protocol = "files"', 'protocol = "files"\ngrace = -1', "'grace' must be"),
        ("[cases]", '[queue]\nkind = "pbs"\n[cases]', "slurm"),
        ("[cases]", '[queue]\nkind = "slurm"\noptions = ["--array=1-9"]\n[cases]', "remove '--array=1-9'"),
        ('minimize = "g.cruise"', 'minimize = "g.cruise", max = 5', r"\[constraints\]"),
    ],
)
def test_a_mistake_is_refused_before_anything_runs(old, new, words):
    path = Path(chain())
    path.write_text(path.read_text().replace(old, new))
    assert re.search(words, run(path, code=2).stderr) and sorted(os.listdir()) == ["deck", "name", "p.toml"]
