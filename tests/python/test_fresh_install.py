"""The package in a fresh environment with Python 3.13 and NumPy 2: the tutorials as written, Optuna and OpenMDAO."""
import contextlib
import os
import re
import shutil
import sys

import pytest
from manual import INSIDE, TUTORIALS, outputs, samples
from support import DIST, ROOT, call

sys.path.append(str(ROOT / "scripts"))
from local_slurm import Unavailable, local_slurm  # noqa: E402

CONDA = ROOT / "artifacts/conda/bin/python"


def the_wheel(folder):
    return next((DIST / "python").glob("*.whl"))


def a_git_url(folder):
    """Of a repository with the working tree's files and nothing that was built."""
    ignored = shutil.ignore_patterns(".git", "artifacts", "build", "*.egg-info", "__pycache__")
    source = shutil.copytree(ROOT, folder / "source", ignore=ignored)
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for words in (["init", "-q"], ["add", "."], [*author, "commit", "-qm", "Snapshot"]):
        call("git", *words, cwd=source)
    return f"git+{source.as_uri()}"


@pytest.fixture(scope="module", params=[the_wheel, pytest.param(a_git_url, marks=pytest.mark.platforms)])
def programs(request, tmp_path_factory):
    """The folder that has the environment's python and hpcmopso."""
    if not CONDA.exists():
        pytest.skip("this needs micromamba, and `make conda-tools`")
    folder = tmp_path_factory.mktemp("fresh")
    clean = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    call(CONDA, "-m", "venv", "--system-site-packages", "--without-pip", folder / "venv", env=clean)
    install = ["-m", "pip", "install", "--no-build-isolation", "--no-index", request.param(folder)]
    call(folder / "venv/bin/python", *install, env=clean, timeout=1500)
    return folder / "venv/bin"


def bare(programs):
    """With no .NET on PATH, and no way to a cluster that this machine may belong to."""
    return {"PATH": f"{programs}:/usr/bin:/bin", "SLURM_CONF": "/dev/null", "PYTHONDONTWRITEBYTECODE": "1"}


def test_it_is_the_environment_that_is_meant(programs):
    source = "import sys, numpy, hpcmopso; print(sys.version[:4], numpy.__version__[0], hpcmopso.__file__)"
    assert call("python", "-c", source, env=bare(programs)).stdout.startswith(f"3.13 2 {programs.parent}")


@pytest.mark.parametrize("page", [*TUTORIALS, INSIDE], ids=lambda page: page.stem)
def test_a_page_runs_as_it_is_written(programs, page):
    language = "python" if samples(page, "python") else "console"
    with contextlib.ExitStack() as stack:
        environment = bare(programs)
        if page.stem == "cluster":
            environment = {**environment, **cluster_of(stack, programs)}
        pairs = outputs(page, language, python="python", env=environment)
    assert len(pairs) == len(samples(page, "output"))

    # A trained model's figures depend on the release of scikit-learn.
    def shape(text):
        return re.sub(r"[\d. ]+", "#", text) if page.stem == "model" else text

    assert [shape(printed) for printed, _ in pairs] == [shape(shown) for _, shown in pairs]


def cluster_of(stack, programs):
    try:
        cluster = stack.enter_context(local_slurm(cpus=8)).environment
    except Unavailable as reason:
        return pytest.skip(str(reason)) if shutil.which("sbatch") else {}
    commands = os.path.dirname(shutil.which("sbatch", path=cluster["PATH"]))
    own = {name: cluster[name] for name in ("SLURM_CONF", "LD_LIBRARY_PATH")}
    return {**own, "PATH": f"{commands}:{bare(programs)['PATH']}"}


@pytest.mark.parametrize("tests", sorted((ROOT / "tests/inside").glob("test_*.py")), ids=lambda path: path.stem)
def test_inside(programs, tests):
    assert re.search(r"\d+ passed", call("python", "-m", "pytest", "-v", tests, env=bare(programs), timeout=900).stdout)
