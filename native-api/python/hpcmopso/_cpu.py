"""Chooses a native build before it is loaded: one made for a level that the CPU lacks would abort the process."""
import ctypes
import os
from pathlib import Path

# x86-64-v3 as (glibc's leaf, register, bits): SSE3 to SSE4.2, FMA, MOVBE, POPCNT, AVX and F16C; BMI1, AVX2 and BMI2;
# LZCNT.
_V3 = ((0, 2, (0, 9, 12, 19, 20, 22, 23, 28, 29)), (1, 1, (3, 5, 8)), (2, 2, (5,)))


def _has_v3() -> bool:
    """Asks glibc, which has checked the operating system's support too. /proc/cpuinfo is wrong under emulation."""
    leaf = getattr(ctypes.CDLL(None), "__x86_get_cpuid_feature_leaf", None)
    if leaf is None:
        return False
    leaf.restype = ctypes.POINTER(ctypes.c_uint32)
    return all(leaf(index)[4 + register] >> bit & 1 for index, register, bits in _V3 for bit in bits)


def native_folder() -> Path:
    """The folder with the library and the binary for this CPU. HPCMOPSO_CPU=baseline forces the narrow build."""
    root = Path(__file__).with_name("_native")
    wide = root / "x86-64-v3"
    if os.environ.get("HPCMOPSO_CPU") != "baseline" and wide.is_dir() and _has_v3():
        return wide
    if not (root / "baseline").is_dir():
        raise ImportError(f"{root} has no native library; install the package with 'pip install .' or from its wheel")
    return root / "baseline"
