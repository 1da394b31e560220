namespace HpcMopso.Tests;

/// <summary>
/// Does random things to a run, and keeps a plain list of what it has told it. Designs and outputs are coarse, so that
/// replicates and ties are common.
/// </summary>
internal sealed class LedgerDriver(int seed, int objectives)
{
    private const double Limit = 6;
    private readonly Random _random = new(seed);
    private readonly Dictionary<long, double[]> _asked = [];
    private readonly Dictionary<long, double[]> _pendingRows = [];

    public Problem Problem { get; } =
        new(
            [Variable.Stepped("a", 0, 5, 0.5), Variable.Choice("metal", "cu", "fe", "al"), Variable.Integer("n", 0, 7)],
            Enumerable.Range(0, objectives).Select(d => new Objective($"f{d}", Maximize: d == 1)),
            [new Constraint("g", upper: Limit)]
        );

    /// <summary>Each record's point and outputs; no outputs if it does not count.</summary>
    public SortedDictionary<long, (double[] X, double[]? Outputs)> Told { get; } = [];

    public void Step(Optimizer optimizer)
    {
        Action<Optimizer>[] actions = [Ask, Answer, Answer, Answer, Add, AnswerRow, Forget, run => run.StopWaiting()];
        actions[_random.Next(actions.Length)](optimizer);
    }

    /// <summary>Each design's mean outputs, filtered one against another.</summary>
    public List<double[]> PlainFront()
    {
        double[][] feasible = [.. Means().Where(mean => mean[^1] <= Limit).Select(mean => mean[..^1])];
        double Signed(double[] f, int d) => Problem.Objectives[d].Maximize ? -f[d] : f[d];
        bool Covers(double[] a, double[] b) => Enumerable.Range(0, objectives).All(d => Signed(a, d) <= Signed(b, d));
        return [.. feasible.Where(f => !feasible.Any(other => Covers(other, f) && !Covers(f, other)))];
    }

    /// <summary>The mean objectives, and then the constraint, of each design or of one.</summary>
    public IEnumerable<double[]> Means(double[]? only = null) =>
        from record in Told.OrderBy(record => (record.Key < 0, Math.Abs(record.Key)))
        where record.Value.Outputs != null && (only == null || only.SequenceEqual(record.Value.X))
        group record.Value.Outputs by string.Join(' ', record.Value.X) into design
        select Enumerable.Range(0, objectives + 1).Select(d => Mean([.. design.Select(row => row![d])])).ToArray();

    private static double Mean(double[] values) =>
        values.Distinct().Count() == 1 ? values[0] : values.Sum(value => value / values.Length);

    private void Ask(Optimizer optimizer)
    {
        long[] ids = new long[3];
        double[] x = new double[9];
        int count = optimizer.Ask(ids, x);
        for (int row = 0; row < count; row++)
        {
            _asked[ids[row]] = x[(3 * row)..((3 * row) + 3)];
        }
    }

    private void Answer(Optimizer optimizer) => Answer(optimizer, _asked);

    private void AnswerRow(Optimizer optimizer) => Answer(optimizer, _pendingRows);

    private void Answer(Optimizer optimizer, Dictionary<long, double[]> open)
    {
        if (open.Count == 0)
        {
            return;
        }

        long id = open.Keys.Order().ElementAt(_random.Next(open.Count));
        open.Remove(id, out double[]? x);
        x = _random.Next(16) switch
        {
            0 or 1 => Design(),
            2 => [7, 1, 1],
            _ => x!,
        };
        double[] outputs = Outputs();
        string? failure = _random.Next(6) == 0 ? "no mesh" : null;
        optimizer.Tell(new Evaluation(id, x, outputs[..^1], outputs[^1..], 1, failure));
        Told[id] = (x, failure == null && x[0] <= 5 ? outputs : null);
    }

    private void Add(Optimizer optimizer)
    {
        StartPoint[] rows = [.. Enumerable.Range(0, _random.Next(1, 4)).Select(_ => Row())];
        foreach ((long id, StartPoint row) in optimizer.Add(rows).Zip(rows))
        {
            bool isInside = row.X[0] <= 5;
            if (row is { F: null, Failure: null })
            {
                if (!Told.ContainsKey(id))
                {
                    _pendingRows[id] = row.X;
                }
            }
            else
            {
                _pendingRows.Remove(id);
                Told[id] = (row.X, isInside && row.F != null ? [.. row.F, .. row.G!] : null);
            }
        }
    }

    private StartPoint Row()
    {
        double[] outputs = Outputs();
        return _random.Next(8) switch
        {
            0 => new StartPoint(Design()),
            1 => new StartPoint(Design()) { Failure = "it broke" },
            2 => new StartPoint([7, 0, 0], outputs[..^1], outputs[^1..]) { IsOptional = true },
            _ => new StartPoint(Design(), outputs[..^1], outputs[^1..]),
        };
    }

    /// <summary>Mostly a member, since that is what changes the front.</summary>
    private void Forget(Optimizer optimizer)
    {
        long[] ids = _random.Next(4) == 0 ? [.. Told.Keys] : optimizer.GetResult().Ids.ToArray();
        if (ids.Length > 0)
        {
            long id = ids[_random.Next(ids.Length)];
            optimizer.Forget(id);
            Told[id] = (Told[id].X, null);
        }
    }

    private double[] Design() =>
        Told.Values.Select(record => record.X).Where(x => x[0] <= 5).ToArray() is [_, ..] known && _random.Next(3) == 0
            ? known[_random.Next(known.Length)]
            : [_random.Next(11) * 0.5, _random.Next(3), _random.Next(8)];

    private double[] Outputs() => [.. Enumerable.Range(0, objectives + 1).Select(_ => (double)_random.Next(10))];
}
