"""External programs: the three protocols, and programs that misbehave."""
import json
import sys
from pathlib import Path

import pytest
from support import (
    ROOT,
    assert_answers_are_right,
    cli,
    is_alive,
    lines_of,
    problem_file,
    records,
    run,
    script,
    summary,
    wait_for,
    worker,
)


def test_the_front_does_not_depend_on_the_workers():
    problem = worker("time.sleep(os.urandom(1)[0] / 100_000)")
    for workers in (1, 2, 8):
        run(problem, "--workers", workers, out=workers, evals=101)
    assert Path("1/front.csv").read_bytes() == Path("2/front.csv").read_bytes() == Path("8/front.csv").read_bytes()


def test_async_fills_more_workers_than_particles():
    problem = worker("while len(os.listdir(home + '/run/work')) < 8: time.sleep(0.01)", top="timeout = 60")
    run(problem, "--workers", 8, "--swarm-size", 3, "--async", evals=100)
    assert {row["status"] for row in assert_answers_are_right(100)} == {"ok"}


@pytest.mark.parametrize("retries", [0, 1])
def test_a_program_that_exits_on_its_third_request_is_restarted(retries):
    run(worker("if n == 3: sys.exit('out of cheese')", top=f"retries = {retries}"), evals=30)
    failed = [row for row in assert_answers_are_right(30) if row["status"] == "failed"]
    assert len(failed) == summary("run")["failures"] == (0 if retries else 10)
    assert "exited with code 1 after writing 'out of cheese'" in (
        Path("run/failures.log").read_text() if retries else failed[0]["message"]
    )


def test_a_program_that_hangs_is_killed_with_its_children():
    problem = worker(
        """
        if n == 5:
            children = [subprocess.Popen(["sleep", "600"], start_new_session=flag).pid for flag in (False, True)]
            orphan = subprocess.check_output("sleep 600 >/dev/null & echo $!", shell=True, text=True)
            print(os.getpid(), *children, orphan, file=open(home + "/pids", "a"), flush=True)
            time.sleep(600)""",
        top="timeout = 4\nretries = 0",
    )
    run(problem, evals=8)
    assert [row["message"][:7] for row in assert_answers_are_right(8)] == [""] * 4 + ["timeout"] + [""] * 3
    pids = Path("pids").read_text().split()
    assert len(pids) == 4
    wait_for(lambda: not any(map(is_alive, pids)))


def test_a_program_that_never_flushes_gets_a_hint():
    program = script("import sys\nout = open(1, 'w', buffering=65536)\nfor line in sys.stdin:\n    out.write('1 2\\n')")
    done = run(
        problem_file([sys.executable, program], top="timeout = 0.3\nretries = 0"), "--workers", 4, evals=1000, code=1
    )
    assert (
        "flush" in done.stderr and summary("run")["stop_reason"] == "all_failed" and summary("run")["evaluations"] < 20
    )
    done = run(problem_file([sys.executable, program], top="timeout = 3.6\nretries = 0"), out="slow", evals=1, code=1)
    assert done.stderr.startswith("No answer yet") and "flush" in done.stderr.splitlines()[0]


@pytest.mark.parametrize("protocol", ["lines", "args"])
def test_noise_on_stderr_crlf_blanks_and_fortran_exponents_work(protocol):
    program = script(
        """
        import sys
        for word in sys.argv[1:] or sys.stdin:
            x = float(word)
            sys.stderr.write("x" * 1_000_000)
            answer = f"   {x * x:.16E}\\t {(x - 2) ** 2:.16E}  ".replace("E", "D")
            sys.stdout.write(f"{'a banner' * (len(sys.argv) - 1)}\\r\\n{answer}\\r\\n\\r\\n")
            sys.stdout.flush()"""
    )
    run(problem_file([sys.executable, "-S", program] + ["{x}"] * (protocol == "args"), protocol), evals=10)
    assert {row["status"] for row in assert_answers_are_right(10)} == {"ok"}


