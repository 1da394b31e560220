using HpcMopso.Simd;

namespace HpcMopso.Fronts;

/// <summary>
/// The volume of a union of boxes that all have one corner at the origin. Up to three dimensions it is a sweep over a
/// staircase, O(n log n) (Beume, Fonseca, López-Ibáñez, Paquete and Vahrenhold, 2009). Above that it is WFG with
/// slicing (While, Bradstreet and Barone, 2012), which ends in that sweep.
/// </summary>
internal sealed class ExactVolume(int capacity, int dimensions, long workLimit)
{
    private readonly RankSet _staircase = new(capacity);
    private readonly double[] _keys = new double[capacity];
    private readonly double[] _widths = new double[capacity];
    private readonly double[] _heights = new double[capacity];
    private readonly int[] _ranks = new int[capacity];

    // For each number of dimensions: the order of the boxes, the slice so far, and that slice cut down to one box.
    private readonly int[][] _orders = [.. Enumerable.Repeat<int[]>([], dimensions + 1)];
    private readonly double[][] _slices = [.. Enumerable.Repeat<double[]>([], dimensions + 1)];
    private readonly double[][] _cuts = [.. Enumerable.Repeat<double[]>([], dimensions + 1)];
    private long _work;

    public double Of(ReadOnlySpan<double> boxes, int m)
    {
        return (boxes.Length / m) switch
        {
            0 => 0,
            1 => Product(boxes),
            2 => Product(boxes[..m]) + Product(boxes[m..]) - Overlap(boxes[..m], boxes[m..]),
            _ => m <= 3 ? Sweep(boxes, m) : Slice(boxes, m),
        };
    }

    private static double Product(ReadOnlySpan<double> box) => Overlap(box, box);

    private static double Overlap(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double volume = 1;
        for (int d = 0; d < a.Length; d++)
        {
            volume *= double.MinNative(a[d], b[d]);
        }

        return volume;
    }

    private static Span<T> Room<T>(ref T[] buffer, int length)
    {
        if (buffer.Length < length)
        {
            buffer = new T[Math.Max(length, 2 * buffer.Length)];
        }

        return buffer.AsSpan(0, length);
    }

    /// <summary>The boxes from largest to smallest in one dimension.</summary>
    private Span<int> Descending(ReadOnlySpan<double> boxes, int m, int d)
    {
        Span<int> order = Room(ref _orders[m], boxes.Length / m);
        for (int i = 0; i < order.Length; i++)
        {
            order[i] = i;
            _keys[i] = -boxes[(i * m) + d];
        }

        _keys.AsSpan(0, order.Length).Sort(order);
        return order;
    }

    /// <summary>Each box adds its height times the part of its base that no taller box covers.</summary>
    private double Sweep(ReadOnlySpan<double> boxes, int m)
    {
        Span<int> order = Descending(boxes, m, 0);
        for (int rank = 0; rank < order.Length; rank++)
        {
            _ranks[order[rank]] = rank;
            _widths[rank] = -_keys[rank];
            _heights[rank] = m > 1 ? boxes[(order[rank] * m) + 1] : 1;
        }

        double volume = 0;
        foreach (int box in m == 3 ? Descending(boxes, m, 2) : order)
        {
            volume += AddStep(_ranks[box]) * (m == 3 ? boxes[(box * m) + 2] : 1);
        }

        _staircase.Clear();
        _work += 20 * order.Length;
        return volume;
    }

    /// <summary>Along the staircase widths fall and heights rise. Returns the area gained.</summary>
    private double AddStep(int rank)
    {
        int wider = _staircase.Before(rank);
        double floor = wider >= 0 ? _heights[wider] : 0;
        double top = _heights[rank];
        double edge = _widths[rank];
        double area = 0;
        if (floor >= top)
        {
            return 0;
        }

        int next = _staircase.After(rank);
        for (; next >= 0 && _heights[next] <= top; next = _staircase.After(next))
        {
            area += (edge - _widths[next]) * (top - floor);
            edge = _widths[next];
            floor = _heights[next];
            _staircase.Remove(next);
        }

        _staircase.Add(rank);
        return area + ((edge - (next >= 0 ? _widths[next] : 0)) * (top - floor));
    }

    private double Slice(ReadOnlySpan<double> boxes, int m)
    {
        int k = m - 1;
        int sliceLength = 0;
        Span<double> slice = Room(ref _slices[m], boxes.Length);
        Span<double> cut = Room(ref _cuts[m], boxes.Length);
        double volume = 0;
        foreach (int index in Descending(boxes, m, k))
        {
            ReadOnlySpan<double> box = boxes.Slice(index * m, k);
            int cutLength = 0;
            for (int start = sliceLength - k; start >= 0; start -= k)
            {
                for (int d = 0; d < k; d++)
                {
                    cut[cutLength + d] = double.MinNative(box[d], slice[start + d]);
                }

                cutLength = Keep(cut, cutLength, k);
            }

            volume += boxes[(index * m) + k] * (Product(box) - Of(cut[..cutLength], k));
            box.CopyTo(slice[sliceLength..]);
            sliceLength = Keep(slice, sliceLength, k);
            if (_work > workLimit)
            {
                throw new TimeoutException(
                    $"the exact hypervolume of {capacity} points in {dimensions} objectives needs more work than "
                        + "is allowed; estimate it, or lift the limit"
                );
            }
        }

        return volume;
    }

    /// <summary>
    /// Admits the box that lies just past the end of a set, unless one there holds it, and drops those it holds.
    /// Returns the new length.
    /// </summary>
    private int Keep(Span<double> set, int length, int k)
    {
        Span<double> box = set.Slice(length, k);
        for (int start = 0; start < length; start += k)
        {
            if (Dominance.Weakly(box, set.Slice(start, k)))
            {
                // A box that holds one candidate tends to hold the next, so it moves up.
                for (int d = 0; start > 0 && d < k; d++)
                {
                    (set[start + d], set[start - k + d]) = (set[start - k + d], set[start + d]);
                }

                _work += start + k;
                return length;
            }
        }

        _work += 2 * length;
        int kept = 0;
        for (int start = 0; start <= length; start += k)
        {
            if (start == length || !Dominance.Weakly(set.Slice(start, k), box))
            {
                for (int d = 0; kept != start && d < k; d++)
                {
                    set[kept + d] = set[start + d];
                }

                kept += k;
            }
        }

        return kept;
    }
}
