"""Arm64 under qemu, Windows under wine, an older glibc, and the dotnet tool. Unmarked tests are the smoke tests."""
import contextlib
import hashlib
import json
import os
import re
import shutil
import subprocess
import time
import zipfile
from pathlib import Path

import hpcmopso as mo
import numpy as np
import pytest
from hpcmopso._cpu import native_folder
from platforms import ARM, ARM_DIST, LINUX, QEMU, WINDOWS, Platform, old_glibc, start_wine
from support import (
    DIST,
    PRESETS,
    ROOT,
    assert_answers_are_right,
    call,
    lines_of,
    problem_file,
    records,
    status,
    summary,
    wait_for,
)

slow = pytest.mark.platforms
foreign = pytest.mark.parametrize("platform", [ARM, WINDOWS], ids=["arm", "windows"])
RUN = ("--seed", 42, "--no-report", "--quiet")


@pytest.fixture(scope="module", autouse=True)
def wine(tmp_path_factory):
    start_wine(tmp_path_factory.mktemp("wine"))
    yield
    subprocess.run(["wineserver", "--kill"])


def front(folder):
    return Path(folder, "front.csv").read_bytes()


def assert_nothing_pulses():
    time.sleep(0.5)
    beats = Path("pulse").stat().st_size
    time.sleep(0.5)
    assert Path("pulse").stat().st_size == beats > 0


@foreign
def test_a_solver_run_gives_the_same_front_as_here(platform):
    for each in (LINUX, platform):
        problem = problem_file([each.solver(), "lines"])
        each.cli("run", problem, "--evals", 60, "--workers", 2, "--seed", 42, "--out", each.name)
    assert front(platform.name) == front("linux") and Path(platform.name, "report.html").exists()
    assert platform is not ARM or summary("arm")["simd"] == "neon"


@slow
@foreign
@pytest.mark.parametrize("preset", [*PRESETS, "surrogate"])
def test_a_seed_gives_the_golden_points(platform, preset):
    names = [f"x{k}" for k in range(30)]
    g = f"(1 + ({' + '.join(names[1:])}) / 29 * 9)"
    variables = "".join(f"{name} = {{ min = 0, max = 1 }}\n" for name in names)
    objectives = f'f1 = {{ minimize = "x0" }}\nf2 = {{ minimize = "{g} * (1 - sqrt(x0 / {g}))" }}\n'
    Path("zdt1.toml").write_text(f"[variables]\n{variables}[objectives]\n{objectives}")
    evals = 100 if preset == "surrogate" else 3000
    platform.cli(
        "run", "zdt1.toml", "--preset", preset, "--evals", evals, "--seed", 2005, "--out", "run", "--no-report"
    )
    points = np.array([[float(row[name]) for name in names] for row in records("run/evaluations.csv")])
    line = f"{preset} prob shr zdt1 {hashlib.sha256(points.tobytes()).hexdigest()[:16]}"
    assert line in lines_of(ROOT / "tests/fixtures/golden-points.txt")


@slow
@foreign
@pytest.mark.parametrize("flags", ["dtlz1 --preset paper --guide rounds", "dtlz7 --n-obj 10", "zdt6 --boundary exp"])
def test_a_built_in_problem_gives_the_same_checkpoint(platform, flags):
    for each in (LINUX, platform):
        each.cli("run", *flags.split(), "--evals", 5000, "--out", each.name, *RUN)
    assert Path(platform.name, "checkpoint").read_bytes() == Path("linux/checkpoint").read_bytes()


def assert_c_program_agrees(*command):
    simd, *values = call(*command, 0, 3000).stdout.split()
    assert list(map(float, values)) == mo.minimize("dtlz2", evals=3000, seed=7).F.ravel().tolist()
    return simd


@slow
def test_a_c_program_on_arm_agrees():
    link = (f"-I{ARM_DIST}/include", f"-L{ARM_DIST}/lib", f"-Wl,-rpath,{ARM_DIST}/lib", "-lhpcmopso")
    call("aarch64-linux-gnu-gcc", ROOT / "tests/c/print_front.c", "-o", "program", *link)
    assert assert_c_program_agrees(*QEMU, "./program") == "neon"


