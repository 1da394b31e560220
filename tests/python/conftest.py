"""Every test here uses the published artifacts in artifacts/dist: the binary, the library, and the package from the
wheel.

`make test` builds them, and installs the wheel in artifacts/site.
"""
import os
import signal
import subprocess
import sys

import pytest
from support import DIST, ROOT, SITE

# A shell starts a background job with Ctrl-C ignored, which every program of the tests would inherit.
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.path.insert(0, str(SITE))
os.environ.update(PYTHONPATH=str(SITE), MPLBACKEND="Agg", PYTHONDONTWRITEBYTECODE="1")
os.environ["PATH"] = os.pathsep.join([str(DIST / "bin"), os.path.dirname(sys.executable), os.environ["PATH"]])


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def compile_c(tmp_path_factory):
    folder = tmp_path_factory.mktemp("c")

    def build(source):
        program = folder / (ROOT / source).stem
        if not program.exists():
            subprocess.run(
                [
                    "cc",
                    "-std=c99",
                    "-O2",
                    ROOT / source,
                    "-o",
                    program,
                    f"-I{DIST}/include",
                    f"-L{DIST}/lib",
                    f"-Wl,-rpath,{DIST}/lib",
                    "-lhpcmopso",
                    "-lm",
                    "-pthread",
                ],
                check=True,
            )
        return program

    return build
