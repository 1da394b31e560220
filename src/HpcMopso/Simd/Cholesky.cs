using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static HpcMopso.Simd.Dense;
using Wide = System.Runtime.Intrinsics.Vector256<double>;

namespace HpcMopso.Simd;

/// <summary>Symmetric positive definite matrices, row-major, through their triangular factors.</summary>
internal static class Cholesky
{
    // A larger matrix is factored in panels of columns, so that most of the work is one product of matrices.
    private const int MostInCache = 320;
    private const int PanelWidth = 96;

    /// <summary>
    /// Replaces the lower triangle of a symmetric n × n matrix by its Cholesky factor L, with L·Lᵀ = the matrix. False
    /// if that is not positive definite. The points of the frozen presets depend on how this one rounds.
    /// </summary>
    public static bool Factor(Span<double> matrix, int n) => FactorSmall(matrix, stride: n, n);

    /// <summary>The same for rows that are <paramref name="stride"/> apart, and quicker for many.</summary>
    public static bool Factor(Span<double> matrix, int stride, int n)
    {
        int width = n > MostInCache ? PanelWidth : n;
        for (int first = 0; first < n; first += width)
        {
            int columns = Math.Min(width, n - first);
            RowProducts.Subtract(matrix[(first * stride)..], stride, n - first, columns, length: first);
            Span<double> panel = matrix[(first * (stride + 1))..];
            if (!FactorSmall(panel, stride, columns))
            {
                return false;
            }

            SolveRows(panel, stride, columns, n - first);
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
        InvertTransposed(factor, stride, n, inverse);
        for (int i = 0; i < n; i++)
        {
            ReadOnlySpan<double> column = inverse.Slice((i * stride) + i, n - i);
            int j = 0;
            for (; j + 4 <= i; j += 4)
            {
                FourDots(column, inverse[((j * stride) + i)..], stride).CopyTo(inverse[((i * stride) + j)..]);
            }

            for (; j <= i; j++)
            {
                inverse[(i * stride) + j] = Dot(column, inverse[((j * stride) + i)..]);
            }
        }
    }

    private static bool FactorSmall(Span<double> matrix, int stride, int n)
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
            int i = j + 1;
            for (; i + 4 <= n; i += 4)
            {
                Span<double> below = matrix[(i * stride)..];
                Scatter((Gather(below[j..], stride) - FourDots(row[..j], below, stride)) / row[j], below[j..], stride);
            }

            for (; i < n; i++)
            {
                Span<double> below = matrix.Slice(i * stride, j + 1);
                below[j] = (below[j] - Dot(row[..j], below)) / row[j];
            }
        }

        return true;
    }

    /// <summary>Finishes the rows of a panel that lie below its factored top.</summary>
    private static void SolveRows(Span<double> panel, int stride, int columns, int rows)
    {
        int i = columns;
        for (; i + 4 <= rows; i += 4)
        {
            Span<double> below = panel[(i * stride)..];
            for (int j = 0; j < columns; j++)
            {
                ReadOnlySpan<double> row = panel.Slice(j * stride, j + 1);
                Scatter((Gather(below[j..], stride) - FourDots(row[..j], below, stride)) / row[j], below[j..], stride);
            }
        }

        for (; i < rows; i++)
        {
            SolveLower(panel, stride, panel.Slice(i * stride, columns));
        }
    }

    /// <summary>Writes L⁻ᵀ, whose row i is column i of L⁻¹.</summary>
    private static void InvertTransposed(ReadOnlySpan<double> factor, int stride, int n, Span<double> inverse)
    {
        for (int i = 0; i < n; i++)
        {
            inverse.Slice(i * stride, n).Clear();
            inverse[(i * stride) + i] = 1;
        }

        // Columns are solved side by side, since each step of one waits for the step before. Those that are four apart
        // can share a loop and still round as they would alone, because the later ones begin with whole vectors of 0.
        const int Block = 16;
        for (int j = 0; j < n; j++)
        {
            ReadOnlySpan<double> row = factor.Slice(j * stride, j + 1);
            double reciprocal = 1 / row[j];
            int blocked = j / Block * Block;
            for (int i = 0; i < blocked; i += i % 4 == 3 ? Block - 3 : 1)
            {
                Span<double> columns = inverse[(i * stride)..];
                Scatter(FourDots(row[i..j], columns[i..], 4 * stride) * -reciprocal, columns[j..], 4 * stride);
            }

            for (int i = blocked; i <= j; i++)
            {
                Span<double> column = inverse.Slice((i * stride) + i, j - i + 1);
                column[^1] = (column[^1] - Dot(row[i..j], column)) * reciprocal;
            }
        }
    }

    /// <summary><see cref="Dot"/> of a with four rows that are <paramref name="gap"/> apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Wide FourDots(ReadOnlySpan<double> a, ReadOnlySpan<double> rows, int gap)
    {
        ref double own = ref MemoryMarshal.GetReference(a);
        ref double first = ref MemoryMarshal.GetReference(rows[..((3 * gap) + a.Length)]);
        (Wide p, Wide q, Wide r, Wide s) = (Wide.Zero, Wide.Zero, Wide.Zero, Wide.Zero);
        nuint step = (nuint)gap;
        nuint k = 0;
        for (; k + 4 <= (nuint)a.Length; k += 4)
        {
            Wide values = Vector256.LoadUnsafe(ref own, k);
            p += values * Vector256.LoadUnsafe(ref first, k);
            q += values * Vector256.LoadUnsafe(ref first, k + step);
            r += values * Vector256.LoadUnsafe(ref first, k + (2 * step));
            s += values * Vector256.LoadUnsafe(ref first, k + (3 * step));
        }

        Wide sums = Vector256.Create(Total(p), Total(q), Total(r), Total(s));
        for (int rest = (int)k; rest < a.Length; rest++)
        {
            sums += Gather(rows[rest..], gap) * a[rest];
        }

        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Wide Gather(ReadOnlySpan<double> values, int gap) =>
        Vector256.Create(values[0], values[gap], values[2 * gap], values[3 * gap]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Scatter(Wide four, Span<double> values, int gap) =>
        (values[0], values[gap], values[2 * gap], values[3 * gap]) = (four[0], four[1], four[2], four[3]);
}
