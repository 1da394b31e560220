using HpcMopso.Simd;

namespace HpcMopso.Problems.Catalogues;

/// <summary>
/// The places of a catalogue's rows, in a k-d tree. Every row has a place of its own, so a place names its row. It is
/// never changed, so threads may share it.
/// </summary>
internal sealed class RowTree
{
    private const int LeafSize = 16;

    /// <summary>A search stops after this many rows. With few axes it is exact long before.</summary>
    private const int MostTried = 512;

    /// <summary>
    /// Places are rounded to so many cells, each of which has room for a million rows this far apart.
    /// </summary>
    private const double Cells = 1 << 24;
    private const double TwinGap = 1.0 / (1L << 46);

    private readonly double[] _places;
    private readonly int[] _order;
    private readonly Node _root;

    /// <param name="axes">For each axis, a place for each row.</param>
    public RowTree(double[][] axes)
    {
        (Axes, Count) = (axes.Length, axes[0].Length);
        _places = new double[Count * Axes];
        for (int cell = 0; cell < _places.Length; cell++)
        {
            _places[cell] = axes[cell % Axes][cell / Axes];
        }

        _order = [.. Enumerable.Range(0, Count)];
        PartTwins();
        _root = Build(0, Count, new double[Count]);
    }

    public int Axes { get; }

    public int Count { get; }

    public ReadOnlySpan<double> this[int row] => _places.AsSpan(row * Axes, Axes);

    /// <summary>The row at a place, or else the nearest that a bounded search finds.</summary>
    public int Near(ReadOnlySpan<double> place, int except = -1)
    {
        var search = new Search
        {
            Except = except,
            Least = double.PositiveInfinity,
            Row = except == 0 ? 1 : 0,
        };
        Visit(_root, place, ref search);
        return search.Row;
    }

    private void Visit(Node node, ReadOnlySpan<double> place, ref Search search)
    {
        if (node.Below == null)
        {
            Try(_order.AsSpan(node.First..node.End), place, ref search);
            return;
        }

        double offset = place[node.Axis] - node.Cut;
        Visit(offset < 0 ? node.Below : node.Above!, place, ref search);
        if (offset * offset < search.Least && search.Tried < MostTried)
        {
            Visit(offset < 0 ? node.Above! : node.Below, place, ref search);
        }
    }

    private void Try(ReadOnlySpan<int> rows, ReadOnlySpan<double> place, ref Search search)
    {
        search.Tried += rows.Length;
        foreach (int row in rows)
        {
            double distance = Values.SquaredDistance(place, this[row]);
            bool isNearer = distance < search.Least || (distance == search.Least && row < search.Row);
            if (isNearer && row != search.Except)
            {
                (search.Least, search.Row) = (distance, row);
            }
        }
    }

    /// <summary>Rows with equal columns are set apart, towards the middle.</summary>
    private void PartTwins()
    {
        var twins = new Dictionary<ulong, int>();
        for (int row = 0; row < Count; row++)
        {
            Span<double> place = _places.AsSpan(row * Axes, Axes);
            ulong key = 1;
            foreach (ref double share in place)
            {
                share = Math.Round(share * Cells) / Cells;
                key = RandomStream.Mix(key + (ulong)(share * Cells) + 1);
            }

            int earlier = twins[key] = twins.GetValueOrDefault(key, -1) + 1;
            place[0] += double.CopySign(earlier * TwinGap, 0.5 - place[0]);
        }
    }

    private Node Build(int first, int end, double[] keys)
    {
        if (end - first <= LeafSize)
        {
            return new Node(first, end);
        }

        int axis = Enumerable.Range(0, Axes).MaxBy(k => Spread(first, end, k));
        for (int i = first; i < end; i++)
        {
            keys[i] = this[_order[i]][axis];
        }

        // Equal keys stay on one side, so that a row's own place leads straight to it.
        Array.Sort(keys, _order, first, end - first);
        ReadOnlySpan<double> sorted = keys.AsSpan(first..end);
        double median = sorted[sorted.Length / 2];
        (int before, int after) = (sorted.IndexOf(median), sorted.LastIndexOf(median) + 1);
        int split = first + (before >= sorted.Length - after ? before : after);
        double cut = keys[split];
        return new Node(first, end, axis, cut, Build(first, split, keys), Build(split, end, keys));
    }

    /// <summary>The variance, times the number of rows.</summary>
    private double Spread(int first, int end, int axis)
    {
        double origin = this[_order[first]][axis];
        (double sum, double squares) = (0, 0);
        foreach (int row in _order.AsSpan(first..end))
        {
            double offset = _places[(row * Axes) + axis] - origin;
            sum += offset;
            squares += offset * offset;
        }

        return squares - (sum * sum / (end - first));
    }

    /// <summary>A stretch of the order. Unless it is a leaf, its rows below the cut and the others.</summary>
    private sealed record Node(
        int First,
        int End,
        int Axis = 0,
        double Cut = 0,
        Node? Below = null,
        Node? Above = null
    );

    private struct Search
    {
        public int Except;
        public int Tried;
        public int Row;
        public double Least;
    }
}
