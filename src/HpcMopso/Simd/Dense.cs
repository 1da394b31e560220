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

        Vector128<double> halves = sums.GetLower() + sums.GetUpper();
        double sum = halves[0] + halves[1];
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

    public static void Scale(Span<double> values, double factor)
    {
        foreach (ref Wide wide in MemoryMarshal.Cast<double, Wide>(values))
        {
            wide *= factor;
        }

        foreach (ref double value in values[(values.Length / Wide.Count * Wide.Count)..])
        {
            value *= factor;
        }
    }

    /// <summary>
    /// Replaces the lower triangle of a symmetric n × n matrix by its Cholesky factor L, with L·Lᵀ = the matrix. False
    /// if that is not positive definite.
    /// </summary>
    public static bool Factor(Span<double> matrix, int n) => Factor(matrix, stride: n, n);

    /// <summary>The same for rows that are <paramref name="stride"/> apart.</summary>
    public static bool Factor(Span<double> matrix, int stride, int n)
    {
        // Column by column, since the elements of one do not wait for each other.
        for (int j = 0; j < n; j++)
        {
            Span<double> row = matrix.Slice(j * stride, j + 1);
            double pivot = row[j] - Dot(row[..j], row);
            if (!(pivot > 0))
            {
                return false;
            }

            row[j] = Math.Sqrt(pivot);
            for (int i = j + 1; i < n; i++)
            {
                Span<double> below = matrix.Slice(i * stride, j + 1);
                below[j] = (below[j] - Dot(row[..j], below)) / row[j];
            }
        }

        return true;
    }

    /// <summary>
    /// b becomes L⁻¹·b, for the leading rows of a factor whose rows are <paramref name="stride"/> apart.
    /// </summary>
    public static void SolveLower(ReadOnlySpan<double> factor, int stride, Span<double> b)
    {
        for (int i = 0; i < b.Length; i++)
        {
            ReadOnlySpan<double> row = factor.Slice(i * stride, i + 1);
            b[i] = (b[i] - Dot(row[..i], b)) / row[i];
        }
    }

    /// <summary>b becomes (L·Lᵀ)⁻¹·b.</summary>
    public static void Solve(ReadOnlySpan<double> factor, int stride, Span<double> b)
    {
        SolveLower(factor, stride, b);
        for (int i = b.Length - 1; i >= 0; i--)
        {
            ReadOnlySpan<double> row = factor.Slice(i * stride, i + 1);
            b[i] /= row[i];
            AddScaled(b, -b[i], row[..i]);
        }
    }

    /// <summary>Writes the lower triangle of (L·Lᵀ)⁻¹, with rows as far apart as the factor's.</summary>
    public static void Invert(ReadOnlySpan<double> factor, int stride, int n, Span<double> inverse)
    {
        // First the upper triangle of L⁻ᵀ. Row i is column i of L⁻¹, which is zero above the diagonal.
        for (int i = 0; i < n; i++)
        {
            Span<double> column = inverse.Slice((i * stride) + i, n - i);
            column.Clear();
            column[0] = 1;
        }

        // Columns are solved side by side, since each step of one waits for the step before.
        for (int j = 0; j < n; j++)
        {
            ReadOnlySpan<double> row = factor.Slice(j * stride, j + 1);
            double reciprocal = 1 / row[j];
            for (int i = 0; i <= j; i++)
            {
                Span<double> column = inverse.Slice((i * stride) + i, j - i + 1);
                column[^1] = (column[^1] - Dot(row[i..j], column)) * reciprocal;
            }
        }

        for (int i = 0; i < n; i++)
        {
            ReadOnlySpan<double> column = inverse.Slice((i * stride) + i, n - i);
            for (int j = 0; j <= i; j++)
            {
                inverse[(i * stride) + j] = Dot(column, inverse[((j * stride) + i)..]);
            }
        }
    }
}
