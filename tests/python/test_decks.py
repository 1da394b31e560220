"""The files protocol: templates, patterns and copied inputs; and the examples with real solvers."""
import json
import os
import re
import shutil
from pathlib import Path

import hpcmopso as mo
import numpy as np
import pytest
from support import ROOT, cli, lines_of, records, run, summary

X = "x = { min = -10, max = 10 }"


def problem(command="cat deck.inp", deck="f = {{x}}\n", outputs=r"f = { pattern = 'f = (\S+)' }", top="", variables=X):
    Path("deck.inp").write_bytes(deck if isinstance(deck, bytes) else deck.encode())
    words = ["sh", "-c", command] if isinstance(command, str) else command
    Path("p.toml").write_text(
        f'command = {json.dumps(words)}\nprotocol = "files"\ntemplates = ["deck.inp"]\n{top}\n'
        f'[variables]\n{variables}\n[outputs]\n{outputs}\n[objectives]\nf = "minimize"\n'
    )
    return "p.toml"


def found(log, pattern, code=0):
    """What the pattern finds in a file that the solver leaves."""
    if log is not None:
        Path("log").write_bytes(log)
    outputs = f"f = {{ file = 'out', pattern = '{pattern}' }}"
    done = run(problem('ln -s "$HPCMOPSO_PROBLEM_DIR/log" out', outputs=outputs, top="retries = 0"), evals=1, code=code)
    return done.stderr if code else float(records("run/front.csv")[0]["f"])


def test_fields_are_formatted_as_in_python():
    formats = ["12.4f", "<+14.5e", "013.3E", ".3g", "15.8G", " .0f", ".10g"]
    deck = (
        "f = {{ x }}\n" + "".join(f"[{{{{x * 10 ^ n:{form}}}}}]" for form in formats) + "{{n:3d}}{{metal:6}}|{{id:04d}}"
    )
    variables = f'{X}\nn = {{ min = -7, max = 4, integer = true }}\nmetal = {{ choices = ["cu", "=a b"] }}'
    run(problem(deck=deck, variables=variables), evals=60)
    for row in records("run/evaluations.csv"):
        value, metal = float(row["x"]) * 10.0 ** int(row["n"]), row["metal"].lstrip("'")
        expected = (
            "".join(f"[{value:{form}}]" for form in formats) + f"{int(row['n']):3d}{metal:6}|{int(row['id']):04d}"
        )
        assert (
            lines_of(f"run/work/{row['id']}/deck.inp") == [f"f = {float(row['x'])}", expected] and row["f"] == row["x"]
        )


def test_a_width_alone_gets_all_the_digits_that_fit_and_a_point():
    run(problem(deck="f = {{x}} {{x:8}}{{x * 1e-20:9}}{{100:4}}{{x:10.2D}}|"))
    for row in records("run/evaluations.csv"):
        text, x = lines_of(f"run/work/{row['id']}/deck.inp")[0][-32:], float(row["x"])
        assert float(text[:8]) == pytest.approx(x, abs=1e-4) and float(text[8:17]) == pytest.approx(
            x * 1e-20, rel=0.01, abs=0
        )
        assert text[17:] == f"100.{x:10.2E}|".replace("E", "D")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp1252", "utf-16"])
def test_all_else_in_a_deck_is_copied_byte_for_byte(encoding):
    deck = "* Maß {x} { {a} }\r\nR1 {{{größe}}}\r\n{{{}}{1,2}}"
    run(problem("echo f = 1", deck.encode(encoding), variables='"größe" = { min = 2, max = 2 }'), evals=1)
    assert Path("run/work/0/deck.inp").read_bytes() == "* Maß {x} { {a} }\r\nR1 {2}\r\n{{1,2}}".encode(encoding)