@pytest.mark.parametrize(
    "start, body, quoted",
    [
        ("print('Solver v2.1 ready', flush=True)", "", "Solver v2.1 ready"),
        ("", "print('1,5 2', flush=True); continue", "1,5 2"),
        ("", "print('1.5', flush=True); continue", "1.5"),
        ("", "print('1 2 3', flush=True); continue", "1 2 3"),
        ("", "print('1 2.5', end=''); break", "1 2.5"),
        ("", "print('\\x1b[2J 1', flush=True); continue", "?[2J 1"),
    ],
)
def test_an_unreadable_answer_is_quoted_and_never_used(start, body, quoted):
    done = run(worker(body, start, top="retries = 0"), evals=1000, code=1)
    assert f"'{quoted}'" in done.stderr and records("run/front.csv") == [] and summary("run")["evaluations"] < 20


def test_nan_is_a_failure_that_is_not_retried():
    run(worker("print(x, file=open(home + '/calls', 'a'))\nif x < 1: print('nan 1', flush=True); continue"))
    table = assert_answers_are_right(40)
    assert len(lines_of("calls")) == 40 and all(
        (row["message"] == "'f' is NaN") == (float(row["x"]) < 1) for row in table
    )


def test_each_evaluation_has_its_own_folder_and_text_stays_text():
    labels = ["a b; touch hacked", "$(touch hacked)", "{id}", "=1+1"]
    Path("model").mkdir()
    Path("model/data.txt").write_text("2")
    script(
        """
        import json, sys
        json.dump(sys.argv[1:], open("fixed.json", "w"))
        x = float(json.load(open("fixed.json"))[0][4:])
        print(x * x, (x - float(open("data.txt").read())) ** 2)""",
        "model/model.py",
    )
    problem = problem_file(
        [sys.executable, "-S", "model.py", "--x={x}", "{id}", "{tag}"],
        "args",
        'files = ["data.txt"]',
        f"[variables.tag]\nchoices = {json.dumps(labels)}",
        name="model/problem.toml",
    )
    run(problem, "--workers", 4)
    for row in assert_answers_are_right(40):
        assert json.loads(Path(f"run/work/{row['id']}/fixed.json").read_text()) == [
            f"--x={row['x']}",
            row["id"],
            row["tag"].lstrip("'"),
        ]
    assert {row["tag"] for row in records("run/evaluations.csv")} == {*labels[:3], "'=1+1"} and not list(
        Path().rglob("hacked")
    )


def test_a_dakota_driver_gets_the_standard_files():
    program = script(
        """
        import sys
        values = {line.split()[1]: line.split()[0] for line in open(sys.argv[1])}
        x = float(values["x"])
        results = f"  {x * x!r} f\\n{(x - 2) ** 2!r}\\n{values['n']} c\\n[ 1 2 ]\\n"
        open(sys.argv[2], "w").write("FAIL\\n" if x < -5 else results)"""
    )
    tail = '[variables.n]\nmin = 1\nmax = 3\ninteger = true\n[variables.metal]\nchoices = ["cu"]\n'
    tail += "[constraints]\nc = { equals = 2, tolerance = 0 }"
    run(problem_file([sys.executable, "-S", program], "dakota", tail=tail), "--workers", 2)
    table = assert_answers_are_right(40)
    assert (
        all((row["status"] == "failed") == (float(row["x"]) < -5) for row in table) and summary("run")["failures"] > 0
    )
    assert {row["n"] for row in records("run/front.csv")} == {"2"}
    assert [" ".join(line.split()) for line in lines_of("run/work/7/params.in")] == [
        "3 variables",
        f"{float(table[7]['x']):.16e} x",
        f"{table[7]['n']} n",
        "cu metal",
        "3 functions",
        "1 ASV_1:f",
        "1 ASV_2:g",
        "1 ASV_3:c",
        "1 derivative_variables",
        "1 DVV_1:x",
        "0 analysis_components",
        "7 eval_id",
        "0 metadata",
    ]


