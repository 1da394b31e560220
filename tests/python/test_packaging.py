"""Installing the Python package in each way, and every code sample in the docs."""
import email
import json
import os
import re
import shutil
import signal
import subprocess
import sys
import zipfile
from pathlib import Path

import hpcmopso as mo
import pytest
from manual import INSIDE, PAGES, TUTORIALS, assert_prints_what_it_shows, samples
from support import BINARY, DIST, ROOT, SITE, assert_answers_are_right, call, lines_of, summary, wait_for, worker

(WHEEL,) = (DIST / "python").glob("*.whl")


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if page != INSIDE and samples(page, language)], ids=lambda page: page.name
    )


@pytest.mark.parametrize("source", [WHEEL, ROOT], ids=["wheel", "folder"])
def test_an_installed_package_runs_outside_the_checkout_without_dotnet(source):
    clean = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    call(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", "venv", env=clean)
    call(
        "venv/bin/python",
        "-m",
        "pip",
        "install",
        "--no-build-isolation",
        "--no-index",
        source,
        env=clean,
        timeout=900,
    )
    bare = {"PATH": str(Path("venv/bin").resolve())}
    done = call(
        "python",
        "-c",
        "import hpcmopso as mo; print(mo.__file__, len(mo.minimize('zdt1', evals=500, seed=1)))",
        env=bare,
    )
    assert "venv" in done.stdout and int(done.stdout.split()[-1]) == len(mo.minimize("zdt1", evals=500, seed=1))
    assert json.loads(call("hpcmopso", "info", "--json", env=bare).stdout)["simd"] == mo.info()["simd"]


def test_the_wheels_tag_is_the_oldest_glibc_that_its_binaries_allow():
    binaries = list(SITE.glob("hpcmopso/_native/*/*"))
    assert len(binaries) == 4 and "hpcmopso/py.typed" in zipfile.ZipFile(WHEEL).namelist()
    headers = call("objdump", "-p", *binaries).stdout
    needed = max(27, *map(int, re.findall(r"GLIBC_2\.(\d+)", headers)))
    assert needed <= 28 and WHEEL.name.endswith(f"-py3-none-manylinux_2_{needed}_x86_64.whl")
    assert f"glibc 2.{needed}" in (ROOT / "README.md").read_text()
    libraries = {name.split(".")[0] for name in re.findall(r"NEEDED +(\S+)", headers)}
    assert libraries <= {"libc", "libm", "libdl", "librt", "libpthread", "ld-linux-x86-64"}


@pytest.mark.parametrize("version, is_old", [("glibc 2.28", True), ("glibc 2.32", True), ("glibc 2.33", False)])
def test_a_build_says_if_the_loader_is_too_old_to_choose_avx2(version, is_old):
    Path("getconf").write_text(f"#!/bin/sh\necho {version}\n")
    Path("getconf").chmod(0o755)
    done = call(ROOT / "scripts/warn-of-old-loader.sh", "wide", env={"PATH": f"{os.getcwd()}:{os.defpath}"})
    assert ("without AVX2" in done.stderr) == is_old


def test_python_finds_avx2_where_glibc_is_too_old_to_say(monkeypatch):
    wide = mo._cpu.native_folder()
    monkeypatch.setattr(mo._cpu.ctypes, "CDLL", lambda name: object())
    assert mo._cpu.native_folder() == wide


def test_every_public_name_has_a_docstring():
    for item in (getattr(mo, name) for name in mo.__all__):
        members = [
            member
            for name, member in vars(item).items()
            if name[0] != "_" and (callable(member) or isinstance(member, property))
        ]
        assert all(thing.__doc__ for thing in (item, *members)), item


@pages_with("python")
def test_python_samples_run(page):
    assert_prints_what_it_shows(page, "python")


@pages_with("c")
def test_c_samples_run(page, compile_c):
    for number, sample in enumerate(samples(page, "c")):
        source = Path(f"{page.stem}_{number}.c").resolve()
        source.write_text(sample)
        assert call(compile_c(source)).stdout


@pages_with("console")
def test_command_samples_run(page):
    shutil.copytree(ROOT / "examples", "examples")
    assert_prints_what_it_shows(page, "console")


@pages_with("toml")
def test_problem_file_samples_are_valid(page):
    Path("beam.py").write_text("")
    Path("sections.csv").write_text("name,area\nIPE80,7.64\nIPE100,10.3\n")
    examples = "".join(path.read_text() for path in ROOT.glob("examples/*/*.toml"))
    # The tests of SLURM run the sample of a queue.
    for sample in (own for own in samples(page, "toml") if own not in examples and not own.startswith("[queue]")):
        Path("sample.toml").write_text(sample)
        assert (
            "no answer"
            in call(
                "hpcmopso", "run", "sample.toml", "--check", code=1, env={**os.environ, "TMPDIR": os.getcwd()}
            ).stderr
        )


def test_the_smoke_test_of_the_workflow_passes():
    assert "All is well" in call(sys.executable, ROOT / "scripts/smoke_test.py").stdout


def test_the_slurm_job_requeues_itself_until_the_budget_is_spent():
    """With B:, the scheduler signals the batch shell alone. A requeued job runs the same script from its start."""
    worker("open(home + '/calls', 'a').write('.\\n'); time.sleep(0.01)")
    Path("job").write_text(*samples(ROOT / "docs/platforms.md", "bash"))
    Path("scontrol").write_text('#!/bin/sh\necho "$@" >>requests\n')
    Path("scontrol").chmod(0o755)
    job = {**os.environ, "SLURM_CPUS_PER_TASK": "2", "SLURM_JOB_ID": "7", "PATH": f"{os.getcwd()}:{os.environ['PATH']}"}
    with subprocess.Popen(["bash", "job"], env=job) as shell:
        wait_for(lambda: len(lines_of("calls")) > 30)
        shell.send_signal(signal.SIGUSR1)
    assert lines_of("requests") == ["requeue 7"] and summary("run")["stop_reason"] == "interrupted"
    call("bash", "job", env=job)
    assert lines_of("requests") == ["requeue 7"] and len(assert_answers_are_right(200)) <= len(lines_of("calls")) <= 202


def test_links_between_pages_lead_to_a_file_and_a_heading():
    def anchors(page):
        headings = re.findall(r"(?m)^#+ (.*)", page.read_text())
        return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}

    pattern = r"\]\((?!http)([^)#]*)#?([^)]*)\)"
    links = [(page, *link) for page in [*PAGES, *TUTORIALS] for link in re.findall(pattern, page.read_text())]
    targets = [(page.name, page.parent / (path or page.name), anchor) for page, path, anchor in links]
    assert len(links) > 100 and [own for own in targets if not own[1].exists()] == []
    assert [own for own in targets if own[2] and own[2] not in anchors(own[1])] == []


