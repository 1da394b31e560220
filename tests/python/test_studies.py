"""Run folders, tables and reports from Python, and the same runs seen from the command line."""
import copy
import json
import os
import pickle
import re
import signal
import subprocess
import sys
import warnings
from pathlib import Path

import hpcmopso as mo
import numpy as np
import pandas as pd
import pytest
from support import (
    S,
    assert_same,
    cli,
    lines_of,
    records,
    rows,
    run,
    running,
    schaffer,
    script,
    status,
    summary,
    wait_for,
    worker,
)

BOUNDS = {"x": (-10, 10), "metal": mo.Choice(["cu", "=fe"]), "order": mo.Permutation(3)}
NAMES = {"objective_names": ["cost", "gain"], "maximize": ["gain"], "constraints": {"reach": (None, 6)}}
HANG = "if n == 8 and not os.path.exists(home + '/go'):\n    open(home + '/hung', 'w')\n    time.sleep(600)"


def part(p):
    if p["x"] > 7:
        raise mo.EvaluationFailed("no mesh, at all")
    late = {"late": p["x"]} if p["x"] < -8 else {}
    return {"cost": p["x"] ** 2 + p["order"][0], "gain": p["x"], "reach": abs(p["x"]), "mesh": "fine", **late}


def solve(**keywords):
    return mo.minimize(part, BOUNDS, **{**NAMES, "evals": 60, "seed": 1, **keywords})


def data_of(page):
    return json.loads(re.search(r'id="data">(.*)\n</script>', Path(page).read_text())[1])


@pytest.mark.parametrize(
    "more", [{}, {"preset": "paper"}, {"preset": "surrogate"}, {"workers": 2, "asynchronous": True}]
)
def test_a_folder_from_python_is_a_run_of_the_command_line(more):
    r = solve(out="study", **more)
    table, frame = records("study/evaluations.csv"), r.history.to_frame().sort_index()
    assert list(table[0])[:3] + list(table[0])[-2:] == ["id", "status", "duration", "feasible", "origin"]
    assert list(frame)[:5] + list(frame)[-1:] == ["id", "origin", "status", "duration", "x", "message"]
    for name in ("status", "message", "origin"):
        assert [row[name] for row in table] == frame[name].tolist()
    assert [float(row["x"]) for row in table] == frame["x"].tolist() and (frame["duration"] > 0).all()
    assert set(frame["message"][frame["status"] == "failed"]) == {"no mesh, at all"}
    assert [int(row["id"]) for row in records("study/front.csv")] == r.ids.tolist()
    assert (status("study")["state"], summary("study")["stop_reason"]) == ("finished", "evaluations")
    assert int(rows(cli("pick", "study").stdout)[1][0]) == r.pick().id
    assert sum(data_of("study/report.html")["totals"]) == 60
    assert "make that call again" in cli("resume", "study", code=2).stderr


def test_a_killed_call_is_watched_and_continued_with_nothing_lost():
    source = """
        import os, time, hpcmopso as mo
        def fun(x):
            print(x[0], file=open("calls", "a"), flush=True)
            if len(open("calls").readlines()) == 26:
                time.sleep(600)
            return {"f1": x[0] ** 2, "f2": (x[0] - 2) ** 2, **({"late": 1} if x[0] > 5 else {})}
        mo.minimize(fun, [(-10, 10)], n_obj=2, evals=50, seed=1, out="study")
    """
    with subprocess.Popen([sys.executable, script(source)]) as call:
        try:
            wait_for(lambda: len(lines_of("calls")) == 26)
            assert (status("study")["state"], status("study")["evaluations"]) == ("running", 25)
            assert len(records("study/evaluations.csv")) == 25 and "late" in lines_of("study/evaluations.csv")[0]
            with pytest.raises(OSError, match="in use"):
                mo.minimize(schaffer, S, n_obj=2, out="study")
            with running("report", "study", "--watch", "--out", "live.html") as watch:
                wait_for(Path("live.html").exists)
                assert data_of("live.html")["rewrittenWithin"]
                call.kill()
                assert watch.wait(60) == 0
        finally:
            call.kill()
    assert "killed; to continue, make the call" in cli("status", "study").stdout
    subprocess.run([sys.executable, "script.py"], check=True)
    assert len(lines_of("calls")) == 51 and len(set(lines_of("calls"))) == 50
    assert_same(mo.load("study"), mo.minimize(schaffer, S, n_obj=2, evals=50, seed=1))


