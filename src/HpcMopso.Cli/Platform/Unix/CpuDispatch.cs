using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace HpcMopso.Cli.Platform.Unix;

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
            || !X86Base.IsSupported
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

    /// <summary>The kernel only lists AVX2 if it also saves the wide registers.</summary>
    private static bool KernelAllowsAvx2()
    {
        const string Info = "/proc/cpuinfo";
        string? flags = File.Exists(Info) ? File.ReadLines(Info).FirstOrDefault(IsFlags) : null;
        return flags?.Split(' ').Contains("avx2") == true;

        static bool IsFlags(string line) => line.StartsWith("flags", StringComparison.Ordinal);
    }

    private static uint Reported(uint leaf, int register)
    {
        int[] functions = [1, 7, unchecked((int)0x80000001)];
        (int a, int b, int c, int d) = X86Base.CpuId(functions[leaf], 0);
        int[] registers = [a, b, c, d];
        return (uint)registers[register];
    }

    /// <summary>From 2.33, glibc has asked both the CPU and the kernel.</summary>
    private static bool HasV3()
    {
        nint self = NativeLibrary.GetMainProgramHandle();
        if (!NativeLibrary.TryGetExport(self, "__x86_get_cpuid_feature_leaf", out nint address))
        {
            return KernelAllowsAvx2() && s_v3.All(need => (Reported(need.Leaf, need.Register) & need.Bits) == need.Bits);
        }

        // A leaf has four registers as the CPU reports them, and then the same four with only what can be used.
        const int Usable = 4;
        var leaf = (delegate* unmanaged<uint, uint*>)address;
        return s_v3.All(need => (leaf(need.Leaf)[Usable + need.Register] & need.Bits) == need.Bits);
    }
}
