"""Installing the Python package in each way, and every code sample in the docs."""
import json
import os
import re
import shutil
import sys
import zipfile
from pathlib import Path

import hpcmopso as mo
import pytest
from support import DIST, ROOT, SITE, call, python

(WHEEL,) = (DIST / "python").glob("*.whl")
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def samples(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), flags=re.S)


def pages_with(language):
    return pytest.mark.parametrize(
        "page", [page for page in PAGES if samples(page, language)], ids=lambda page: page.name
    )


def snapshot_of_the_sources():
    """A repository with the working tree's files and nothing that was built."""
    shutil.copytree(
        ROOT, "source", ignore=shutil.ignore_patterns(".git", "artifacts", "build", "*.egg-info", "__pycache__")
    )
    for words in (
        ["init", "-q"],
        ["add", "."],
        ["-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-qm", "Snapshot"],
    ):
        call("git", *words, cwd="source")
    return f"git+{Path('source').resolve().as_uri()}"


@pytest.mark.parametrize(
    "source", [lambda: WHEEL, lambda: ROOT, snapshot_of_the_sources], ids=["wheel", "folder", "git"]
)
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
        source(),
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


def test_the_wheels_tag_covers_the_glibc_that_its_binaries_need():
    promised = int(re.fullmatch(r"hpcmopso-.*-py3-none-manylinux_2_(\d+)_x86_64\.whl", WHEEL.name).group(1))
    binaries = list(SITE.glob("hpcmopso/_native/*/*"))
    assert len(binaries) == 4 and "hpcmopso/py.typed" in zipfile.ZipFile(WHEEL).namelist()
    assert max(map(int, re.findall(r"GLIBC_2\.(\d+)", call("objdump", "-T", *binaries).stdout))) <= promised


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
    python("\n".join(samples(page, "python")))


@pages_with("c")
def test_c_samples_run(page, compile_c):
    for number, sample in enumerate(samples(page, "c")):
        source = Path(f"{page.stem}_{number}.c").resolve()
        source.write_text(sample)
        assert call(compile_c(source)).stdout


@pages_with("console")
def test_command_samples_run(page):
    shutil.copytree(ROOT / "examples", "examples")
    call("sh", "-ec", "".join(samples(page, "console")))


@pages_with("toml")
def test_problem_file_samples_are_valid(page):
    Path("beam.py").write_text("")
    for sample in samples(page, "toml"):
        Path("sample.toml").write_text(sample)
        assert (
            "gave no answer"
            in call(
                "hpcmopso", "run", "sample.toml", "--check", code=1, env={**os.environ, "TMPDIR": os.getcwd()}
            ).stderr
        )


def test_links_between_pages_lead_somewhere():
    links = [(page, target) for page in PAGES for target in re.findall(r"\]\((?!http)([^)#]+)", page.read_text())]
    assert len(links) > 10 and [link for link in links if not (link[0].parent / link[1]).exists()] == []
