using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Wide = System.Runtime.Intrinsics.Vector256<double>;

namespace HpcMopso.Simd;

/// <summary>Dense linear algebra on row-major spans. Sums run in four fixed lanes, so every CPU rounds alike.</summary>
internal static class Dense
{
    /// <summary>Σ a · b, over the length of a.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ReadOnlySpan<Wide> wideA = MemoryMarshal.Cast<double, Wide>(a);
        ReadOnlySpan<Wide> wideB = MemoryMarshal.Cast<double, Wide>(b[..a.Length]);
        Wide sums = default;
        for (int i = 0; i < wideA.Length; i++)
        {
            sums += wideA[i] * wideB[i];
        }

        double sum = Total(sums);
        for (int k = wideA.Length * Wide.Count; k < a.Length; k++)
        {
            sum += a[k] * b[k];
        }

        return sum;
    }

    /// <summary>target += factor · row, over the length of the row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> row)
    {
        ReadOnlySpan<Wide> wideRow = MemoryMarshal.Cast<double, Wide>(row);
        Span<Wide> wideTarget = MemoryMarshal.Cast<double, Wide>(target[..row.Length]);
        for (int i = 0; i < wideRow.Length; i++)
        {
            wideTarget[i] += wideRow[i] * factor;
        }

        for (int k = wideRow.Length * Wide.Count; k < row.Length; k++)
        {
            target[k] += row[k] * factor;
        }
    }

    public static void Scale(Span<double> values, double factor) => Scale(values, factor, values);

    /// <summary>target = factor · row. They may be the same.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Scale(ReadOnlySpan<double> row, double factor, Span<double> target)
    {
        ReadOnlySpan<Wide> wideRow = MemoryMarshal.Cast<double, Wide>(row);
        Span<Wide> wideTarget = MemoryMarshal.Cast<double, Wide>(target[..row.Length]);
        for (int i = 0; i < wideRow.Length; i++)
        {
            wideTarget[i] = wideRow[i] * factor;
        }

        for (int k = wideRow.Length * Wide.Count; k < row.Length; k++)
        {
            target[k] = row[k] * factor;
        }
    }

    /// <summary>Turns each pair (a, b) into (cosine·a + sine·b, cosine·b − sine·a).</summary>
    public static void Rotate(Span<double> a, Span<double> b, double cosine, double sine)
    {
        Span<Wide> wideA = MemoryMarshal.Cast<double, Wide>(a);
        Span<Wide> wideB = MemoryMarshal.Cast<double, Wide>(b[..a.Length]);
        for (int i = 0; i < wideA.Length; i++)
        {
            (wideA[i], wideB[i]) = ((cosine * wideA[i]) + (sine * wideB[i]), (cosine * wideB[i]) - (sine * wideA[i]));
        }

        for (int k = wideA.Length * Wide.Count; k < a.Length; k++)
        {
            (a[k], b[k]) = ((cosine * a[k]) + (sine * b[k]), (cosine * b[k]) - (sine * a[k]));
        }
    }

    /// <summary>Of four lanes, in the order that every sum here uses.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Total(Wide sums)
    {
        Vector128<double> halves = sums.GetLower() + sums.GetUpper();
        return halves[0] + halves[1];
    }
}
