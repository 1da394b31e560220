using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Paper;

/// <summary>The runs behind one column of a table.</summary>
internal sealed record Series(string Table, string Label, Trial[] Trials)
{
    public string Problem => Trials[0].Problem;
}

/// <summary>
/// Runs every experiment of the paper, and the sweep of q that it leaves open. Run i of every series has seed first +
/// i.
/// </summary>
internal sealed class Experiments
{
    public const string Guides = "table2";
    public const string Rescaling = "table3";
    public const string Boundaries = "table4";
    public const string Exponents = "exponent";
    private readonly Dictionary<Trial, Measures> _measures = [];

    public Experiments(Preset preset, int runs, ulong firstSeed)
    {
        Preset = preset;
        Runs = runs;
        FirstSeed = firstSeed;
        string[] hard = ["dtlz1", "dtlz3"];
        GuideRule[] guides = [GuideRule.Sigma, GuideRule.Rounds, GuideRule.Random, GuideRule.Prob];
        BoundaryRule[] boundaries = [BoundaryRule.Shr, BoundaryRule.Res, BoundaryRule.Exp, BoundaryRule.Trc];
        double[] exponents = [0, 0.5, 1, 2, 4];
        Series Seeded(string table, string label, Trial trial) =>
            new(table, label, [.. Enumerable.Range(0, runs).Select(i => trial with { Seed = firstSeed + (ulong)i })]);

        // As in the paper, rescaled runs start from other seeds, and the i-th multiplies one objective, in turn, by i +
        // 1.
        Trial Rescale(Trial trial, int i) => trial with { Seed = trial.Seed + (ulong)runs, Rescaling = (i % 3, i + 2) };

        var all = new List<Series>();
        all.AddRange(
            from problem in hard
            from guide in guides
            select Seeded(Guides, Label(guide), new Trial(problem, guide))
        );
        foreach (GuideRule guide in new[] { GuideRule.Prob, GuideRule.Sigma })
        {
            Series plain = Seeded(Rescaling, Label(guide), new Trial("dtlz2", guide, Generations: 45));
            all.Add(plain);
            all.Add(new Series(Rescaling, $"{plain.Label} rescaled", [.. plain.Trials.Select(Rescale)]));
        }

        all.AddRange(
            from problem in hard
            from rule in boundaries
            select Seeded(Boundaries, Label(rule), new Trial(problem, Boundary: rule))
        );
        all.AddRange(
            from problem in hard
            from q in exponents
            let trial = q == 0 ? new Trial(problem, GuideRule.Random) : new Trial(problem, Exponent: q)
            select Seeded(Exponents, $"q = {q}", trial)
        );
        All = [.. all];
    }

    public Preset Preset { get; }

    public int Runs { get; }

    public ulong FirstSeed { get; }

    public Series[] All { get; }

    public Measures this[Trial trial] => _measures[trial];

    public static string Label<T>(T rule)
        where T : struct, Enum => rule is GuideRule.Sigma ? "MT" : Names.Of(rule).ToUpperInvariant();

    public Trial[] Trials => [.. All.SelectMany(series => series.Trials).Distinct()];

    /// <summary>Runs every trial. <paramref name="show"/> gets the number done, from one thread at a time.</summary>
    public void Run(Action<int> show)
    {
        var cores = new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount };
        Parallel.ForEach(Trials, cores, trial =>
        {
            Measures measures = trial.Run(Preset).Measure();
            lock (_measures)
            {
                _measures[trial] = measures;
                show(_measures.Count);
            }
        });
    }

    /// <summary>
    /// The share of all pairs in which V(PROB, RANDOM) exceeds V(RANDOM, PROB), with ties as halves. The two differ by
    /// exactly the difference of the fronts' hypervolumes, so those are compared.
    /// </summary>
    public double ProbBeatsRandom(string problem)
    {
        double[] Volumes(string label) =>
            [
                .. All.First(s => s.Table == Guides && s.Problem == problem && s.Label == label)
                    .Trials.Select(trial => this[trial].VolumeDoubledBox),
            ];
        double[] random = Volumes("RANDOM");
        static double Points(double own, double other) => (1 + Math.Sign(own - other)) / 2.0;
        return Volumes("PROB").Average(prob => random.Average(other => Points(prob, other)));
    }
}
