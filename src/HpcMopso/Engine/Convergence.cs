using HpcMopso.Archives;
using HpcMopso.Engine.Ledger;
using HpcMopso.Fronts;
using HpcMopso.Problems;
using HpcMopso.Simd;

namespace HpcMopso;

/// <summary>
/// How a run's front has grown: the hypervolume of the front as it was at each time, as a share of the present one's.
/// Rows that came with their results count from the start. Above three objectives the shares are estimates.
/// </summary>
public sealed class Convergence
{
    /// <summary>Without a stall limit, one part in this many of the evaluations is recent.</summary>
    private const int Parts = 5;

    // From the first gain on, more evaluations are likely to pay; below the second they are not.
    private const double GoodGain = 0.01;
    private const double PoorGain = 0.001;
    private const int LeastRecent = 10;

    /// <summary>A range ends within this many times the way to the front's third quartile.</summary>
    private const double Fence = 2;
    private const double ScaledReference = 1.1;
    private const int Samples = 20_000;

    private readonly Arrivals _arrivals;
    private readonly Senses _senses;
    private readonly long _evaluations;
    private readonly Lazy<(double[] Best, double[] Worst)> _ranges;
    private readonly Lazy<double> _recentGain;

    /// <param name="arrivals">They must not change, and must include the front.</param>
    /// <param name="front">Gives the members' minimised objectives, row-major.</param>
    /// <param name="senses">The objectives' directions.</param>
    /// <param name="evaluations">How many there are now.</param>
    /// <param name="recent">The stall limit, if there is one.</param>
    internal Convergence(Arrivals arrivals, Func<double[]> front, Senses senses, long evaluations, long? recent)
    {
        (_arrivals, _senses, _evaluations) = (arrivals, senses, evaluations);
        RecentEvaluations = Math.Min(evaluations, recent ?? ((evaluations + Parts - 1) / Parts));
        _ranges = new(() => RangesOf(front()));
        _recentGain = new(() => 1 - Shares([evaluations - RecentEvaluations])[0]);
    }

    /// <summary>The stall limit, or without one a fifth of the evaluations.</summary>
    public long RecentEvaluations { get; }

    /// <summary>
    /// The share of the front's hypervolume that the recent evaluations have added. NaN if there are none, or if the
    /// run has not recorded its earlier fronts.
    /// </summary>
    public double RecentGain => RecentEvaluations > 0 ? _recentGain.Value : double.NaN;

    /// <summary>The corner up to which volumes are measured, with the user's signs. No outlier sets it.</summary>
    public double[] Reference =>
        _senses.Flipped([
            .. _ranges.Value.Best.Zip(_ranges.Value.Worst, (b, w) => w + ((ScaledReference - 1) * (w - b))),
        ]);

    /// <summary>Whether more evaluations are likely to pay, as a sentence.</summary>
    public string Outlook
    {
        get
        {
            if (double.IsNaN(RecentGain) || RecentEvaluations < LeastRecent)
            {
                return "Too few evaluations are recorded to tell whether more would pay.";
            }

            string gain = RecentGain switch
            {
                0 => "nothing to",
                < 1e-4 => "under 0.01% of",
                _ => $"{100 * RecentGain:0.##}% of",
            };
            string verdict = RecentGain switch
            {
                >= GoodGain => "are likely to pay",
                >= PoorGain => "are likely to add only a little",
                _ => "are unlikely to pay",
            };
            return $"The last {RecentEvaluations} of {_evaluations} evaluations added {gain} the front's hypervolume, "
                + $"so more {verdict}.";
        }
    }

    internal bool IsWhole => _arrivals.WholeFrom == 0;

    /// <summary>
    /// The share after each of some ascending numbers of evaluations. It is NaN where the run has not recorded it.
    /// </summary>
    public double[] Shares(IReadOnlyList<long> evaluations)
    {
        if (!evaluations.SequenceEqual(evaluations.Order()))
        {
            throw Check.Error($"the numbers of evaluations must ascend");
        }

        double[] volumes = Volumes([.. evaluations, _evaluations], _ranges.Value.Best, _ranges.Value.Worst);
        return Array.ConvertAll(volumes[..^1], volume => Math.Min(1, volume / volumes[^1]));
    }

    /// <summary>The hypervolume of minimised, row-major values, on the scale of <see cref="Volumes"/>.</summary>
    internal static double VolumeOf(double[] front, double[] best, double[] worst)
    {
        var arrivals = new Arrivals(best.Length);
        front.Chunk(best.Length).ToList().ForEach(row => arrivals.Add(-1, row));
        return new Convergence(arrivals, () => front, new Senses(best.Length, []), 0, null).Volumes([0], best, worst)[
            0
        ];
    }