@slow
def test_the_arm_wheel_holds_the_arm_build_and_no_other():
    (wheel,) = (ARM_DIST / "python").glob("*-py3-none-manylinux_2_27_aarch64.whl")
    zipfile.ZipFile(wheel).extractall()
    files = sorted(Path("hpcmopso/_native").glob("*/*"))
    built = [ARM_DIST / "bin/hpcmopso", ARM_DIST / "lib/libhpcmopso.so.0"]
    assert [file.read_bytes() for file in files] == [file.read_bytes() for file in built]
    assert max(map(int, re.findall(r"GLIBC_2\.(\d+)", call("readelf", "-V", *files).stdout))) <= 27


@slow
@foreign
def test_a_timeout_kills_the_solver_with_its_child(platform):
    problem = problem_file([platform.solver(), "args", "{x}"], protocol="args", top="timeout = 2\nretries = 0")
    platform.cli("run", problem, "--evals", 20, "--workers", 2, "--out", "run", *RUN)
    table = assert_answers_are_right(20)
    assert all(("timeout" in row["message"]) == (float(row["x"]) > 8) for row in table)
    assert_nothing_pulses()


@slow
@pytest.mark.parametrize(
    "first, second",
    [(ARM, ARM), (WINDOWS, WINDOWS), (LINUX, WINDOWS), (WINDOWS, ARM), (ARM, LINUX)],
    ids=lambda platform: platform.name,
)
def test_a_killed_run_is_finished_on_any_platform(first, second):
    problem = problem_file([LINUX.solver(), "lines"])
    WINDOWS.solver()
    LINUX.cli("run", problem, "--evals", 120, "--out", "whole", *RUN)
    os.remove("calls")
    with first.start("run", problem, "--evals", 120, "--out", "run", *RUN) as process:
        wait_for(lambda: len(lines_of("calls")) >= 30)
        process.kill()
    second.cli("resume", "run", "--no-report")
    assert front("run") == front("whole") and len(lines_of("calls")) in (120, 121)


@slow
@foreign
def test_a_live_run_is_read_but_not_written_by_a_second_process(platform):
    problem = problem_file([platform.solver(), "lines"])
    with platform.start("run", problem, "--evals", 100_000, "--out", "run", *RUN) as process:
        try:
            wait_for(lambda: len(lines_of("calls")) >= 30)
            assert json.loads(platform.cli("status", "run", "--json").stdout)["state"] == "running"
            assert "in use" in platform.cli("resume", "run", code=1).stderr
        finally:
            process.kill()


@slow
def test_on_windows_the_whole_tree_dies_with_us():
    Path("hang.bat").write_text('@"%~dp0solver.exe" args 9\n')
    WINDOWS.solver()
    with WINDOWS.start("run", problem_file(["./hang.bat"], protocol="args"), "--out", "run", *RUN) as process:
        wait_for(Path("pulse").exists)
        time.sleep(1)
        process.kill()
    assert_nothing_pulses()


@slow
def test_on_windows_arguments_arrive_as_they_were_written():
    words = ["", "a b", 'say "hi"', "end\\", "with space\\", '\\\\"', "%PATH%", "a&b|c>d", "^", "\t"]
    WINDOWS.cli("run", problem_file([WINDOWS.solver(), "words", *words, "{x}"], protocol="args"), "--check")
    assert Path("words").read_text() == "".join(f"[{word}]" for word in words)


@slow
def test_a_batch_file_gets_its_words_as_text_or_not_at_all():
    WINDOWS.solver()
    Path("my solver.cmd").write_text('@"%~dp0solver.exe" words %*\n')
    words = ["a b", "x&echo>injected", "(1,2)"]
    WINDOWS.cli("run", problem_file(["./my solver.cmd", *words, "{x}"], protocol="args"), "--check")
    assert Path("words").read_text() == "".join(f"[{word}]" for word in words) and not list(Path().rglob("injected"))
    refused = WINDOWS.cli("run", problem_file(["./my solver.cmd", "%PATH%"], protocol="args"), code=2)
    assert "batch file" in refused.stderr


@slow
def test_ctrl_c_on_windows_writes_the_results():
    problem = problem_file([WINDOWS.solver(), "lines"])
    shutil.copy(WINDOWS.command[1], "hpcmopso.exe")
    line = f"hpcmopso.exe run {problem} --evals 100000 --out run --no-report"
    with subprocess.Popen(["wine", "solver.exe", "signal", "0", line], stdin=subprocess.PIPE) as process:
        wait_for(lambda: len(lines_of("calls")) >= 30)
    assert process.returncode == 130 and records("run/front.csv") and status("run")["failures"] == 0


