namespace HpcMopso.Studies.Paper;

/// <summary>One run of the paper's experiments, with 100 particles and three objectives.</summary>
internal sealed record Trial(
    string Problem,
    GuideRule Guide = GuideRule.Prob,
    BoundaryRule Boundary = BoundaryRule.Shr,
    double Exponent = 1,
    int Generations = 600
)
{
    public const int SwarmSize = 100;

    public ulong Seed { get; init; }

    /// <summary>One objective is multiplied by this during the search, and scaled back for measuring.</summary>
    public (int Objective, double Factor) Rescaling { get; init; } = (0, 1);

    /// <param name="preset">The reading of the paper.</param>
    /// <param name="watch">Sees each generation's points.</param>
    public Outcome Run(Preset preset, Action<ReadOnlySpan<double>>? watch = null)
    {
        var problem = TestProblem.Create(Problem);
        using var optimizer = new Optimizer(
            problem.Problem,
            new Settings
            {
                Preset = preset,
                Seed = Seed,
                SwarmSize = SwarmSize,
                Evaluations = SwarmSize * Generations,
                Guide = Guide,
                GuideExponent = Exponent,
                Boundary = Boundary,
            }
        );
        optimizer.Run(batch =>
        {
            watch?.Invoke(batch.X);
            problem.Evaluate(batch.X, batch.F);
            for (int cell = Rescaling.Objective; cell < batch.F.Length; cell += 3)
            {
                batch.F[cell] *= Rescaling.Factor;
            }
        });
        Result result = optimizer.GetResult();
        double[] front = new double[result.F.Length];
        problem.Evaluate(result.X, front);
        return new Outcome(front, problem.TrueFront!, result.Milestones);
    }
}

/// <summary>A finished trial's front, in the problem's own units.</summary>
internal sealed record Outcome(double[] Front, TrueFront Truth, IReadOnlyList<Milestone> Milestones)
{
    public PointSet Points => new(Front, 3);

    public Measures Measure()
    {
        PointSet points = Points;
        return new(
            points.TrueGenerationalDistance(Truth, GdForm.VanVeldhuizen),
            points.TrueGenerationalDistance(Truth),
            points.TrueVolumeShare(Truth, 2),
            points.TrueVolumeShare(Truth, 1),
            points.Count
        );
    }
}

/// <summary>The paper's two measures, each in both readings.</summary>
internal sealed record Measures(
    double GdVanVeldhuizen,
    double GdRms,
    double VolumeDoubledBox,
    double VolumeStatedBox,
    int Members
);