    /// <summary>
    /// The hypervolume after each of some ascending numbers of evaluations, the last of which must be all. Each
    /// minimised objective is scaled by a range, which several runs may share.
    /// </summary>
    internal double[] Volumes(long[] evaluations, double[] best, double[] worst)
    {
        long[] times = Array.ConvertAll(evaluations, time => Math.Min(time, _evaluations));
        List<double>[] periods = ScaledByPeriod(times, best, worst);
        int m = _arrivals.Objectives;
        int count = 0;
        int[] counts = Array.ConvertAll(periods, period => count += period.Count / m);
        var scaled = new List<double>(count * m);
        Array.ForEach(periods, scaled.AddRange);
        double[] reference = [.. Enumerable.Repeat(ScaledReference, m)];
        double[] volumes = new PointSet([.. scaled], m).HypervolumeGrowth(reference, counts, Samples);
        return [.. evaluations.Zip(volumes, (time, volume) => time < _arrivals.WholeFrom ? double.NaN : volume)];
    }

    /// <summary>From all the records of a result that has a front.</summary>
    internal static Convergence Of(Result result, IEnumerable<Evaluation> records)
    {
        Senses senses = result.Convergence!._senses;
        var arrivals = new Arrivals(senses.Count);
        bool IsFeasible(Evaluation past) => past.Failure == null && result.Problem.FirstBroken(past.G) == null;
        foreach (Evaluation past in records.Where(IsFeasible))
        {
            arrivals.Add(past.Id, senses.Flipped(past.F));
        }

        long? recent = result.Settings.StallEvaluations;
        return new Convergence(arrivals, () => senses.Flipped(result.F), senses, result.Evaluations, recent);
    }

    /// <summary>With the front among them. Null if there are none.</summary>
    internal static Convergence? Of(Arrivals arrivals, Senses senses, long evaluations, long? recent)
    {
        double[] Front()
        {
            var all = new List<double>();
            foreach (ArraySegment<double> row in arrivals.Rows)
            {
                all.AddRange(row.AsSpan(1));
            }

            bool[] keep = new PointSet([.. all], arrivals.Objectives).NonDominated();
            return [.. all.Where((_, cell) => keep[cell / arrivals.Objectives])];
        }

        return arrivals.Rows.Any() ? new Convergence(arrivals, Front, senses, evaluations, recent) : null;
    }

    /// <summary>For each time, the arrivals since the time before, but for those beyond the reference.</summary>
    private List<double>[] ScaledByPeriod(long[] times, double[] best, double[] worst)
    {
        List<double>[] periods = Array.ConvertAll(times, _ => new List<double>());
        double[] scaled = new double[best.Length];
        foreach (ArraySegment<double> row in _arrivals.Rows)
        {
            for (int d = 0; d < scaled.Length; d++)
            {
                scaled[d] = Math.Max(0, OrdinaryRange.Scaled(row[1 + d], best[d], worst[d]));
            }

            double time = Math.Clamp(row[0] + 1, 0, _evaluations);
            int period = 0;
            while (times[period] < time)
            {
                period++;
            }

            periods[period]
                .AddRange(Values.Within(scaled, 0, ScaledReference) ? scaled : default(ReadOnlySpan<double>));
        }

        return periods;
    }

    private (double[] Best, double[] Worst) RangesOf(double[] front)
    {
        int m = _arrivals.Objectives;
        (double[] best, double[] worst) = OrdinaryRange.Of(front, m);
        for (int d = 0; d < m; d++)
        {
            double[] values = new double[front.Length / m];
            for (int row = 0; row < values.Length; row++)
            {
                values[row] = front[(row * m) + d];
            }

            Array.Sort(values);
            double quartile = values[values.Length * 3 / 4];
            worst[d] = quartile > best[d] ? Math.Min(worst[d], best[d] + (Fence * (quartile - best[d]))) : worst[d];
            worst[d] = worst[d] > best[d] ? worst[d] : FirstAbove(best[d], d);
        }

        return (best, worst);
    }

    /// <summary>Where the front has no extent, the way that it has come serves as a range.</summary>
    private double FirstAbove(double best, int objective)
    {
        IEnumerable<double> values = _arrivals.Rows.Select(row => row[1 + objective]);
        double[] first = [.. values.Where(value => value > best && double.IsFinite(value)).Take(3).Order()];
        return first.Length == 0 ? best : first[(first.Length - 1) / 2];
    }
}
