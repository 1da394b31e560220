"""The C library and its header."""
import ctypes
import os
import re

import pytest
from hpcmopso import _abi
from support import DIST, ROOT, call

HEADER = re.sub(r"/\*.*?\*/", "", (DIST / "include" / "hpcmopso.h").read_text(), flags=re.S)
PROGRAMS = ["tests/c/api_test.c", "tests/c/data_test.c"]
CASES = {case: path for path in PROGRAMS for case in re.findall(r"CASE\((\w+)\)", (ROOT / path).read_text())}
LIBRARIES = sorted(DIST.glob("lib/**/libhpcmopso.so.0"))


@pytest.mark.parametrize("case", CASES)
def test_case(case, compile_c):
    done = call("sh", "-c", 'ulimit -v 2000000 && exec "$0" "$1"', compile_c(CASES[case]), case)
    assert done.stdout + done.stderr == ""


def letter(parameter):
    if "*" in parameter or "_fn" in parameter:
        return "p"
    return {"size_t": "z", "double": "d", "int64_t": "q", "uint64_t": "Q"}.get(parameter.split()[0], "i")


@pytest.mark.parametrize("library", LIBRARIES, ids=lambda path: path.parent.name)
def test_header_exports_and_python_agree(library):
    declared = {
        name: "".join(map(letter, parameters.split(",")))
        for name, parameters in re.findall(r"hpcmopso_status\s+hpcmopso_(\w+)\((.*?)\);", HEADER, flags=re.S)
    }
    assert declared == _abi.FUNCTIONS
    assert tuple(re.findall(r"const char \*hpcmopso_(\w+)\(void\)", HEADER)) == _abi.STRINGS
    symbols = [line.split() for line in call("nm", "-D", "--defined-only", library).stdout.splitlines()]
    assert {name.split("@")[0] for _, kind, name in symbols if kind != "A"} == {
        f"hpcmopso_{name}" for name in (*declared, *_abi.STRINGS)
    }
    dynamic = call("readelf", "-d", library).stdout
    assert "[libhpcmopso.so.0]" in dynamic and "NODELETE" in dynamic
    glibc = {"libc.so.6", "libm.so.6", "libdl.so.2", "libpthread.so.0", "ld-linux-x86-64.so.2"}
    assert set(re.findall(r"NEEDED.*\[(.*)\]", dynamic)) <= glibc


@pytest.mark.parametrize("library", LIBRARIES, ids=lambda path: path.parent.name)
def test_the_library_leaves_out_the_chart_scripts(library):
    assert (DIST / "share/hpcmopso/plotly.js").read_bytes()[:1000] not in library.read_bytes()
    assert library.stat().st_size < 10_000_000


def test_the_exports_take_the_types_that_the_header_declares():
    letters = {"nuint": "z", "double": "d", "long": "q", "ulong": "Q", "int": "i", "GdForm": "i"}
    source = re.sub(
        r"delegate\* unmanaged<.*?>",
        "nint",
        "".join(path.read_text() for path in (ROOT / "native-api/src").glob("*.cs")),
    )
    found = re.findall(r'EntryPoint = "hpcmopso_(\w+)"\)\]\s*public static Status \w+\((.*?)\)', source, flags=re.S)
    assert {
        name: "".join(letters.get(p.split()[0], "p") for p in parameters.split(",")) for name, parameters in found
    } == _abi.FUNCTIONS


@pytest.mark.parametrize(
    "prefix, names",
    [
        ("PRESET", _abi.PRESETS),
        ("GUIDE", _abi.GUIDES),
        ("BOUNDARY", _abi.BOUNDARIES),
        ("GD", _abi.GD_FORMS),
        ("SETTING", _abi.SETTING_TYPES),
        ("STOP", _abi.STOP_REASONS),
    ],
)
def test_enum_values_agree(prefix, names):
    found = re.findall(rf"HPCMOPSO_{prefix}_(\w+) = (\d+)", HEADER)
    assert [(name.upper().replace("-", "_"), str(value)) for value, name in enumerate(names)] == found


def test_no_export_crashes_on_zeros_or_on_a_stale_handle():
    library = ctypes.CDLL(str(DIST / "lib" / "libhpcmopso.so"))
    for name, letters in _abi.FUNCTIONS.items():
        arguments = [_abi.TYPES[letter]() for letter in letters]
        if name == "seeds":
            # It takes no handle, and no ids are a valid request.
            assert library.hpcmopso_seeds(*arguments) == 0
            assert library.hpcmopso_seeds(arguments[0], ctypes.c_size_t(1), None, None) != 0
            continue
        assert (getattr(library, f"hpcmopso_{name}")(*arguments) == 0) == name.endswith("destroy"), name
        if not re.search("create|open|load|deserialize|compare", name):
            assert getattr(library, f"hpcmopso_{name}")(ctypes.c_void_p(12345), *arguments[1:]) == 2, name


def test_installed_library_builds_consumers_with_pkg_config_and_cmake(tmp_path):
    prefix, example = tmp_path / "prefix", ROOT / "native-api/examples/truss.c"
    call("make", "-C", ROOT, "install", f"PREFIX={prefix}")
    flags = call(
        "pkg-config", "--cflags", "--libs", "hpcmopso", env={**os.environ, "PKG_CONFIG_PATH": f"{prefix}/lib/pkgconfig"}
    ).stdout
    call("cc", example, *flags.split(), "-lm", "-o", "truss")
    assert str(prefix) in call("ldd", "truss").stdout

    (tmp_path / "main.cpp").write_text((ROOT / "tests/c/print_front.c").read_text())
    (tmp_path / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.16)\nproject(consumer CXX)\nfind_package(hpcmopso 0.1 REQUIRED)\n"
        "add_executable(consumer main.cpp)\ntarget_link_libraries(consumer hpcmopso::hpcmopso)\n"
    )
    call("cmake", "-B", "build", f"-DCMAKE_PREFIX_PATH={prefix}")
    call("cmake", "--build", "build")
    simd = call("build/consumer", 0, 100).stdout.split()[0]
    assert f"simd: {simd}" in call(prefix / "bin/hpcmopso", "info").stdout
    assert "designs" in call("./truss").stdout
