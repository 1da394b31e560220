namespace HpcMopso.Cli;

/// <summary>The runs behind one column of a table.</summary>
internal sealed record Series(string Table, string Label, Trial[] Trials)
{
    public string Problem => Trials[0].Problem;
}

/// <summary>Runs every experiment of the paper, and the sweep of q that it leaves open. Run i of every series has seed first + i.</summary>
internal sealed class Experiments
{
    public const string Guides = "table2", Rescaling = "table3", Boundaries = "table4", Exponents = "exponent";
    private readonly Dictionary<Trial, Measures> _measures = [];

    public Experiments(Preset preset, int runs, ulong firstSeed)
    {
        (Preset, Runs, FirstSeed) = (preset, runs, firstSeed);
        string[] hard = ["dtlz1", "dtlz3"];
        GuideRule[] guides = [GuideRule.Sigma, GuideRule.Rounds, GuideRule.Random, GuideRule.Prob];
        BoundaryRule[] boundaries = [BoundaryRule.Shr, BoundaryRule.Res, BoundaryRule.Exp, BoundaryRule.Trc];
        double[] exponents = [0, 0.5, 1, 2, 4];
        Series Seeded(string table, string label, Trial trial) => new(table, label, [.. Enumerable.Range(0, runs).Select(i => trial with { Seed = firstSeed + (ulong)i })]);

        // As in the paper, rescaled runs start from other seeds, and the i-th multiplies one objective, in turn, by i + 1.
        Series Rescaled(Series plain) => new(Rescaling, $"{plain.Label} rescaled", [.. plain.Trials.Select((trial, i) => trial with { Seed = trial.Seed + (ulong)runs, Rescaling = (i % 3, i + 2) })]);
        All =
        [
            .. hard.SelectMany(problem => guides.Select(guide => Seeded(Guides, Label(guide), new Trial(problem, guide)))),
            .. new[] { GuideRule.Prob, GuideRule.Sigma }.Select(guide => Seeded(Rescaling, Label(guide), new Trial("dtlz2", guide, Generations: 45))).SelectMany(plain => new[] { plain, Rescaled(plain) }),
            .. hard.SelectMany(problem => boundaries.Select(boundary => Seeded(Boundaries, Label(boundary), new Trial(problem, Boundary: boundary)))),
            .. hard.SelectMany(problem => exponents.Select(q => Seeded(Exponents, $"q = {q}", q == 0 ? new Trial(problem, GuideRule.Random) : new Trial(problem, Exponent: q)))),
        ];
    }

    public Preset Preset { get; }

    public int Runs { get; }

    public ulong FirstSeed { get; }

    public Series[] All { get; }

    public Measures this[Trial trial] => _measures[trial];

    public static string Label<T>(T rule)
        where T : struct, Enum => rule is GuideRule.Sigma ? "MT" : Names.Of(rule).ToUpperInvariant();

    public void Run(bool quiet)
    {
        Trial[] trials = [.. All.SelectMany(series => series.Trials).Distinct()];
        ProgressDisplay.Show(0, trials.Length, quiet, display => Parallel.ForEach(trials, new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount }, trial =>
        {
            Measures measures = trial.Run(Preset).Measure();
            lock (_measures)
            {
                _measures[trial] = measures;
                display.Update(_measures.Count, 0, _ => "runs");
            }
        }));
    }

    /// <summary>
    /// The share of all pairs in which V(PROB, RANDOM) exceeds V(RANDOM, PROB), with ties as halves. The two differ by exactly
    /// the difference of the fronts' hypervolumes, so those are compared.
    /// </summary>
    public double ProbBeatsRandom(string problem)
    {
        double[] Volumes(string label) => [.. All.First(s => s.Table == Guides && s.Problem == problem && s.Label == label).Trials.Select(trial => this[trial].VolumeDoubledBox)];
        double[] random = Volumes("RANDOM");
        return Volumes("PROB").Average(prob => random.Average(other => prob > other ? 1 : prob == other ? 0.5 : 0));
    }
}