def test_a_finished_run_says_so_and_can_be_extended():
    first = solve(out="study")
    with pytest.warns(mo.RunWarning, match="already finished, with 60"):
        assert_same(solve(out="study"), first)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        longer = solve(out="study", evals=90)
    assert_same(longer, solve(evals=90))
    assert longer.history.ids.tolist() == list(range(90))
    with pytest.raises(mo.CheckpointError, match="other settings"):
        solve(out="study", seed=2)
    assert status("study")["evaluations"] == 90


@pytest.mark.parametrize("error, ending", [(ZeroDivisionError, "error"), (KeyboardInterrupt, "interrupted")])
def test_a_call_that_breaks_off_still_writes_its_folder(error, ending):
    def fun(x):
        if x[0] > 8:
            raise error
        return schaffer(x)

    with pytest.raises(error) as caught:
        mo.minimize(fun, S, n_obj=2, x0=[[0], [1], [9]], out="study")
    assert summary("study")["stop_reason"] == ending and len(caught.value.partial_result.history.ids) == 2
    assert [row["origin"] for row in records("study/evaluations.csv")] == ["given"] * 2


def test_an_ask_and_tell_loop_has_a_folder_and_a_history():
    with mo.Optimizer(S, n_obj=2, out="study", seed=1) as optimizer:
        batch = optimizer.ask(5)
        optimizer.tell(batch.ids[::-1], [schaffer(x) for x in batch.X[::-1]])
        r = optimizer.result()
        assert status("study")["state"] == "running"
    assert r.history.ids.tolist() == [4, 3, 2, 1, 0] and summary("study")["stop_reason"] == "closed"


def test_a_history_is_kept_in_a_pickle_and_only_up_to_its_limit():
    optimizer = mo.Optimizer("zdt1", swarm_size=50_000)
    for expected in (50_000, 100_000, None):
        batch = optimizer.ask()
        optimizer.tell(batch.ids, mo.Builtin("zdt1")(batch.X))
        optimizer = pickle.loads(pickle.dumps(optimizer)) if expected == 50_000 else optimizer
        history = optimizer.result().history
        assert (history and len(history.ids)) == expected
    assert mo.Optimizer(S, n_obj=2, history=False).result().history is None


def test_files_that_are_in_the_way_are_left_alone():
    Path("study").mkdir()
    Path("study/front.csv").write_text("mine")
    for out, words in (("study", "would replace"), ("study/front.csv", "is a file")):
        with pytest.raises(ValueError, match=words):
            solve(out=out)
    with pytest.raises(ValueError, match="leave out checkpoint"):
        solve(out="a", checkpoint="b")
    assert os.listdir("study") == ["front.csv"] and lines_of("study/front.csv") == ["mine"]


@pytest.mark.parametrize("name", ["c.journal", "c", "c.lock", "link"])
def test_nothing_is_saved_or_reported_over_a_live_run(name):
    with mo.Optimizer(S, n_obj=2, checkpoint="c") as optimizer:
        batch = optimizer.ask()
        optimizer.tell(batch.ids, [schaffer(x) for x in batch.X])
        Path("link").symlink_to("c.journal")
        with pytest.raises(OSError, match="recorded run"):
            optimizer.save(name)
        with pytest.raises(ValueError, match="stored run"):
            optimizer.result().report(name)
    assert len(mo.load("c").history.ids) == len(batch)


