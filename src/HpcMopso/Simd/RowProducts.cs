using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Wide = System.Runtime.Intrinsics.Vector256<double>;

namespace HpcMopso.Simd;

/// <summary>The products of the beginnings of a matrix's rows, which are most of the work of factoring it.</summary>
internal static unsafe class RowProducts
{
    /// <summary>Three rows by three keep their nine sums in registers.</summary>
    private const int Tile = 3;

    /// <summary>So much of three rows stays in the first cache, and of a panel's rows in the second.</summary>
    private const int Stretch = 512;

    /// <summary>
    /// a[i, length + j] −= Σ a[i, k] · a[j, k] over k below the length, for each row i and each column j up to i. Cells
    /// above that diagonal may change too. The length must be a multiple of four.
    /// </summary>
    public static void Subtract(Span<double> matrix, int stride, int rows, int columns, int length)
    {
        int tiledRows = rows / Tile * Tile;
        int tiledColumns = columns / Tile * Tile;
        fixed (double* first = matrix[..(((rows - 1) * stride) + length + columns)])
        {
            for (int k = 0; k < length; k += Stretch)
            {
                int vectors = Math.Min(Stretch, length - k) / Wide.Count;
                for (nint i = 0; i < tiledRows; i += Tile)
                {
                    double* own = first + (i * stride);
                    for (nint j = 0; j < Math.Min(tiledColumns, i + 1); j += Tile)
                    {
                        SubtractTile(own + k, first + (j * stride) + k, own + length + j, stride, vectors);
                    }
                }
            }
        }

        for (int i = 0; i < rows && length > 0; i++)
        {
            Span<double> own = matrix[(i * stride)..];
            for (int j = i < tiledRows ? tiledColumns : 0; j < Math.Min(columns, i + 1); j++)
            {
                own[length + j] -= Dense.Dot(own[..length], matrix[(j * stride)..]);
            }
        }
    }

    private static void SubtractTile(double* left, double* right, double* cells, nint stride, int vectors)
    {
        (Wide aa, Wide ab, Wide ac) = (Wide.Zero, Wide.Zero, Wide.Zero);
        (Wide ba, Wide bb, Wide bc) = (Wide.Zero, Wide.Zero, Wide.Zero);
        (Wide ca, Wide cb, Wide cc) = (Wide.Zero, Wide.Zero, Wide.Zero);
        for (double* end = left + (vectors * Wide.Count); left < end; left += Wide.Count, right += Wide.Count)
        {
            Wide a = Vector256.Load(left);
            Wide b = Vector256.Load(left + stride);
            Wide c = Vector256.Load(left + (2 * stride));
            Wide other = Vector256.Load(right);
            aa += a * other;
            ba += b * other;
            ca += c * other;
            other = Vector256.Load(right + stride);
            ab += a * other;
            bb += b * other;
            cb += c * other;
            other = Vector256.Load(right + (2 * stride));
            ac += a * other;
            bc += b * other;
            cc += c * other;
        }

        SubtractTotals(cells, aa, ab, ac);
        SubtractTotals(cells + stride, ba, bb, bc);
        SubtractTotals(cells + (2 * stride), ca, cb, cc);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SubtractTotals(double* cells, Wide first, Wide second, Wide third)
    {
        cells[0] -= Dense.Total(first);
        cells[1] -= Dense.Total(second);
        cells[2] -= Dense.Total(third);
    }
}
