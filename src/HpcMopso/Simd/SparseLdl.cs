namespace HpcMopso.Simd;

/// <summary>
/// Solves with a sparse symmetric matrix as L·D·Lᵀ, where only the diagonal changes. It does not pivot, which suits
/// quasi-definite matrices (Vanderbei, 1995). Unknowns are eliminated by least degree.
/// </summary>
internal sealed class SparseLdl
{
    private readonly int[] _order;

    // Column k of L, by place in the order: its rows and values from _starts[k], and those of the matrix itself.
    private readonly int[] _starts;
    private readonly int[] _rows;
    private readonly double[] _matrix;
    private readonly double[] _factor;

    // For each pair of entries of a column in turn, the entry of a later column that their product changes.
    private readonly int[] _targets;
    private readonly double[] _pivots;
    private readonly double[] _work;

    private SparseLdl(List<(int Unknown, int[] Neighbours)> steps, IEnumerable<(int A, int B, double Value)> entries)
    {
        _order = [.. steps.Select(step => step.Unknown)];
        int[] places = new int[_order.Length];
        _starts = new int[_order.Length + 1];
        foreach ((int k, (int unknown, int[] neighbours)) in steps.Index())
        {
            places[unknown] = k;
            _starts[k + 1] = _starts[k] + neighbours.Length;
        }

        _rows = [.. steps.SelectMany(step => step.Neighbours.Select(neighbour => places[neighbour]).Order())];
        (_matrix, _factor) = (new double[_rows.Length], new double[_rows.Length]);
        (_pivots, _work) = (new double[_order.Length], new double[_order.Length]);
        foreach ((int a, int b, double value) in entries)
        {
            _matrix[EntryOf(Math.Min(places[a], places[b]), Math.Max(places[a], places[b]))] = value;
        }

        _targets = [.. Enumerable.Range(0, _order.Length).SelectMany(TargetsOf)];
    }

    /// <summary>Null if factoring would take more than so many products.</summary>
    /// <param name="size">The number of unknowns.</param>
    /// <param name="entries">Those off the diagonal, each once.</param>
    /// <param name="mostProducts">The limit.</param>
    public static SparseLdl? Create(int size, IReadOnlyList<(int A, int B, double Value)> entries, long mostProducts)
    {
        HashSet<int>?[] graph = [.. Enumerable.Range(0, size).Select(_ => new HashSet<int>())];
        foreach ((int a, int b, _) in entries)
        {
            graph[a]!.Add(b);
            graph[b]!.Add(a);
        }

        var queue = new PriorityQueue<int, (int Degree, int Unknown)>(graph.Select((own, i) => (i, (own!.Count, i))));
        var steps = new List<(int, int[])>();
        while (queue.TryDequeue(out int unknown, out (int Degree, int) key))
        {
            if (graph[unknown]?.Count != key.Degree)
            {
                continue;
            }

            mostProducts -= (long)key.Degree * (key.Degree + 1) / 2;
            if (mostProducts < 0)
            {
                return null;
            }

            int[] neighbours = [.. graph[unknown]!];
            graph[unknown] = null;
            steps.Add((unknown, neighbours));
            foreach (int neighbour in neighbours)
            {
                HashSet<int> own = graph[neighbour]!;
                own.UnionWith(neighbours);
                own.ExceptWith([neighbour, unknown]);
                queue.Enqueue(neighbour, (own.Count, neighbour));
            }
        }

        return new SparseLdl(steps, entries);
    }

    public void Factor(ReadOnlySpan<double> diagonal)
    {
        Span<double> pivots = _pivots;
        Span<double> factor = _factor;
        _matrix.CopyTo(factor);
        for (int k = 0; k < pivots.Length; k++)
        {
            pivots[k] = diagonal[_order[k]];
        }

        int target = 0;
        for (int k = 0; k < pivots.Length; k++)
        {
            double reciprocal = pivots[k] = 1 / pivots[k];
            for (int entry = _starts[k], end = _starts[k + 1]; entry < end; entry++)
            {
                double scaled = factor[entry] * reciprocal;
                pivots[_rows[entry]] -= scaled * factor[entry];
                for (int later = entry + 1; later < end; later++)
                {
                    factor[_targets[target++]] -= scaled * factor[later];
                }

                factor[entry] = scaled;
            }
        }
    }

    /// <summary>b becomes the matrix's inverse times b.</summary>
    public void Solve(Span<double> b)
    {
        Span<double> x = _work;
        for (int k = 0; k < x.Length; k++)
        {
            x[k] = b[_order[k]];
        }

        for (int k = 0, entry = 0; k < x.Length; k++)
        {
            for (int end = _starts[k + 1]; entry < end; entry++)
            {
                x[_rows[entry]] -= _factor[entry] * x[k];
            }
        }

        for (int k = x.Length - 1; k >= 0; k--)
        {
            double value = x[k] * _pivots[k];
            for (int entry = _starts[k], end = _starts[k + 1]; entry < end; entry++)
            {
                value -= _factor[entry] * x[_rows[entry]];
            }

            b[_order[k]] = x[k] = value;
        }
    }

    private int EntryOf(int column, int row) =>
        Array.BinarySearch(_rows, _starts[column], _starts[column + 1] - _starts[column], row);

    private IEnumerable<int> TargetsOf(int column)
    {
        for (int entry = _starts[column]; entry < _starts[column + 1]; entry++)
        {
            for (int later = entry + 1; later < _starts[column + 1]; later++)
            {
                yield return EntryOf(_rows[entry], _rows[later]);
            }
        }
    }
}