def test_the_command_gets_the_filled_deck_and_no_stale_output():
    Path("out.dat").write_text("f = -99\n")
    outputs = r"f = { file = 'out.dat', pattern = 'f = (\S+)' }"
    run(problem(["cp", "./deck.inp", "out.dat"], outputs=outputs))
    assert all(row["f"] == row["x"] for row in records("run/evaluations.csv")) and lines_of("out.dat") == ["f = -99"]
    done = run(problem("true", outputs=outputs, top='files = ["*"]'), out="stale", evals=1, code=1)
    assert "'f' has no file out.dat" in done.stderr and not Path("stale/work/0/run").exists()


def test_folders_and_patterns_are_copied_and_a_deck_can_be_stdin():
    for name in ("case/system/a", "case/b", "lib/1.inc", "lib/2.inc", "lib/3.txt"):
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text("f = {{x}}")
    path = Path(problem(["cat"], top='files = ["case/", "l*/*.inc"]\nstdin = "case/system/a"'))
    path.write_text(path.read_text().replace('["deck.inp"]', '["case/system/a"]'))
    run(path, evals=1)
    copied = {str(file.relative_to("run/work/0")) for file in Path("run/work/0").rglob("*") if file.is_file()}
    assert copied == {"case/system/a", "case/b", "1.inc", "2.inc", "hpcmopso.stdout", "hpcmopso.stderr"}
    assert [row["f"] for row in records("run/front.csv")] == [row["x"] for row in records("run/front.csv")]


@pytest.mark.parametrize(
    "log, pattern, value",
    [
        (b"f = 1\r\nf = 0.25D+02\r\nend\r\n", r"^f = (\S+)$", 25),
        (b"10%\rf = 3\rdone", r"^f = (.*)$", 3),
        (b"\xff\0\xb5 f= 0.1234-100", r"f=(.*)", 0.1234e-100),
        ("µ = 7\r\n".encode("utf-16"), r"^µ = (?P<v>\d)(\s)", 7),
        (b"STEP\n 1 2\nTOTAL\n 3 4\n 5 6\n", r"TOTAL\n +\S+ (\S+)", 4),
        (b"a=1 b=2", r"(?<=a=)(\d)", 1),
        (b"a=1 b=2", r"a=(\d)|b=(\d)", 2),
    ],
)
def test_a_pattern_gives_the_first_group_of_its_last_match(log, pattern, value):
    assert found(log, pattern) == value


@pytest.mark.parametrize("border", [8 << 20, 9 << 20, 7 << 20, 16 << 20])
def test_a_number_is_not_cut_where_a_long_log_is_divided(border):
    log = b"1 mm\n" + b"." * 3_000_000 + b" 123456" + b"789012 mm".ljust(border, b".")
    assert found(log, r"(\d+) mm") == 123456789012


@pytest.mark.slow
def test_a_log_of_a_gigabyte_is_searched_to_its_start():
    with open("log", "wb") as log:
        log.write(b"f = 4.5\n")
        log.truncate(1 << 30)
    assert found(None, r"f = (\S+)") == 4.5


def test_a_pattern_cannot_hang_the_run():
    assert "no match" in found(b"a" * 5000 + b"!", r"^(a+)+$", code=1)
    shutil.rmtree("run")
    assert "pattern of 'f' was given up" in found(b"a" * 5000 + b"!", r"^(?=a)(a+)+\1$", code=1)


def test_a_missing_or_unreadable_output_is_named_with_the_last_words():
    outputs = "f = { pattern = 'f = (.*)' }\nmesh = { pattern = 'mesh (.*)' }"
    message = run(problem("echo 'f = ****'; echo ERROR: singular; echo bye", outputs=outputs), evals=1, code=1).stderr
    assert all(words in message for words in ("'f' is '****'", "'mesh' has no match", "ERROR: singular"))
    run(problem("echo f = 1; echo mesh very fine", outputs=outputs), out="good", evals=1)
    assert records("good/front.csv")[0]["mesh"] == "very fine"


