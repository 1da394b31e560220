using System.Runtime.InteropServices;
using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Fronts;

/// <summary>Marks the rows that no other row dominates, and of equal rows the first.</summary>
internal static class NonDominatedFilter
{
    public static void Mark(ReadOnlySpan<double> points, int objectives, Span<bool> keep)
    {
        keep.Clear();
        using var heap = new NativeHeap();
        if (objectives <= 3)
        {
            SieveAndSweep(heap, points, objectives, keep);
            return;
        }

        var archive = new LinkedArchive(heap, objectives);
        for (int row = 0; row < keep.Length; row++)
        {
            ReadOnlySpan<double> point = points.Slice(row * objectives, objectives);
            if (!archive.QuicklyCovers(point))
            {
                archive.Add(point, row);
            }
        }

        Span<int> members = Rows<int>.Scratch(heap, archive.Count);
        archive.CopyTo(members, default);
        foreach (int row in members)
        {
            keep[row] = true;
        }
    }

    /// <summary>
    /// The rows, sorted by their first value, then by their second, and so on. It lasts as long as the heap.
    /// </summary>
    public static Span<int> LexicographicOrder(NativeHeap heap, ReadOnlySpan<double> points, int objectives)
    {
        Span<long> keys = Rows<long>.Scratch(heap, points.Length / objectives);
        Span<int> order = Rows<int>.Scratch(heap, keys.Length);
        var sorter = new RadixSort(heap);
        Order(sorter, points, objectives, 0, keys, order, all: true);
        BreakTies(sorter, points, objectives, 1, keys, order);
        return order;
    }

    /// <summary>Sorting is the cost, so rows that a sample's best points dominate are dropped first.</summary>
    private static void SieveAndSweep(NativeHeap heap, ReadOnlySpan<double> points, int objectives, Span<bool> keep)
    {
        if (SampleSieve.For(heap, points, objectives) is not { } sieve)
        {
            Sweep(heap, points, objectives, keep);
            return;
        }

        ReadOnlySpan<int> rows = sieve.Survivors(points);
        Span<double> left = Rows<double>.Scratch(heap, rows.Length * objectives);
        for (int i = 0; i < rows.Length; i++)
        {
            ShortRow.Copy(points.Slice(rows[i] * objectives, objectives), left[(i * objectives)..]);
        }

        bool[] kept = new bool[rows.Length];
        Sweep(heap, left, objectives, kept);
        for (int i = 0; i < rows.Length; i++)
        {
            keep[rows[i]] = kept[i];
        }
    }

    /// <summary>With two objectives the staircase is one step: the least second value so far.</summary>
    private static void SweepPlane(NativeHeap heap, ReadOnlySpan<double> points, Span<bool> keep)
    {
        Span<int> order = LexicographicOrder(heap, points, 2);
        double least = double.PositiveInfinity;
        for (int i = 0; i < order.Length; i++)
        {
            double value = points[(2 * order[i]) + 1];
            keep[order[i]] = value < least || i == 0;
            least = double.MinNative(least, value);
        }
    }

    /// <summary>
    /// Kung, Luccio and Preparata's sweep, O(n log n). In lexicographic order a row can only be dominated by an earlier
    /// one, so it is enough to keep the staircase that the earlier rows form in the last two objectives.
    /// </summary>
    private static void Sweep(NativeHeap heap, ReadOnlySpan<double> points, int objectives, Span<bool> keep)
    {
        if (objectives == 2)
        {
            SweepPlane(heap, points, keep);
            return;
        }

        int count = keep.Length;
        int middle = Math.Max(0, objectives - 2);
        Span<long> keys = Rows<long>.Scratch(heap, count);
        Span<int> order = Rows<int>.Scratch(heap, count);
        Span<int> ranks = Rows<int>.Scratch(heap, count);
        Span<double> heights = Rows<double>.Scratch(heap, count);
        var sorter = new RadixSort(heap);

        Order(sorter, points, objectives, middle, keys, order, all: true);
        for (int i = 0, rank = 0; i < count; i++)
        {
            rank += i > 0 && keys[i] != keys[i - 1] ? 1 : 0;
            ranks[order[i]] = rank;
        }

        if (middle > 0)
        {
            Order(sorter, points, objectives, 0, keys, order, all: true);
        }

        BreakTies(sorter, points, objectives, 1, keys, order);

        // Gathered in a pass of their own, where the cache misses overlap.
        Span<int> steps = MemoryMarshal.Cast<long, int>(keys)[..count];
        Span<double> last = Rows<double>.Scratch(heap, count);
        for (int i = 0; i < count; i++)
        {
            steps[i] = ranks[order[i]];
            last[i] = points[(order[i] * objectives) + objectives - 1];
        }

        var staircase = new RankSet(count + 1);
        for (int i = 0; i < count; i++)
        {
            int step = steps[i];
            int before = staircase.Before(step + 1);
            if (before < 0 || heights[before] > last[i])
            {
                for (
                    int after = staircase.After(step);
                    after >= 0 && heights[after] >= last[i];
                    after = staircase.After(after)
                )
                {
                    staircase.Remove(after);
                }

                staircase.Add(step);
                heights[step] = last[i];
                keep[order[i]] = true;
            }
        }
    }

    private static void Order(
        RadixSort sorter,
        ReadOnlySpan<double> points,
        int objectives,
        int column,
        Span<long> keys,
        Span<int> order,
        bool all
    )
    {
        for (int i = 0; i < keys.Length; i++)
        {
            order[i] = all ? i : order[i];
            keys[i] = RadixSort.Key(points[(order[i] * objectives) + column]);
        }

        sorter.Sort(keys, order);
    }

    private static void BreakTies(
        RadixSort sorter,
        ReadOnlySpan<double> points,
        int objectives,
        int column,
        Span<long> keys,
        Span<int> order
    )
    {
        for (int start = 0, end = 1; column < objectives && start < keys.Length; start = end++)
        {
            while (end < keys.Length && keys[end] == keys[start])
            {
                end++;
            }

            if (end - start > 1)
            {
                Order(sorter, points, objectives, column, keys[start..end], order[start..end], all: false);
                BreakTies(sorter, points, objectives, column + 1, keys[start..end], order[start..end]);
            }
        }
    }
}
