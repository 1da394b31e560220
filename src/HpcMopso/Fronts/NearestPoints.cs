namespace HpcMopso.Fronts;

/// <summary>How far a point of the set is from a query.</summary>
internal enum Gap
{
    /// <summary>The squared Euclidean distance.</summary>
    Squared,

    /// <summary>The same, over only the objectives in which the point is worse (IGD+).</summary>
    SquaredExcess,

    /// <summary>The most by which the point is worse in any objective (additive epsilon).</summary>
    GreatestExcess,
}

/// <summary>
/// Finds the least gap from a query to a non-empty set, by branch and bound over nested bounding boxes.
/// </summary>
internal sealed class NearestPoints
{
    private const int LeafSize = 8;
    private readonly double[] _points;
    private readonly double[] _lows;
    private readonly double[] _highs;
    private readonly int[] _order;
    private readonly int _m;

    public NearestPoints(double[] points, int objectives)
    {
        _points = points;
        _m = objectives;
        _order = [.. Enumerable.Range(0, points.Length / objectives)];
        int nodes = 4 * ((_order.Length / LeafSize) + 1);
        _lows = new double[nodes * _m];
        _highs = new double[nodes * _m];
        Build(1, _order, new double[_order.Length]);
    }

    public double Least(ReadOnlySpan<double> query, Gap gap) => Search(1, _order, query, gap, double.PositiveInfinity);

    /// <summary>The least gap to any point of a box. Equal infinities are no distance apart.</summary>
    private static double Bound(
        ReadOnlySpan<double> low,
        ReadOnlySpan<double> high,
        ReadOnlySpan<double> query,
        Gap gap
    )
    {
        double total = gap == Gap.GreatestExcess ? double.NegativeInfinity : 0;
        for (int d = 0; d < query.Length; d++)
        {
            double excess = low[d] == query[d] ? 0 : low[d] - query[d];
            double shortfall = gap == Gap.Squared && query[d] > high[d] ? query[d] - high[d] : 0;
            double distance = excess > 0 ? excess : shortfall;
            total = gap == Gap.GreatestExcess ? Math.Max(total, excess) : total + (distance * distance);
        }

        return total;
    }

    private void Build(int node, Span<int> rows, Span<double> keys)
    {
        Span<double> low = _lows.AsSpan(node * _m, _m);
        Span<double> high = _highs.AsSpan(node * _m, _m);
        int axis = 0;
        for (int d = 0; d < _m; d++)
        {
            low[d] = double.PositiveInfinity;
            high[d] = double.NegativeInfinity;
            foreach (int row in rows)
            {
                low[d] = Math.Min(low[d], _points[(row * _m) + d]);
                high[d] = Math.Max(high[d], _points[(row * _m) + d]);
            }

            axis = high[d] - low[d] > high[axis] - low[axis] ? d : axis;
        }

        if (rows.Length > LeafSize)
        {
            for (int i = 0; i < rows.Length; i++)
            {
                keys[i] = _points[(rows[i] * _m) + axis];
            }

            keys[..rows.Length].Sort(rows);
            Build(2 * node, rows[..(rows.Length / 2)], keys);
            Build((2 * node) + 1, rows[(rows.Length / 2)..], keys);
        }
    }

    private double Search(int node, ReadOnlySpan<int> rows, ReadOnlySpan<double> query, Gap gap, double best)
    {
        if (rows.Length <= LeafSize)
        {
            foreach (int row in rows)
            {
                best = Math.Min(best, Bound(_points.AsSpan(row * _m, _m), _points.AsSpan(row * _m, _m), query, gap));
            }

            return best;
        }

        Span<double> bounds = stackalloc double[2];
        for (int side = 0; side < 2; side++)
        {
            bounds[side] = Bound(
                _lows.AsSpan(((2 * node) + side) * _m, _m),
                _highs.AsSpan(((2 * node) + side) * _m, _m),
                query,
                gap
            );
        }

        for (int turn = 0, side = bounds[1] < bounds[0] ? 1 : 0; turn < 2 && bounds[side] < best; turn++, side ^= 1)
        {
            best = Search(
                (2 * node) + side,
                side == 0 ? rows[..(rows.Length / 2)] : rows[(rows.Length / 2)..],
                query,
                gap,
                best
            );
        }

        return best;
    }
}