def test_the_reference_is_that_of_the_source():
    call(sys.executable, ROOT / "scripts/make_reference.py", BINARY, "made")
    made, kept = (
        {page.name: page.read_text() for page in own.iterdir()} for own in (Path("made"), ROOT / "docs/reference")
    )
    assert made == kept, "run `make docs`"
    assert all(f"## {name}\n" in made["python.md"] for name in mo.__all__)


def test_the_site_builds_and_can_be_searched():
    call(sys.executable, ROOT / "scripts/make_site.py", "site")
    index = json.loads(Path("site/search/search_index.json").read_text())["docs"]
    found = {entry["location"].partition("#")[0] for entry in index if "outage_wait" in entry["text"]}
    assert {"docs/simulators.html", "docs/reference/problem-file.html"} <= found


def test_the_wheel_declares_its_licence_and_every_package_has_the_notices():
    wheel = zipfile.ZipFile(WHEEL)
    metadata = email.message_from_bytes(wheel.read(f"hpcmopso-{mo.__version__}.dist-info/METADATA"))
    assert metadata["License"] == "MIT" and metadata["License-File"] is None
    assert not re.search("optuna|openmdao", str(metadata.get_all("Requires-Dist")))
    notices = (ROOT / "THIRD-PARTY-NOTICES.txt").read_bytes()
    projects = "".join(path.read_text() for path in ROOT.glob("src/*/*.csproj"))
    embedded = re.findall(r'PackageReference Include="([^"]+)" />', projects)
    assert len(embedded) >= 4 and all(name.encode() in notices for name in embedded)
    assert zipfile.ZipFile(next(DIST.glob("nuget/*.nupkg"))).read("THIRD-PARTY-NOTICES.txt") == notices
    windows = ROOT / "artifacts/dist-win-x64"
    for folder in (SITE / "hpcmopso/_licenses", DIST / "share/doc/hpcmopso", windows / "share/doc/hpcmopso"):
        assert (folder / "THIRD-PARTY-NOTICES.txt").read_bytes() == notices and (folder / "LICENSE").exists()
        assert (folder / "DOTNET-THIRD-PARTY-NOTICES.txt").stat().st_size > 10_000
