"""One seed gives one front: from every front end, and on every CPU."""
import json
import os
import re
import sys
from pathlib import Path

import hpcmopso as mo
import numpy as np
import pytest
from support import BINARY, DIST, PRESETS, ROOT, call, cli, records, script

OLD_CPU = ("qemu-x86_64", "-cpu", "Nehalem")
EVALS = 3000


def expected(preset):
    return mo.minimize("dtlz2", preset=preset, evals=EVALS, seed=7).F.ravel().tolist()


def from_cli(preset, *launcher, binary=BINARY):
    call(
        *launcher,
        binary,
        "run",
        "dtlz2",
        "--preset",
        preset,
        "--evals",
        EVALS,
        "--seed",
        7,
        "--out",
        preset,
        "--no-report",
    )
    simd = json.loads(Path(preset, "summary.json").read_text())["simd"]
    return simd, [float(row[f"f{d}"]) for row in records(f"{preset}/front.csv") for d in (1, 2, 3)]


def parsed(done):
    simd, *values = done.stdout.split()
    return simd, list(map(float, values))


def test_the_wide_path_is_really_used_where_the_cpu_has_it():
    wide = {"avx2", "fma", "bmi2"} <= set(Path("/proc/cpuinfo").read_text().split())
    assert json.loads(cli("info", "--json").stdout)["simd"] == mo.info()["simd"] == ("avx2" if wide else "sse2")
    assert mo.__version__ == (ROOT / "VERSION").read_text().strip() == cli("--version").stdout.strip()


@pytest.mark.parametrize("preset", PRESETS)
@pytest.mark.parametrize("launcher", [(), OLD_CPU], ids=["native", "nehalem"])
def test_cli_c_and_python_agree(preset, launcher, compile_c):
    want = ("sse2" if launcher else mo.info()["simd"], expected(preset))
    program = script(
        f"import hpcmopso as mo\nprint(mo.info()['simd'], *mo.minimize('dtlz2', preset='{preset}', evals={EVALS}, "
        "seed=7).F.flat)"
    )
    # The machine's own OpenBLAS setting may name a kernel that the emulated CPU lacks.
    environment = {name: value for name, value in os.environ.items() if not (launcher and name.startswith("OPENBLAS"))}
    assert from_cli(preset, *launcher) == want
    assert parsed(call(*launcher, compile_c("tests/c/print_front.c"), PRESETS.index(preset), EVALS)) == want
    assert parsed(call(*launcher, sys.executable, program, env=environment)) == want


@pytest.mark.parametrize(
    "problem, flags",
    [
        ("dtlz1", "--guide rounds --boundary res"),
        ("dtlz6", "--guide sigma --boundary exp"),
        ("zdt6", "--guide random --boundary trc"),
        ("dtlz7", "--n-obj 6"),
        ("zdt4", ""),
    ],
)
@pytest.mark.parametrize("preset", ["default", "paper"])
def test_the_narrow_build_agrees_on_every_rule(problem, flags, preset):
    for level in ("baseline", "best"):
        cli(
            "run",
            problem,
            *flags.split(),
            "--preset",
            preset,
            "--evals",
            10_000,
            "--seed",
            1,
            "--out",
            level,
            "--no-report",
            env={**os.environ, "HPCMOPSO_CPU": level},
        )
    assert Path("baseline/front.csv").read_bytes() == Path("best/front.csv").read_bytes()
    assert Path("baseline/checkpoint").read_bytes() == Path("best/checkpoint").read_bytes()


@pytest.mark.parametrize("problem, flags", [("dtlz2", "--evals 120"), ("zdt6", "--evals 700 --swarm-size 20")])
def test_the_narrow_build_agrees_on_the_surrogate(problem, flags):
    for level in ("baseline", "best"):
        words = ("--preset", "surrogate", *flags.split(), "--seed", 1, "--out", level, "--no-report")
        cli("run", problem, *words, env={**os.environ, "HPCMOPSO_CPU": level})
    assert Path("baseline/checkpoint").read_bytes() == Path("best/checkpoint").read_bytes()


def test_the_binary_works_when_copied_alone():
    call("cp", BINARY, "alone")
    assert from_cli("default", binary="./alone") == ("sse2", expected("default"))


@pytest.mark.parametrize("preset", PRESETS)
def test_every_way_to_run_in_python_agrees(preset):
    problem = mo.Builtin("dtlz2")
    optimizer = mo.Optimizer(problem.bounds, n_obj=3, preset=preset, seed=7, evals=EVALS)
    while batch := optimizer.ask():
        optimizer.tell(batch.ids[::-1], problem(batch.X)[::-1])
    others = [
        mo.minimize(problem, problem.bounds, n_obj=3, preset=preset, evals=EVALS, seed=7, vectorized=flag)
        for flag in (False, True)
    ]
    for result in (optimizer.result(), *others):
        assert np.array_equal(result.F.ravel(), expected(preset))


def test_the_c_and_python_examples_agree_and_reach_the_known_optimum(compile_c):
    text = call(compile_c("native-api/examples/truss.c")).stdout
    assert text == call(sys.executable, ROOT / "native-api/examples/truss.py").stdout
    volume, stress = map(float, re.search(r"volume (\S+) m\^3 at (\S+)", text).groups())
    assert 0.004 <= volume < 0.0042 and stress <= 1e5


def test_the_nuget_package_agrees_and_runs_the_guide(tmp_path):
    samples = re.findall(r"```csharp\n(.*?)```", (ROOT / "docs/dotnet.md").read_text(), flags=re.S)
    assert samples
    version = (ROOT / "VERSION").read_text().strip()
    Path("app.csproj").write_text(
        '<Project Sdk="Microsoft.NET.Sdk"><PropertyGroup>'
        "<OutputType>Exe</OutputType><TargetFramework>net10.0</TargetFramework>"
        "<ImplicitUsings>enable</ImplicitUsings><NuGetAudit>false</NuGetAudit>"
        f"<RestorePackagesPath>{tmp_path}/packages</RestorePackagesPath>"
        f"<RestoreAdditionalProjectSources>{DIST}/nuget</RestoreAdditionalProjectSources></PropertyGroup>"
        f'<ItemGroup><PackageReference Include="HpcMopso" Version="{version}" /></ItemGroup></Project>'
    )
    Path("Program.cs").write_text(
        "".join(samples)
        + f"""
        var dtlz = TestProblem.Create("dtlz2");
        foreach (Preset preset in Enum.GetValues<Preset>()[..{len(PRESETS)}])
        {{
            var settings = new Settings {{ Preset = preset, Seed = 7, Evaluations = {EVALS} }};
            using var same = new Optimizer(dtlz.Problem, settings);
            same.Run(points => dtlz.Evaluate(points.X, points.F));
            double[] cells = same.GetResult().F.ToArray();
            File.WriteAllLines($"{{(int)preset}}.txt", cells.Select(value => value.ToString("R", null)));
        }}"""
    )
    call("dotnet", "run", "--disable-build-servers", env={**os.environ, "DOTNET_SYSTEM_GLOBALIZATION_INVARIANT": "1"})
    assert (tmp_path / f"packages/hpcmopso/{version}/lib/net10.0/HpcMopso.xml").exists()
    for number, preset in enumerate(PRESETS):
        assert np.loadtxt(f"{number}.txt").tolist() == expected(preset)
