using System.IO.Hashing;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace HpcMopso.Engine.Ledger;

/// <summary>What makes two points one design. Records with equal keys are replicates.</summary>
internal readonly struct DesignKey(double[] x) : IEquatable<DesignKey>
{
    private readonly double[] _values = Array.ConvertAll(x, Canonical);

    /// <summary>The one form of a value, and of none. Adding zero turns −0 into 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Canonical(double value) => double.IsNaN(value) ? double.NaN : value + 0.0;

    /// <summary>The same in every process, so that it can be stored.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Hash(ReadOnlySpan<double> canonical) => XxHash3.HashToUInt64(MemoryMarshal.AsBytes(canonical));

    /// <summary>The same of values in any form.</summary>
    public static ulong HashOfAny(ReadOnlySpan<double> x)
    {
        const int MostOnStack = 256;
        Span<double> canonical = x.Length <= MostOnStack ? stackalloc double[x.Length] : new double[x.Length];
        for (int k = 0; k < x.Length; k++)
        {
            canonical[k] = Canonical(x[k]);
        }

        return Hash(canonical);
    }

    public bool Equals(DesignKey other) => _values.AsSpan().SequenceEqual(other._values);

    public override bool Equals(object? other) => other is DesignKey key && Equals(key);

    public override int GetHashCode() => (int)Hash(_values);
}
