"""Puts the NativeAOT builds, one for each CPU level, into the Python package.

Building needs the .NET SDK; the wheel does not. HPCMOPSO_DIST names a folder of builds that `make` has already made,
which may be for another machine.
"""
from __future__ import annotations

import os
import platform
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

import setuptools
from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

try:
    from setuptools.command.bdist_wheel import bdist_wheel
except ImportError:
    from wheel.bdist_wheel import bdist_wheel

ROOT = Path(__file__).resolve().parent
PREBUILT = os.environ.get("HPCMOPSO_DIST")
DIST = ROOT / (PREBUILT or "artifacts/dist")
# .NET 10 supports no glibc below 2.27, whatever the symbols say.
RUNTIME_GLIBC_MINOR = 27
ELF_MACHINES = {"X86-64": "x86_64", "AArch64": "aarch64"}
# From the names in the package to the files that they come from.
Files = dict[str, Path]


def run_tool(*words: object) -> str:
    if not shutil.which(str(words[0])):
        sys.exit(f"Building hpcmopso needs the .NET 10 SDK and a C toolchain, but '{words[0]}' is not on PATH.")
    done = subprocess.run([str(word) for word in words], cwd=ROOT, stdout=subprocess.PIPE, text=True)
    if done.returncode:
        sys.exit(f"{done.stdout}\n'{words[0]}' failed while building hpcmopso.")
    return done.stdout


def linux_builds() -> dict[str, Files]:
    if not PREBUILT:
        run_tool("dotnet", "--version")
        run_tool("make", "native")
    places = {"baseline": (DIST / "lib", DIST / "bin" / "hpcmopso")}
    for folder in DIST.glob("lib/glibc-hwcaps/*"):
        places[folder.name] = (folder, DIST / "libexec" / "hpcmopso" / f"hpcmopso-{folder.name}")
    return {
        level: {"libhpcmopso.so.0": libraries / "libhpcmopso.so.0", "hpcmopso": binary}
        for level, (libraries, binary) in places.items()
    }


def published_build(level: str) -> Files:
    """For Windows and macOS, where the Makefile does not work."""
    folder = ROOT / "artifacts" / "aot" / level
    for project in ("native-api", "src/HpcMopso.Cli"):
        run_tool("dotnet", "publish", project, "-c", "Release", f"-p:CpuLevel={level}", "-o", folder)
    if platform.system() == "Windows":
        return {"hpcmopso.dll": folder / "HpcMopso.Native.dll", "hpcmopso.exe": folder / "HpcMopso.Cli.exe"}
    return {"libhpcmopso.dylib": folder / "HpcMopso.Native.dylib", "hpcmopso": folder / "HpcMopso.Cli"}


def native_builds() -> dict[str, Files]:
    if platform.system() == "Linux":
        return linux_builds()
    has_wide_level = platform.machine() in ("AMD64", "x86_64")
    return {level: published_build(level) for level in ["baseline", *["x86-64-v3"] * has_wide_level]}


def data_folders() -> dict[str, Path]:
    """By their names in the package: the report's chart script, which the library leaves out, and the licences."""
    if platform.system() == "Linux":
        return {"_charts": DIST / "share" / "hpcmopso", "_licenses": DIST / "share" / "doc" / "hpcmopso"}
    published = ROOT / "artifacts" / "aot" / "baseline"
    return {"_charts": published / "charts", "_licenses": published / "licenses"}


def manylinux_tag() -> str | None:
    """From the symbols that the builds need. They link only to glibc's own libraries."""
    files = [file for build in linux_builds().values() for file in build.values()]
    headers = run_tool("readelf", "--wide", "--file-header", "--version-info", *files)
    minors = [int(minor) for minor in re.findall(r"GLIBC_2\.(\d+)", headers)]
    machines = [machine for name, machine in ELF_MACHINES.items() if name in headers]
    return f"manylinux_2_{max(RUNTIME_GLIBC_MINOR, *minors)}_{machines[0]}" if minors and machines else None


class NativeDistribution(Distribution):
    def has_ext_modules(self) -> bool:
        return True

    def parse_config_files(self, *arguments: Any, **keywords: Any) -> None:
        """Before release 77, setuptools would write License-File into a version of the metadata that lacks it."""
        super().parse_config_files(*arguments, **keywords)
        if int(setuptools.__version__.partition(".")[0]) < 77:
            self.metadata.license_files = []


class BuildWithNative(build_py):
    def run(self) -> None:
        super().run()
        package = ROOT / "native-api" / "python" if getattr(self, "editable_mode", False) else Path(self.build_lib)
        native = package / "hpcmopso" / "_native"
        # An earlier build here may have been for another machine.
        shutil.rmtree(native, ignore_errors=True)
        for level, files in native_builds().items():
            (native / level).mkdir(parents=True)
            for name, source in files.items():
                shutil.copy(source, native / level / name)
        for name, source in data_folders().items():
            shutil.copytree(source, native.with_name(name), dirs_exist_ok=True)


class PlatformWheel(bdist_wheel):
    def get_tag(self) -> tuple[str, str, str]:
        """Any Python 3 will do."""
        portable = manylinux_tag() if platform.system() == "Linux" else None
        # A Python for both kinds of Mac does not make the builds so.
        return "py3", "none", portable or super().get_tag()[2].replace("universal2", platform.machine())


# Old and new setuptools read different forms of `license` in pyproject.toml, but both take this one.
setup(distclass=NativeDistribution, cmdclass={"build_py": BuildWithNative, "bdist_wheel": PlatformWheel}, license="MIT")
