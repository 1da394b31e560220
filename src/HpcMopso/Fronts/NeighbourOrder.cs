using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Fronts;

/// <summary>Orders rows as a k-d tree does, by halving them again and again along their widest objective.</summary>
internal readonly ref struct NeighbourOrder(ReadOnlySpan<double> points, int objectives, int group, RadixSort sorter)
{
    /// <summary>The widest objective is judged by about this many rows.</summary>
    private const int Sampled = 64;

    private readonly ReadOnlySpan<double> _points = points;

    /// <summary>No cut goes through a group of rows, or a group of such groups, and so on.</summary>
    public static int[] Of(ReadOnlySpan<double> points, int objectives, int group)
    {
        using var heap = new NativeHeap();
        int[] rows = [.. Enumerable.Range(0, points.Length / objectives)];
        new NeighbourOrder(points, objectives, group, new RadixSort(heap)).Arrange(rows, new long[rows.Length]);
        return rows;
    }

    private void Arrange(Span<int> rows, Span<long> keys)
    {
        if (rows.Length <= group)
        {
            return;
        }

        int axis = Widest(rows);
        for (int i = 0; i < rows.Length; i++)
        {
            keys[i] = RadixSort.Key(_points[(rows[i] * objectives) + axis]);
        }

        sorter.Sort(keys[..rows.Length], rows);
        int unit = group;
        while ((long)unit * group < rows.Length)
        {
            unit *= group;
        }

        int half = (rows.Length + unit - 1) / unit / 2 * unit;
        Arrange(rows[..half], keys);
        Arrange(rows[half..], keys);
    }

    private int Widest(ReadOnlySpan<int> rows)
    {
        (int axis, double widest) = (0, 0);
        for (int d = 0; d < objectives; d++)
        {
            (double low, double high) = (double.PositiveInfinity, double.NegativeInfinity);
            for (int i = 0; i < rows.Length; i += 1 + (rows.Length / Sampled))
            {
                low = double.MinNative(low, _points[(rows[i] * objectives) + d]);
                high = double.MaxNative(high, _points[(rows[i] * objectives) + d]);
            }

            (axis, widest) = high - low > widest ? (d, high - low) : (axis, widest);
        }

        return axis;
    }
}
