using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wide = System.Runtime.Intrinsics.Vector256<double>;

namespace HpcMopso.Simd;

/// <summary>
/// Linear algebra on eight vectors at once, one in each lane. Element i of all eight is the pair at 2i and 2i + 1.
/// </summary>
internal static class LanePairs
{
    /// <summary>Each lane rounds as <see cref="Dense.Dot"/> does.</summary>
    public static (Wide Low, Wide High) Dot(ReadOnlySpan<double> weights, ReadOnlySpan<Wide> lanes) =>
        (DotOfHalf(weights, lanes), DotOfHalf(weights, lanes[1..]));

    /// <summary>
    /// Each lane's k becomes L⁻¹·k, and the result is its square. Two rows are solved side by side, each with a sum for
    /// its even and its odd terms, so that none waits. The lanes must have room for one more element.
    /// </summary>
    public static unsafe (Wide Low, Wide High) SolveAndSquare(double[] factor, int stride, int n, Wide[] lanes)
    {
        Wide low = default;
        Wide high = default;
        fixed (Wide* first = lanes.AsSpan(0, 2 * (n + 1)))
        fixed (double* rows = factor)
        {
            for (int i = 0; i < n; i += 2)
            {
                double* row = rows + (i * stride);
                double* next = i + 1 < n ? row + stride : row;
                Wide* own = first + (2 * i);
                (Wide evenLow, Wide evenHigh, Wide oddLow, Wide oddHigh) = (own[0], own[1], Wide.Zero, Wide.Zero);
                (Wide nextEvenLow, Wide nextEvenHigh, Wide nextOddLow, Wide nextOddHigh) = (
                    own[2],
                    own[3],
                    Wide.Zero,
                    Wide.Zero
                );
                for (Wide* v = first; v < own; v += 4, row += 2, next += 2)
                {
                    (Wide a, Wide b) = (v[0], v[1]);
                    Subtract(ref evenLow, ref evenHigh, a, b, row[0]);
                    Subtract(ref nextEvenLow, ref nextEvenHigh, a, b, next[0]);
                    (a, b) = (v[2], v[3]);
                    Subtract(ref oddLow, ref oddHigh, a, b, row[1]);
                    Subtract(ref nextOddLow, ref nextOddHigh, a, b, next[1]);
                }

                Wide solvedLow = own[0] = (evenLow + oddLow) * (1 / row[0]);
                Wide solvedHigh = own[1] = (evenHigh + oddHigh) * (1 / row[0]);
                low += solvedLow * solvedLow;
                high += solvedHigh * solvedHigh;
                if (i + 1 < n)
                {
                    Subtract(ref nextEvenLow, ref nextEvenHigh, solvedLow, solvedHigh, next[0]);
                    solvedLow = own[2] = (nextEvenLow + nextOddLow) * (1 / next[1]);
                    solvedHigh = own[3] = (nextEvenHigh + nextOddHigh) * (1 / next[1]);
                    low += solvedLow * solvedLow;
                    high += solvedHigh * solvedHigh;
                }
            }
        }

        return (low, high);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Subtract(ref Wide low, ref Wide high, Wide ofLow, Wide ofHigh, double factor)
    {
        var wide = Vector256.Create(factor);
        low -= ofLow * wide;
        high -= ofHigh * wide;
    }

    private static Wide DotOfHalf(ReadOnlySpan<double> weights, ReadOnlySpan<Wide> lanes)
    {
        (Wide a, Wide b, Wide c, Wide d) = (Wide.Zero, Wide.Zero, Wide.Zero, Wide.Zero);
        int i = 0;
        for (; i + 4 <= weights.Length; i += 4)
        {
            ReadOnlySpan<double> four = weights.Slice(i, 4);
            ReadOnlySpan<Wide> elements = lanes.Slice(2 * i, 7);
            a += elements[0] * four[0];
            b += elements[2] * four[1];
            c += elements[4] * four[2];
            d += elements[6] * four[3];
        }

        Wide sum = (a + c) + (b + d);
        for (; i < weights.Length; i++)
        {
            sum += lanes[2 * i] * weights[i];
        }

        return sum;
    }
}
