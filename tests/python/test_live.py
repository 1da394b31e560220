"""Looking at a run while it goes on, or after it was killed."""
import json
import sys
from pathlib import Path

import hpcmopso as mo
import pytest
from support import S, cli, lines_of, problem_file, records, rows, run, running, schaffer, status, wait_for, worker

GATE = """
print(x, file=open(home + "/calls", "a"), flush=True)
while len(open(home + "/calls").readlines()) > int(open(home + "/gate").read() or 0):
    time.sleep(0.01)
"""


def advance_to(evaluations):
    Path("gate").write_text(str(evaluations))
    wait_for(lambda: len(lines_of("calls")) > evaluations)


def assert_shows(state, evaluations):
    table = records("run/evaluations.csv")
    F = [[float(row["f"]), float(row["g"])] for row in table]
    front = [table[i]["id"] for i, f in enumerate(F) if not any(g != f and g[0] <= f[0] and g[1] <= f[1] for g in F)]
    facts = status("run")
    assert (facts["state"], facts["evaluations"], facts["front"]) == (state, evaluations, len(front))
    assert facts["best"] == {"f": min(f for f, _ in F), "g": min(g for _, g in F)} and facts["evaluations_per_hour"] > 0
    assert [row[0] for row in rows(cli("filter", "run").stdout)[1:]] == front
    assert rows(cli("pick", "run").stdout)[1][0] in front
    assert json.loads(cli("measure", "run", "--json").stdout)["nondominated"] == len(front)
    cli("report", "run", "--out", "page.html")
    assert f'"evaluations":{evaluations},' in Path("page.html").read_text()


def test_every_command_shows_the_latest_results():
    Path("gate").touch()
    with running("run", worker(GATE), "--evals", 40, "--seed", 1, "--out", "run") as process:
        advance_to(0)
        assert status("run")["evaluations"] == 0 and "Nothing has been" in cli("pick", "run", code=3).stderr
        advance_to(27)
        assert_shows("running", 27)
        assert status("run")["seconds_left"] > 0 and "27 of 40" in cli("status", "run").stdout
        Path("gate").write_text("40")
        assert process.wait(30) == 0
    assert_shows("finished", 40)
    with running("resume", "run", "--evals", 200):
        advance_to(93)
        assert_shows("running", 93)
    assert_shows("killed", 93)
    assert "hpcmopso resume run" in cli("status", "run").stdout


def test_a_built_in_run_can_be_seen_and_survives_a_kill():
    with running("run", "dtlz1", "--evals", "1e12", "--max-seconds", "1h30m", "--out", "run"):
        wait_for(Path("run/checkpoint").exists)
        wait_for(lambda: status("run")["evaluations"] > 0)
        assert 5300 < status("run")["seconds_left"] < 5400
    assert status("run")["state"] == "killed" and cli("pick", "run").stdout


def test_a_folder_that_python_wrote_is_a_run_too():
    Path("run").mkdir()
    r = mo.minimize(schaffer, S, n_obj=2, evals=60, checkpoint="run")
    assert (status("run")["state"], len(rows(cli("filter", "run").stdout))) == ("finished", len(r) + 1)
    assert "no run" in cli("status", "nowhere", code=2).stderr


def test_watch_keeps_the_page_current_until_the_run_ends():
    def page():
        return Path("run/report.html").read_text() if Path("run/report.html").exists() else ""

    Path("gate").touch()
    with running("run", worker(GATE), "--evals", 40, "--out", "run") as process:
        advance_to(5)
        with running("report", "run", "--watch") as watcher:
            for evaluations in (5, 31):
                advance_to(evaluations)
                wait_for(lambda: f'"evaluations":{evaluations},' in page())
            assert '"rewrittenWithin":null' not in page()
            Path("gate").write_text("40")
            assert (process.wait(30), watcher.wait(30)) == (0, 0)
    assert '"rewrittenWithin":null' in page() and '"evaluations":40,' in page()


@pytest.mark.parametrize("keep", ["all", "front", "none"])
def test_work_folders_are_kept_as_set_and_pick_points_to_one(keep):
    code = "import sys; x = float(sys.argv[1]); assert x < 6; print(x * x, (x - 2) ** 2)"
    run(problem_file([sys.executable, "-S", "-c", code, "{x}"], "args", f'keep_work = "{keep}"'), "--workers", 2)
    failed = {row["id"] for row in records("run/evaluations.csv") if row["status"] == "failed"}
    kept = {
        "all": set(map(str, range(40))),
        "front": failed | {row["id"] for row in records("run/front.csv")},
        "none": set(),
    }
    assert failed and {path.name for path in Path("run/work").iterdir()} == kept[keep]
    done = cli("pick", "run")
    assert (f"run/work/{rows(done.stdout)[1][0]}\n" in done.stderr) == (keep != "none")
