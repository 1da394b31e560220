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
        VectorBits switch
        {
            512 => "avx512",
            256 => "avx2",
            128 => Sse2.IsSupported ? "sse2" : "neon",
            _ => "scalar",
        };

    private static int VectorBits
    {
        get
        {
            if (Vector256.IsHardwareAccelerated)
            {
                return Vector512.IsHardwareAccelerated ? 512 : 256;
            }

            return Vector128.IsHardwareAccelerated ? 128 : 0;
        }
    }
}