def test_a_checkpoint_is_read_by_the_table_commands_and_a_slash_makes_a_folder():
    r = solve(checkpoint="run.ckpt")
    cli("report", "run.ckpt")
    assert sum(data_of("report.html")["totals"]) == status("run.ckpt")["evaluations"] == 60
    assert int(rows(cli("pick", "run.ckpt").stdout)[1][0]) == r.pick().id
    solve(checkpoint="newdir/")
    assert Path("newdir/checkpoint").is_file()


def test_every_kind_of_result_has_a_report():
    r = solve()
    run(worker())
    quick = mo.minimize("dtlz2", evals=500)
    kinds = [(r, 60), (copy.deepcopy(r), len(r)), (r.thin(3), 3), (mo.load("run"), 40), (quick, len(quick))]
    for result, shown in kinds:
        result.report(Path("pages/page.html"))
        data = data_of("pages/page.html")
        assert (data["sources"][0]["frontSize"], sum(data["totals"])) == (len(result), shown)
        senses = [column["sense"] for column in data["columns"] if "sense" in column]
        assert senses == ["max" if flag else "min" for flag in result._problem.maximize]


def test_a_result_stands_for_its_front():
    r = solve()
    assert mo.hypervolume(r, {"gain": -20, "cost": 200}) == mo.hypervolume(r.F, [200, -20], maximize=[0, 1]) > 0
    assert mo.igd(r, r) == 0 and mo.pick(r) == r.pick().row and mo.nondominated(r).all()
    with pytest.warns(mo.NoResultWarning):
        assert mo.hypervolume(solve(constraints={"reach": (None, -1)}), [200, -20]) == 0


def test_an_empty_list_maximises_nothing_and_workers_have_their_limit():
    assert_same(solve(maximize=[]), solve(maximize=None))
    with pytest.raises(ValueError, match="at most 4096"):
        mo.Optimizer(S, n_obj=2, workers=4097)


def test_our_columns_give_way_to_the_problems():
    bounds = {"id": (0, 1), "origin": (0, 1)}
    names = {"objective_names": ["status", "duration"], "evals": 20}
    r = mo.minimize(lambda p: (p["id"], p["origin"]), bounds, **names, out="study")
    frame = r.history.to_frame()
    assert frame["id"].tolist() == frame["status"].tolist() and set(frame["evaluation_origin"]) == {"search"}
    r.to_csv("front.csv")
    assert mo.Optimizer(bounds, **names, x0="front.csv").result().F.tolist() == r.F.tolist()


SHEET = [["Trials of May"], [], ["Reach", "X", "METAL", "Cost", "Gain", "Order[0]", "Order[1]", "Order[2]", "Note"]]
SHEET += [[1.5, 1.5, "cu", 2.25, 1.5, 0, 1, 2, "ok"], [2.5, 2.5, "cu", 7.25, 2.5, 1, 0, 2, "007"]]
SHEET += [[1, 1, "cu", "oops", 1, 0, 1, 2, ""]]


@pytest.mark.parametrize("name", ["t.csv", pytest.param("t.xlsx", marks=pytest.mark.slow)])
def test_a_sheet_is_read_as_by_the_command_line(name):
    if name == "t.csv":
        Path(name).write_text("\n".join(";".join(str(cell).replace(".", ",") for cell in row) for row in SHEET))
    else:
        pd.DataFrame(SHEET).to_excel(name, header=False, index=False)
    with pytest.warns(mo.RunWarning) as said:
        r = mo.Optimizer(BOUNDS, **NAMES, x0=name).result()
    assert r.F.tolist() == [[2.25, 1.5], [7.25, 2.5]] and r.extras["Note"].tolist() == ["ok", "007"]
    assert "taken as a title" in str(said[0].message) and "line 6: cost 'oops'" in str(said[1].message)