def test_format_2_follows_dakota_in_order_counting_path_and_exit_codes():
    Path("helper").write_text("""#!/bin/sh\nawk '$2 == "x" { printf "%.17g\\n%.17g\\n", $1 * $1, ($1 - 2) ^ 2 }'""")
    Path("helper").chmod(0o755)
    driver = 'helper < "$DAKOTA_PARAMETERS_FILE" > "$DAKOTA_RESULTS_FILE"; grep -q " 3 eval_id" $1 && exit 255; exit 1'
    first = 'r = { choices = [0.5, 1] }\ns = { choices = ["cu"] }\nb = { choices = [6] }\n'
    first += "n = { min = 2, max = 2, integer = true }\n"
    problem = Path(problem_file(["sh", "-c", driver, "driver"], "dakota", "format = 2"))
    problem.write_text(problem.read_text().replace("[variables]\n", f"[variables]\n{first}"))
    run(problem, evals=8)
    table = assert_answers_are_right(8)
    assert [row["id"] for row in table if row["status"] == "failed"] == ["2"]
    lines = [line.split() for line in lines_of("run/work/7/params.in")]
    assert [name for _, name in lines[1:6]] == list("xnbsr") and lines[5][0] == f"{float(table[7]['r']):.16e}"
    assert ["1", "DVV_1:x"] in lines and ["8", "eval_id"] in lines


def test_a_deliberate_fail_is_not_run_again():
    driver = 'echo >> "$HPCMOPSO_PROBLEM_DIR/calls"; grep -q " [13] eval_id" $1 && echo FAIL > $2 || echo 1 2 > $2'
    run(problem_file(["sh", "-c", driver, "driver"], "dakota"), evals=6)
    assert summary("run")["failures"] == 2 and len(lines_of("calls")) == 6


@pytest.mark.parametrize("pause", [0, 0.03])
@pytest.mark.parametrize("when", ["n == 1", "n == 7", "n == 30", "n in (4, 5, 9)"])
def test_a_stray_line_of_numbers_leaves_no_wrong_result(when, pause):
    body = f"if {when} and is_first: print(-1, -1, flush=True)\ntime.sleep({pause})"
    problem = worker(body, start="is_first = not os.path.exists('ran')\nopen('ran', 'w')")
    run(problem, evals=30)
    assert {row["status"] for row in assert_answers_are_right(30)} == {"ok"}
    assert all(float(row["f"]) >= 0 for row in records("run/front.csv"))


def test_a_point_that_always_gets_a_stray_line_fails():
    done = run(worker("if x > 6: print(-1, -1, flush=True)\ntime.sleep(0.01)"), "--workers", 2)
    table = assert_answers_are_right(40)
    assert all((row["status"] == "failed") == (float(row["x"]) > 6) for row in table) and "taken back" in done.stderr


def test_a_stray_line_is_traced_through_a_program_that_reads_ahead():
    worker("if n == 4: print(-1, -1, flush=True)\ntime.sleep(0.03)")
    run(problem_file(["sh", "-c", f'cat | {sys.executable} -S "$HPCMOPSO_PROBLEM_DIR/worker.py"']), evals=12)
    assert {row["status"] for row in assert_answers_are_right(12)} == {"ok"}


@pytest.mark.parametrize(
    "results, words", [("1 g\n2 f", "'g' as value 1"), ("1 1,5 2", "'1,5'"), ("1 f", "has 1 value")]
)
def test_bad_dakota_results_are_refused(results, words):
    program = script(f"import sys\nopen(sys.argv[2], 'w').write({results!r})")
    assert (
        words
        in cli(
            "run", problem_file([sys.executable, program], "dakota"), "--check", code=1, env={"TMPDIR": str(Path.cwd())}
        ).stderr
    )


def test_check_shows_the_exchange_and_leaves_nothing():
    done = cli("run", ROOT / "examples/beam/beam.toml", "--check")
    assert (
        "sent:     0.05" in done.stdout
        and "received: " in done.stdout
        and "(maximize)" in done.stdout
        and "(holds)" in done.stdout
    )
    assert not list(Path().iterdir())


