"""The published binaries of each platform, and how to run them on this machine."""
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

from support import BINARY, ROOT, call

ARM_DIST = ROOT / "artifacts" / "dist-linux-arm64"
# With glib's own allocator, qemu can deadlock in the child when a program with threads forks.
QEMU = ("env", "G_SLICE=always-malloc", "qemu-aarch64", "-L", "/usr/aarch64-linux-gnu")
WINE_SETTINGS = {
    "WINEPREFIX": str(ROOT / "artifacts" / "wine"),
    "WINEDEBUG": "-all",
    "WINEDLLOVERRIDES": "winemenubuilder.exe=;mshtml=",
}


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


def start_wine():
    """Its services start here, so that they do not inherit, and hold open, the pipes of a test's program."""
    os.environ.update(WINE_SETTINGS)
    Path(WINE_SETTINGS["WINEPREFIX"]).mkdir(exist_ok=True)
    quiet = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    subprocess.run(["wineserver", "--persistent=60"], **quiet)
    subprocess.run(["wine", "wineboot"], check=True, **quiet)


def old_glibc():
    """Debian 11's glibc 2.31, unpacked from the mirror that apt already uses."""
    folder = ROOT / "artifacts" / "glibc-2.31"
    libraries = folder / "lib" / "x86_64-linux-gnu"
    if libraries.exists():
        return libraries
    (folder / "lists" / "partial").mkdir(parents=True, exist_ok=True)
    mirrors = call("apt-get", "indextargets", "--format", "$(REPO_URI)").stdout.split()
    mirror = next(uri for uri in mirrors if "security" not in uri and "debian" in uri)
    (folder / "sources.list").write_text(f"deb {mirror} bullseye main\n")
    private = {
        "Etc::SourceList": folder / "sources.list",
        "Etc::SourceParts": "-",
        "State::Lists": folder / "lists",
        "State::Status": os.devnull,
        "Cache": folder,
    }
    apt = ["apt-get", *(f"-oDir::{key}={value}" for key, value in private.items())]
    call(*apt, "update")
    call(*apt, "download", "libc6", cwd=folder)
    call("dpkg-deb", "--extract", *folder.glob("libc6_*.deb"), folder)
    return libraries