def test_labels_of_any_type_come_back_from_a_file():
    bounds = {"x": (0, 1), "kind": mo.Choice([None, (1, 2), True])}
    r = mo.minimize(lambda p: (p["x"], -p["x"]), bounds, n_obj=2, evals=30, seed=1)
    r.to_csv("front.csv")
    for x0 in ("front.csv", r, r.to_frame()):
        assert mo.Optimizer(bounds, n_obj=2, x0=x0).result().points == r.points


@pytest.mark.parametrize("source", ["first", "first/evaluations.csv"])
def test_every_row_of_an_earlier_run_is_listed_with_its_origin(source):
    problem = worker("if x > 8:\n    print('nan nan', flush=True)\n    continue")
    run(problem, out="first", evals=60)
    Path(problem).write_text(Path(problem).read_text().replace("min = -10", "min = -5"))
    run(problem, "--from", source, evals=10)
    first, table = records("first/evaluations.csv"), records("run/evaluations.csv")
    assert [row["origin"] for row in table] == ["earlier"] * 60 + ["search"] * 10
    for row in first:
        (twin,) = [other for other in table if other["x"] == row["x"]]
        status = "excluded" if float(row["x"]) < -5 else row["status"]
        assert (twin["status"], twin["f"], twin["duration"]) == (status, row["f"], row["duration"])
        assert (status == "excluded") == ("not within its bounds" in twin["message"])
    assert {row["status"] for row in table} == {"ok", "failed", "excluded"}
    assert rows(cli("filter", "run/evaluations.csv").stdout)[1][0] == records("run/front.csv")[0]["id"]
    assert mo.load("run").history.to_frame()["origin"].tolist() == [row["origin"] for row in table]


def test_a_problem_file_runs_from_python_as_from_the_command_line():
    run(worker(), "--workers", 2, evals=50)
    mo.minimize("problem.toml", evals=30, seed=42, workers=2, out="study")
    r = mo.minimize(Path("problem.toml"), evals=50, seed=42, workers=2, out="study")
    assert_same(r, mo.load("run"))
    assert r.stop_reason == "evaluations" and len(r.history.to_frame()) == 50 and Path("study/report.html").exists()
    with pytest.warns(mo.RunWarning, match="already finished"):
        mo.minimize("problem.toml", evals=50, out="study")
    warm = mo.minimize("problem.toml", evals=1, x0=r, preset="surrogate", asynchronous=True)
    assert len(warm) >= len(r) and summary("problem-run")["settings"]["async"]
    assert mo.minimize("problem.toml", max_seconds=0, x0="study").stop_reason == "time"


def test_a_problem_file_refuses_what_it_cannot_honour():
    mo.minimize(worker(), evals=5, seed=1, out="study")
    Path("bad.toml").write_text("[variables]\nx = 1")
    for error, words, file, keywords in [
        (mo.CheckpointError, "seed=1, not 2", "problem.toml", {"seed": 2, "out": "study"}),
        (TypeError, "maximize= cannot", "problem.toml", {"maximize": [True, False]}),
        (TypeError, "did you mean 'seed'", "problem.toml", {"sead": 1}),
        (ValueError, "bad.toml, line 2", "bad.toml", {}),
        (FileNotFoundError, "no problem file", "none.toml", {}),
    ]:
        with pytest.raises(error, match=words):
            mo.minimize(file, **keywords)


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGINT])
def test_a_solver_stops_with_the_python_that_started_it(number):
    worker(HANG)
    source = """
        import signal
        import hpcmopso as mo
        signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background job ignores it
        try:
            mo.minimize("problem.toml", evals=20, seed=1, out="study")
        except KeyboardInterrupt as stop:
            print(stop.partial_result.evaluations, file=open("partial", "w"))
    """
    with subprocess.Popen([sys.executable, script(source)]) as call:
        wait_for(Path("hung").exists)
        call.send_signal(number)
    Path("go").touch()
    assert lines_of("partial") == (["7"] if number == signal.SIGINT else [])
    r = mo.minimize("problem.toml", evals=20, seed=1, out="study")
    assert np.array_equal(r.history.ids, np.arange(20)) and r.failures == 0
