"""The published binaries of each platform, and how to run them on this machine."""
import os
import shutil
import subprocess
from dataclasses import dataclass

import pytest
from support import BINARY, ROOT, call

ARM_DIST = ROOT / "artifacts" / "dist-linux-arm64"
# With glib's own allocator, qemu can deadlock in the child when a program with threads forks.
QEMU = ("env", "G_SLICE=always-malloc", "qemu-aarch64", "-L", "/usr/aarch64-linux-gnu")
WINE_SETTINGS = {"WINEDEBUG": "-all", "WINEDLLOVERRIDES": "winemenubuilder.exe=;mshtml="}


@dataclass(frozen=True)
class Platform:
    name: str
    command: tuple
    solver_compiler: str = "cc"

    def cli(self, *words, **more):
        return call(*self.command, *words, stdin=subprocess.DEVNULL, timeout=90, **more)

    def start(self, *words):
        with open("said", "a") as said:
            return subprocess.Popen([*self.command, *map(str, words)], stdin=subprocess.DEVNULL, stderr=said)

    def solver(self):
        """Builds it here. Windows finds solver.exe under the same name, so one problem file serves all."""
        call(self.solver_compiler, "-O1", ROOT / "tests/c/portable_solver.c", "-o", "solver")
        return "./solver"


LINUX = Platform("linux", (BINARY,))
ARM = Platform("arm", (*QEMU, ARM_DIST / "bin" / "hpcmopso"))
WINDOWS = Platform("windows", ("wine", ROOT / "artifacts/dist-win-x64/bin/hpcmopso.exe"), "x86_64-w64-mingw32-gcc")


def start_wine(prefix):
    """Its services start here, so that they do not inherit, and hold open, the pipes of a test's program.

    The prefix gets a link to the root folder, so it must lie outside the checkout, which the linters walk.
    """
    os.environ.update(WINE_SETTINGS, WINEPREFIX=str(prefix))
    quiet = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    subprocess.run(["wineserver", "--persistent=60"], **quiet)
    subprocess.run(["wine", "wineboot"], check=True, **quiet)


def old_glibc(machine="x86_64"):
    """The root of RHEL 8's glibc 2.28, which conda-forge packs for its compilers."""
    folder = ROOT / "artifacts" / f"glibc-2.28-{machine}"
    root = folder / f"{machine}-conda-linux-gnu" / "sysroot"
    if root.exists():
        return root
    if not shutil.which("micromamba"):
        pytest.skip("glibc 2.28 is fetched by micromamba, which is not on PATH")
    platform = {"x86_64": "linux-64", "aarch64": "linux-aarch64"}[machine]
    source = ("--override-channels", "--channel", "conda-forge", "--platform", platform, "--no-deps")
    call("micromamba", "create", "--yes", "--prefix", folder, *source, f"sysroot_{platform}=2.28")
    return root
