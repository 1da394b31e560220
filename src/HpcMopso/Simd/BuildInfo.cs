using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace HpcMopso;

/// <summary>Facts about the code that is running.</summary>
public static class BuildInfo
{
    /// <summary>The release, as major.minor.patch.</summary>
    public static string Version { get; } = typeof(BuildInfo).Assembly.GetName().Version!.ToString(3);

    /// <summary>The vector path that the dominance kernel takes: avx512, avx2, sse2, neon or scalar.</summary>
    public static string Simd =>
        Vector512.IsHardwareAccelerated ? "avx512"
        : Vector256.IsHardwareAccelerated ? "avx2"
        : !Vector128.IsHardwareAccelerated ? "scalar"
        : Sse2.IsSupported ? "sse2" : "neon";
}
