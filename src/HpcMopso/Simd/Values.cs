using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace HpcMopso.Simd;

/// <summary>Small operations on rows of numbers.</summary>
internal static class Values
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool AnyNaN(ReadOnlySpan<double> values)
    {
        Vector256<double> numbers = Vector256<double>.AllBitsSet;
        foreach (Vector256<double> wide in MemoryMarshal.Cast<double, Vector256<double>>(values))
        {
            numbers &= Vector256.Equals(wide, wide);
        }

        bool any = numbers.ExtractMostSignificantBits() != 0b1111;
        foreach (double value in values[(values.Length & ~3)..])
        {
            any |= double.IsNaN(value);
        }

        return any;
    }

    public static double[] NaNs(int count) => [.. Enumerable.Repeat(double.NaN, count)];

    public static bool InUnitCube(ReadOnlySpan<double> values) => Within(values, 0, 1);

    public static bool Within(ReadOnlySpan<double> values, double least, double most)
    {
        bool all = true;
        foreach (double value in values)
        {
            all &= value >= least & value <= most;
        }

        return all;
    }

    /// <summary>Copies a row to another that it does not overlap. A short one is not worth a call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Copy(ReadOnlySpan<double> row, Span<double> target)
    {
        const int Four = 4;
        const int LongRow = 40;
        if (row.Length is < Four or > LongRow)
        {
            row.CopyTo(target);
            return;
        }

        ref double from = ref MemoryMarshal.GetReference(row);
        ref double to = ref MemoryMarshal.GetReference(target[..row.Length]);
        nuint last = (nuint)(row.Length - Four);
        for (nuint at = 0; at < last; at += Four)
        {
            Vector256.LoadUnsafe(ref from, at).StoreUnsafe(ref to, at);
        }

        Vector256.LoadUnsafe(ref from, last).StoreUnsafe(ref to, last);
    }

    /// <summary>x += factor · (a − b).</summary>
    public static void AddDifference(Span<double> x, double factor, ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        Span<Vector256<double>> wideX = MemoryMarshal.Cast<double, Vector256<double>>(x);
        ReadOnlySpan<Vector256<double>> wideA = MemoryMarshal.Cast<double, Vector256<double>>(a)[..wideX.Length];
        ReadOnlySpan<Vector256<double>> wideB = MemoryMarshal.Cast<double, Vector256<double>>(b)[..wideX.Length];
        for (int i = 0; i < wideX.Length; i++)
        {
            wideX[i] += factor * (wideA[i] - wideB[i]);
        }

        for (int k = x.Length & ~3; k < x.Length; k++)
        {
            x[k] += factor * (a[k] - b[k]);
        }
    }

    /// <summary>Σ(a − b)², summed in four fixed lanes so that every CPU rounds alike.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double SquaredDistance(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ReadOnlySpan<Vector256<double>> wideA = MemoryMarshal.Cast<double, Vector256<double>>(a);
        ReadOnlySpan<Vector256<double>> wideB = MemoryMarshal.Cast<double, Vector256<double>>(b)[..wideA.Length];
        Vector256<double> sums = default;
        for (int i = 0; i < wideA.Length; i++)
        {
            sums += (wideA[i] - wideB[i]) * (wideA[i] - wideB[i]);
        }

        Vector128<double> halves = sums.GetLower() + sums.GetUpper();
        double sum = halves[0] + halves[1];
        for (int k = a.Length & ~3; k < a.Length; k++)
        {
            sum += (a[k] - b[k]) * (a[k] - b[k]);
        }

        return sum;
    }

    /// <summary>Clips each value to [0, 1].</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Clip(Span<double> values)
    {
        foreach (ref Vector256<double> wide in MemoryMarshal.Cast<double, Vector256<double>>(values))
        {
            wide = Clip(wide);
        }

        foreach (ref double value in values[(values.Length & ~3)..])
        {
            value = Clip(value);
        }
    }

    /// <summary><see cref="Clip(Span{double})"/>, and then <see cref="SquaredDistance"/>, in one pass.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double ClipStep(Span<double> x, ReadOnlySpan<double> origin)
    {
        Span<Vector256<double>> wideX = MemoryMarshal.Cast<double, Vector256<double>>(x);
        ReadOnlySpan<Vector256<double>> from = MemoryMarshal.Cast<double, Vector256<double>>(origin)[..wideX.Length];
        Vector256<double> sums = default;
        for (int i = 0; i < wideX.Length; i++)
        {
            Vector256<double> step = (wideX[i] = Clip(wideX[i])) - from[i];
            sums += step * step;
        }

        double sum = Dense.Total(sums);
        for (int k = x.Length & ~3; k < x.Length; k++)
        {
            double step = (x[k] = Clip(x[k])) - origin[k];
            sum += step * step;
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Clip(Vector256<double> x) =>
        Vector256.MinNative(Vector256.MaxNative(x, Vector256<double>.Zero), Vector256<double>.One);

    /// <summary>The nearest number in [0, 1] to one that is not NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Clip(double value) => double.MinNative(double.MaxNative(value, 0), 1);

    /// <summary>How many of the values are less than a limit.</summary>
    public static int CountBelow(ReadOnlySpan<double> values, double limit)
    {
        // A true comparison is −1 as an integer.
        Vector256<long> counts = default;
        foreach (Vector256<double> wide in MemoryMarshal.Cast<double, Vector256<double>>(values))
        {
            counts -= Vector256.LessThan(wide, Vector256.Create(limit)).AsInt64();
        }

        int count = (int)Vector256.Sum(counts);
        foreach (double value in values[(values.Length & ~3)..])
        {
            count += value < limit ? 1 : 0;
        }

        return count;
    }
}
