using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace HpcMopso.Cli.Platform;

/// <summary>
/// The baseline binary runs anywhere. Where the CPU allows and the x86-64-v3 build is installed, it becomes that build.
/// </summary>
internal static unsafe class CpuDispatch
{
    // x86-64-v3 in glibc's table: SSE3 to SSE4.2, FMA, MOVBE, POPCNT, AVX and F16C; BMI1, AVX2 and BMI2; LZCNT.
    private static readonly (uint Leaf, int Register, uint Bits)[] s_v3 =
    [
        (0, 2, 0x30D81201),
        (1, 1, 0x128),
        (2, 2, 0x20),
    ];

    public static void HandOver(string[] args)
    {
        if (
            Vector256.IsHardwareAccelerated
            || !OperatingSystem.IsLinux()
            || Environment.GetEnvironmentVariable("HPCMOPSO_CPU") == "baseline"
        )
        {
            return;
        }

        string wide = Path.GetFullPath(
            Path.Join(Path.GetDirectoryName(Environment.ProcessPath), "../libexec/hpcmopso/hpcmopso-x86-64-v3")
        );
        if (File.Exists(wide) && wide != Environment.ProcessPath && HasV3())
        {
            Posix.Exec(wide, args);
        }
    }

    /// <summary>Asks glibc, which has also checked that the operating system saves the wide registers.</summary>
    private static bool HasV3()
    {
        if (
            !NativeLibrary.TryGetExport(
                NativeLibrary.GetMainProgramHandle(),
                "__x86_get_cpuid_feature_leaf",
                out nint address
            )
        )
        {
            return false;
        }

        // A leaf has four registers as the CPU reports them, and then the same four with only what can be used.
        const int Usable = 4;
        var leaf = (delegate* unmanaged<uint, uint*>)address;
        return s_v3.All(need => (leaf(need.Leaf)[Usable + need.Register] & need.Bits) == need.Bits);
    }
}
