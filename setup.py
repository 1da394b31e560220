"""Puts the NativeAOT builds, one for each CPU level, into the Python package.

Building needs the .NET SDK; the wheel does not.
"""
import platform
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:
    from wheel.bdist_wheel import bdist_wheel

ROOT = Path(__file__).resolve().parent
DIST = ROOT / "artifacts" / "dist"


class NativeDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return True


class BuildWithNative(build_py):
    def run(self) -> None:
        super().run()
        for tool in ("dotnet", "make"):
            if not shutil.which(tool):
                sys.exit(
                    f"Building hpcmopso needs the .NET 10 SDK, make and a C compiler, but '{tool}' is not on PATH."
                )
        subprocess.run(["make", "native"], cwd=ROOT, check=True)
        builds = {"baseline": (DIST / "lib", DIST / "bin" / "hpcmopso")}
        for folder in DIST.glob("lib/glibc-hwcaps/*"):
            builds[folder.name] = (folder, DIST / "libexec" / "hpcmopso" / f"hpcmopso-{folder.name}")
        package = ROOT / "native-api" / "python" if getattr(self, "editable_mode", False) else Path(self.build_lib)
        for level, (libraries, binary) in builds.items():
            target = package / "hpcmopso" / "_native" / level
            target.mkdir(parents=True, exist_ok=True)
            shutil.copy(libraries / "libhpcmopso.so.0", target)
            shutil.copy(binary, target / "hpcmopso")


class PlatformWheel(bdist_wheel):
    def get_tag(self) -> tuple[str, str, str]:
        """Any Python 3 will do.

        The binaries need only libc and libm, and are promised for the build machine's glibc or newer.
        """
        libc, version = platform.libc_ver()
        if libc == "glibc":
            return "py3", "none", f"manylinux_{version.replace('.', '_')}_{platform.machine()}"
        return "py3", "none", super().get_tag()[2]


setup(distclass=NativeDistribution, cmdclass={"build_py": BuildWithNative, "bdist_wheel": PlatformWheel})
