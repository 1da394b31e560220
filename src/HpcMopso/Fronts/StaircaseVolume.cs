using HpcMopso.Memory;

namespace HpcMopso.Fronts;

/// <summary>
/// The volume of a union of boxes with one corner at the origin, in up to three dimensions. It is a sweep over a
/// staircase, O(n log n) (Beume, Fonseca, López-Ibáñez, Paquete and Vahrenhold, 2009).
/// </summary>
internal sealed class StaircaseVolume(NativeHeap heap, int capacity)
{
    private readonly BoxOrder _order = new(heap);
    private readonly RankSet _staircase = new(capacity);
    private readonly Rows<int> _ranks = new(heap);

    // By rank, from the widest box.
    private readonly Rows<double> _widths = new(heap);
    private readonly Rows<double> _heights = new(heap);

    public double Of(ReadOnlySpan<double> boxes, int m) => m == 3 ? Volume(boxes) : Area(boxes, m);

    /// <summary>The volume of the first boxes, for each of some ascending counts. One sort serves them all.</summary>
    public double[] Growth(ReadOnlySpan<double> boxes, int m, int[] counts)
    {
        double[] volumes = new double[counts.Length];
        if (m < 3)
        {
            for (int i = 0; i < counts.Length; i++)
            {
                volumes[i] = Area(boxes[..(counts[i] * m)], m);
            }

            return volumes;
        }

        Rank(boxes);
        var steps = new (int Box, int Rank, double Depth)[_ranks.Count];
        int left = 0;
        foreach (int box in _order.Descending(boxes, m, 2))
        {
            steps[left++] = (box, _ranks[box], boxes[(box * m) + 2]);
        }

        for (int i = counts.Length - 1; i >= 0; i--)
        {
            left = KeepFirst(steps.AsSpan(0, left), counts[i]);
            foreach ((_, int rank, double depth) in steps.AsSpan(0, left))
            {
                volumes[i] += AddStep(rank) * depth;
            }

            _staircase.Clear();
        }

        return volumes;
    }

    /// <summary>
    /// Moves the steps of the first boxes to the start, in their order, and returns how many they are.
    /// </summary>
    private static int KeepFirst(Span<(int Box, int Rank, double Depth)> steps, int count)
    {
        int kept = 0;
        foreach ((int Box, int Rank, double Depth) step in steps)
        {
            steps[kept] = step;
            kept += step.Box < count ? 1 : 0;
        }

        return kept;
    }

    /// <summary>From the widest, each box adds its width times what it rises above the rest.</summary>
    private double Area(ReadOnlySpan<double> boxes, int m)
    {
        double area = 0;
        double floor = 0;
        foreach (int box in _order.Descending(boxes, m, 0))
        {
            double top = double.MaxNative(floor, m > 1 ? boxes[(box * m) + 1] : 1);
            area += boxes[box * m] * (top - floor);
            floor = top;
        }

        return area;
    }

    /// <summary>From the deepest, each box adds its depth times the part of its face that none deeper covers.</summary>
    private double Volume(ReadOnlySpan<double> boxes)
    {
        Rank(boxes);
        double volume = 0;
        foreach (int box in _order.Descending(boxes, 3, 2))
        {
            volume += AddStep(_ranks[box]) * boxes[(box * 3) + 2];
        }

        _staircase.Clear();
        return volume;
    }

    private void Rank(ReadOnlySpan<double> boxes)
    {
        ReadOnlySpan<int> order = _order.Descending(boxes, 3, 0);
        _ranks.Resize(order.Length);
        _widths.Resize(order.Length);
        _heights.Resize(order.Length);
        for (int rank = 0; rank < order.Length; rank++)
        {
            _ranks[order[rank]] = rank;
            _widths[rank] = boxes[order[rank] * 3];
            _heights[rank] = boxes[(order[rank] * 3) + 1];
        }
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
}
