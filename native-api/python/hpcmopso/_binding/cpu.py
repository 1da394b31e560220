"""Chooses a native build before it is loaded: one made for a level that the CPU lacks would abort the process."""
import contextlib
import ctypes
import os
import sys
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
LIBRARY = {"win32": "hpcmopso.dll", "darwin": "libhpcmopso.dylib"}.get(sys.platform, "libhpcmopso.so.0")
BINARY = "hpcmopso.exe" if sys.platform == "win32" else "hpcmopso"

# x86-64-v3 as (glibc's leaf, register, bits): SSE3 to SSE4.2, FMA, MOVBE, POPCNT, AVX and F16C; BMI1, AVX2 and BMI2;
# LZCNT.
_V3 = ((0, 2, (0, 9, 12, 19, 20, 22, 23, 28, 29)), (1, 1, (3, 5, 8)), (2, 2, (5,)))
_V3_KERNEL_FLAGS = set("pni ssse3 sse4_1 sse4_2 fma movbe popcnt avx f16c bmi1 avx2 bmi2 abm".split())
_WINDOWS_AVX2_FEATURE = 40


def _linux_has_v3() -> bool:
    """From 2.33, glibc has asked both the CPU and the kernel. /proc/cpuinfo is wrong under emulation."""
    leaf = getattr(ctypes.CDLL(None), "__x86_get_cpuid_feature_leaf", None)
    if leaf is not None:
        leaf.restype = ctypes.POINTER(ctypes.c_uint32)
        return all(leaf(index)[4 + register] >> bit & 1 for index, register, bits in _V3 for bit in bits)
    with contextlib.suppress(OSError):
        return _V3_KERNEL_FLAGS <= set(Path("/proc/cpuinfo").read_text().split())
    return False


def _has_v3() -> bool:
    """Windows and macOS are asked only for AVX2: every CPU that has it has the rest."""
    if sys.platform == "win32":
        return bool(ctypes.windll.kernel32.IsProcessorFeaturePresent(_WINDOWS_AVX2_FEATURE))
    if sys.platform == "darwin":
        import subprocess

        answer = subprocess.run(["/usr/sbin/sysctl", "-n", "hw.optional.avx2_0"], capture_output=True)
        return answer.stdout.strip() == b"1"
    return _linux_has_v3()


def native_folder() -> Path:
    """The folder with the library and the binary for this CPU. HPCMOPSO_CPU=baseline forces the narrow build."""
    root = PACKAGE / "_native"
    wide = root / "x86-64-v3"
    if os.environ.get("HPCMOPSO_CPU") != "baseline" and wide.is_dir() and _has_v3():
        return wide
    if not (root / "baseline").is_dir():
        raise ImportError(f"{root} has no native library; install the package with 'pip install .' or from its wheel")
    return root / "baseline"