def test_nothing_feasible_exits_with_3():
    program = script("import sys\nfor line in sys.stdin:\n    print(1, 2, 1 + float(line) ** 2, flush=True)")
    done = run(problem_file([sys.executable, program], tail="[constraints]\nc = { max = 0 }"), evals=300, code=3)
    (row,) = records("run/front.csv")
    assert "No feasible point" in done.stderr and abs(float(row["x"])) < 0.2 and summary("run")["feasible"] is False
    assert "No feasible point" in cli("pick", "run", code=3).stderr


def test_names_that_look_like_numbers_or_like_our_own_columns():
    Path("p.toml").write_text(
        'command = ["echo", "{1}", "2"]\nprotocol = "args"\nvariables.1 = { min = 0, max = 1 }\n'
        'objectives = { 2 = "minimize", duration = "maximize" }'
    )
    cli("run", "p.toml", "--evals", 3, "--out", "run")
    assert cli("filter", "run").stdout == Path("run/front.csv").read_text()
    assert lines_of("run/evaluations.csv")[0] == "id,status,evaluation_duration,1,2,duration,message,feasible,origin"


GOOD = 'command = ["true"]\ntimeout = 5\n[variables]\n"größe" = { min = 0, max = 1 }\n'
GOOD += '[objectives]\ncost = "minimize"\n[constraints]\nc = {}\n'


@pytest.mark.parametrize(
    "old, new, line, words",
    [
        ("timeout", "timout", 2, "did you mean 'timeout'"),
        ("min = 0", "mni = 0", 4, "did you mean 'min'"),
        ("max = 1", "max = -1", 4, "größe"),
        ("max = 1", 'max = "1"', 4, "must be a number"),
        ("max = 1", "max = 1,5", 4, "decimal point"),
        ('"minimize"', '"minimze"', 6, "'minimize'?"),
        ('"minimize"', "minimize", 6, "quotes"),
        ('"minimize"', "“minimize”", 6, "straight quotes"),
        ("[objectives]", "[objective]", 5, "'objectives'?"),
        ("c = {}", '"größe" = {}', 8, "used twice"),
        ("c = {}", "c = { equals = 1, max = 2 }", 8, "equals"),
        ("c = {}", "id = {}", 8, "kept"),
        ('["true"]', '"true"', 1, "list"),
        ('["true"]', '["no such.exe"]', 1, "no shell"),
        ("= 5", "= 0", 2, "above 0"),
        ("timeout = 5", 'protocol = "line"', 2, "'lines'?"),
        ("timeout = 5", "format = 3", 2, "version 3"),
        ("c = {}", "timeout = 1", 8, "above"),
        ("min = 0, max = 1", 'choices = ["a b"]', 4, "blanks"),
        ("c = {}", "c = {}\nc = {}", 9, "once"),
        ('"true"]\ntimeout = 5', '"true", "{grße}"]\nprotocol = "args"', 1, "{größe}?"),
    ],
)
def test_a_mistake_in_the_file_is_reported_with_its_line(old, new, line, words):
    Path("p.toml").write_text(GOOD.replace(old, new, 1))
    message = cli("run", "p.toml", code=2).stderr
    assert f"p.toml, line {line}:" in message and words in message and len(list(Path().iterdir())) == 1


@pytest.mark.parametrize(
    "text",
    ["a = " + "[" * 200_000, "a = " + "{ b = " * 100_000, "a" + ".b" * 200_000 + " = 1", "\0\0\0\0\0", ""],
    ids=["arrays", "tables", "keys", "binary", "empty"],
)
def test_a_hostile_file_is_refused(text):
    Path("p.toml").write_text(text)
    assert "p.toml" in cli("run", "p.toml", code=2, timeout=60).stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_problem_file_may_be_saved_any_way(encoding):
    Path("p.toml").write_bytes(
        GOOD.replace('"true"]', '"echo", "{größe}", "1"]\nprotocol = "args"').replace("\n", "\r\n").encode(encoding)
    )
    run("p.toml", evals=1)
    (row,) = records("run/front.csv")
    assert row["größe"] == row["cost"]