def test_check_shows_the_deck_and_every_match():
    outputs = "f = { pattern = 'f = *(.*)' }\ng = { pattern = 'g = (.*)' }"
    done = cli(
        "run",
        problem(deck="f = {{x:9.4f}}\n", outputs=outputs),
        "--check",
        code=1,
        env={**os.environ, "TMPDIR": os.getcwd()},
    )
    assert "wrote deck.inp:\nf =    0.0000\n" in done.stdout
    assert "f in stdout: '0.0000' from 'f =    0.0000'" in done.stdout and "g in stdout: nothing" in done.stdout


def test_a_format_that_rounds_coarsely_and_a_variable_that_is_never_sent_are_pointed_out():
    variables = (
        "x = { min = 1e-6, max = 1, log = true }\ny = { min = 0, max = 1, step = 0.1 }\nz = { min = 0, max = 1 }"
    )
    said = run(problem(deck="f = {{x:.4f}} {{y:3.1f}}", variables=variables), evals=1).stderr
    assert "rounds 'x'" in said and "rounds 'y'" not in said and "{{name}} for z" in said


@pytest.mark.parametrize(
    "change, words",
    [
        ({"deck": "\n\n{{xx}}"}, "deck.inp, line 3: .* did you mean 'x'"),
        ({"deck": "{{x:6.3f}}"}, "'-10.000' does not fit"),
        ({"deck": "{{x:8d}}"}, "needs a whole number"),
        ({"deck": "{{x:F8.3}}"}, "no format"),
        ({"deck": "{{f}}"}, "only known once the solver"),
        ({"outputs": "f = { pattern = 'f = .*' }"}, "line 8: .* needs brackets"),
        ({"outputs": "f = { pattern = 'f = (.*' }"}, "line 8: .* at character 7"),
        ({"outputs": "ff = { pattern = '(.)' }"}, "line 10: .* did you mean 'ff'"),
        ({"outputs": "f = { pattern = '(.)', file = '../a' }"}, "in the work folder"),
        ({"top": "files = ['*.msh']"}, "line 4: there is no file"),
        ({"top": "keep_work = 'font'"}, "did you mean 'front'"),
    ],
)
def test_a_mistake_is_refused_with_its_place_before_anything_runs(change, words):
    assert re.search(words, run(problem(**change), code=2).stderr) and not Path("run").exists()


def test_the_ngspice_example_finds_a_real_filter():
    run(ROOT / "examples/filter/filter.toml", "--workers", 2, "--preset", "surrogate", evals=100)
    front = records("run/front.csv")
    assert summary("run")["failures"] == 0 and len(front) > 10
    assert all(float(row["worst_loss_db"]) <= 3 for row in front)
    assert max(float(row["rejection_db"]) for row in front) > 20


def test_the_calculix_example_gets_a_better_front_from_80_evaluations_than_the_swarm_from_240():
    bracket = ROOT / "examples/bracket/bracket.toml"
    run(bracket, "--preset", "surrogate", "--workers", 2, evals=80)
    run(bracket, "--workers", 2, out="long", evals=240)
    short, long = (mo.load(folder).F * [1, -1] for folder in ("run", "long"))
    assert mo.volume_share(short, long, long.max(axis=0)) > 1 and summary("run")["failures"] == 0
    assert sorted(int(path.name) for path in Path("run/work").iterdir()) == mo.load("run").ids.tolist()

    # Beam theory, which leaves out shear, for the lightest design.
    row = min(records("run/front.csv"), key=lambda row: float(row["mass"]))
    along = np.linspace(0, 200, 2001)
    height = np.interp(along, [0, 100, 200], [float(row[name]) for name in ("root", "middle", "tip")])
    compliance = 200 * np.mean((200 - along) ** 2 / (210_000 * float(row["thickness"]) * height**3 / 12))
    assert float(row["stiffness"]) == pytest.approx(1 / compliance, rel=0.15) and 140 < float(row["stress"]) <= 160