@contextlib.contextmanager
def held_as_by_excel(path):
    with subprocess.Popen(
        ["wine", "solver.exe", "hold", path], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as holder:
        assert holder.stdout.readline().strip() == b"held"
        yield


@slow
def test_tables_that_excel_holds_open_end_no_run():
    problem = problem_file([WINDOWS.solver(), "lines"])
    WINDOWS.cli("run", problem, "--evals", 20, "--out", "run", *RUN)
    with held_as_by_excel("run/front.csv"), held_as_by_excel("run/evaluations.csv"):
        said = WINDOWS.cli("resume", "run", "--evals", 40).stderr
        assert "front.new1.csv" in said and len(records("run/evaluations.new1.csv")) == 40
        assert WINDOWS.cli("filter", "run").stdout == Path("run/front.new1.csv").read_text()
    WINDOWS.cli("resume", "run", "--evals", 60)
    assert_answers_are_right(60)
    assert not list(Path("run").glob("*.new*"))


def move_to_old_glibc(program):
    libraries = old_glibc() / "lib64"
    call("patchelf", "--set-interpreter", libraries / "ld-linux-x86-64.so.2", program)
    call("patchelf", "--force-rpath", "--set-rpath", libraries, program)
    assert f"{libraries}/libc.so.6" in call(program, env={"LD_TRACE_LOADED_OBJECTS": "1"}).stdout


def assert_solver_run_agrees(platform):
    problem = problem_file([LINUX.solver(), "lines"])
    for each in (LINUX, platform):
        each.cli(
            "run", problem, "--preset", "surrogate", "--evals", 40, "--workers", 2, "--seed", 1, "--out", each.name
        )
    assert front(platform.name) == front("linux")


@slow
def test_the_binary_runs_a_solver_on_the_oldest_glibc_with_avx2():
    for part in ("bin", "libexec"):
        shutil.copytree(DIST / part, part)
    for program in ("bin/hpcmopso", "libexec/hpcmopso/hpcmopso-x86-64-v3"):
        move_to_old_glibc(program)
    assert_solver_run_agrees(Platform("old", ("bin/hpcmopso",)))
    assert summary("old")["simd"] == summary("linux")["simd"]


@slow
def test_the_arm_binary_runs_a_solver_on_the_oldest_glibc():
    assert_solver_run_agrees(Platform("old", (*QEMU[:-1], old_glibc("aarch64"), ARM.command[-1])))


@slow
def test_a_c_program_runs_on_the_oldest_glibc():
    """Red Hat has given its loader the choice among CPU levels, which otherwise came with 2.33."""
    link = (f"-I{DIST}/include", f"-L{DIST}/lib", "-lhpcmopso")
    call(ROOT / "scripts/link/link.sh", ROOT / "tests/c/print_front.c", "-o", "program", *link)
    move_to_old_glibc("./program")
    assert assert_c_program_agrees("env", f"LD_LIBRARY_PATH={DIST}/lib", "./program") == mo.info()["simd"]


@slow
def test_the_wheel_library_can_be_opened_late_on_the_oldest_glibc():
    """As Python opens it: by dlopen, in a process that has not loaded libpthread."""
    link = (f"-I{DIST}/include", f"-L{DIST}/lib", "-lhpcmopso")
    call("cc", "-shared", "-fPIC", ROOT / "tests/c/print_front.c", "-o", "program.so", *link)
    call(ROOT / "scripts/link/link.sh", ROOT / "tests/c/open_late.c", "-o", "host")
    move_to_old_glibc("./host")
    assert (
        assert_c_program_agrees("env", f"LD_LIBRARY_PATH={native_folder()}", "./host", "./program.so")
        == mo.info()["simd"]
    )


@slow
@pytest.mark.parametrize("is_local", [False, True], ids=["global", "local"])
def test_the_dotnet_tool_runs_a_solver(is_local, monkeypatch):
    monkeypatch.setenv("NUGET_PACKAGES", os.path.abspath("packages"))
    monkeypatch.setenv("DOTNET_CLI_HOME", os.getcwd())
    place = ["--create-manifest-if-needed"] if is_local else ["--tool-path", "tools"]
    call("dotnet", "tool", "install", "HpcMopso.Tool", "--source", ROOT / "artifacts/dist-tool", *place)
    tool = Platform("tool", ("dotnet", "hpcmopso") if is_local else ("tools/hpcmopso",))
    problem = problem_file([LINUX.solver(), "lines"])
    for each in (LINUX, tool):
        each.cli("run", problem, "--evals", 60, "--seed", 42, "--out", each.name)
    assert front("tool") == front("linux")
