using HpcMopso.Simd;

namespace HpcMopso.Tests;

public class NoisyRunTests
{
    private static readonly Problem s_few = new(
        [Variable.Integer("n", 0, 5), Variable.Choice("metal", "cu", "fe")],
        [new("cost"), new("loss")]
    );

    public static TheoryData<string, Preset, bool> Cases { get; } =
        new()
        {
            { "mixed", Preset.Default, false },
            { "mixed", Preset.Default, true },
            { "mixed", Preset.Surrogate, false },
            { "branched", Preset.Default, false },
            { "branched", Preset.Surrogate, true },
            { "few", Preset.Default, false },
            { "few", Preset.Surrogate, false },
        };

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_run_that_is_stopped_stored_and_extended_equals_one_that_was_not(
        string name,
        Preset preset,
        bool asynchronous
    )
    {
        (Problem problem, Func<double[], double[]> truth) = ProblemCalled(name);
        int budget = preset == Preset.Default ? 700 : 45;
        Settings settings = Noisy(preset, budget) with { Asynchronous = asynchronous };
        using var whole = new Optimizer(problem, settings);
        Drive(whole, truth);

        using var folder = new ScratchFolder();
        string path = folder.Checkpoint;
        foreach (int stop in new[] { 7, budget / 3, budget - 9, budget })
        {
            using Optimizer part = Checkpoint.Open(path, problem, settings with { Evaluations = stop });
            Drive(part, truth);
            AssertSame(part.GetResult(), Checkpoint.Read(path).Result);
        }

        AssertSame(whole.GetResult(), Checkpoint.Read(path).Result);
        File.Delete(path);
        using Optimizer replayed = Checkpoint.Load(path, problem);
        AssertSame(whole.GetResult(), replayed.GetResult());
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void Counts_and_origins_agree_with_the_history(string name, Preset preset, bool asynchronous)
    {
        (Problem problem, Func<double[], double[]> truth) = ProblemCalled(name);
        Settings settings = Noisy(preset, preset == Preset.Default ? 1507 : 50) with { Asynchronous = asynchronous };
        using var optimizer = new Optimizer(problem, settings);
        optimizer.KeepHistory();
        Drive(optimizer, truth);
        Result result = optimizer.GetResult();
        Assert.Equal(settings.Evaluations, result.Evaluations);
        ILookup<string, Evaluation> designs = result.History!.ToLookup(record => string.Join(' ', record.X));
        Assert.InRange(designs.Count, 10, result.Evaluations - 2);
        Assert.All(designs, own =>
            Assert.Equal(
                own.Select((_, i) => i == 0 ? Origin.Search : Origin.Repeat),
                own.Select(record => record.Origin)
            )
        );
        for (int row = 0; row < result.Count; row++)
        {
            Evaluation[] own = [.. designs[string.Join(' ', result.Row(row).X)]];
            Assert.Equal((own[0].Id, own.Length), (result.Ids[row], result.Uncertainty!.Repeats[row]));
        }
    }

    [Fact]
    public void A_small_space_is_measured_until_its_true_front_is_clear()
    {
        using var optimizer = new Optimizer(s_few, Noisy(Preset.Default, 3000));
        Drive(optimizer, FewAt);
        Result result = optimizer.GetResult();
        Assert.Equal(
            Enumerable.Range(0, 6).Select(n => $"{n} 0"),
            result.X.ToArray().Chunk(2).Select(x => $"{x[0]} {x[1]}").Order()
        );
        Assert.True(result.Uncertainty!.Repeats.ToArray().Min() > 100);
    }

    [Theory]
    [InlineData(Preset.Default)]
    [InlineData(Preset.Surrogate)]
    public void A_small_space_without_noise_is_still_used_up(Preset preset)
    {
        using var optimizer = new Optimizer(s_few, Noisy(preset, 3000));
        Drive(optimizer, FewAt, noise: 0);
        Result result = optimizer.GetResult();
        Assert.Equal((StopReason.Exhausted, 6), (result.StopReason, result.Count));
        Assert.InRange(result.Evaluations, 13, 70);
    }

    [Fact]
    public void The_only_design_of_a_fixed_space_gets_the_whole_budget()
    {
        Problem problem = new([Variable.Real("x", 2, 2)], [new("a"), new("b")]);
        using var optimizer = new Optimizer(problem, Noisy(Preset.Default, 50));
        Drive(optimizer, Runs.SchafferAt);
        Assert.Equal([50L], optimizer.GetResult().Uncertainty!.Repeats.ToArray());
    }

    [Fact]
    public void Replicates_of_a_given_row_are_exactly_that_row_and_forgotten_ones_count_for_nothing()
    {
        Problem problem = new([Variable.Real("x", 1e-3, 7, log: true)], [new("a"), new("b")]);
        double[][] given =
        [
            [0.3],
            [0.7],
            [1.1],
        ];
        IEnumerable<StartPoint> starts = given.Select(x => new StartPoint(x, [-50, -50]));
        using var optimizer = new Optimizer(problem, Noisy(Preset.Default, 400), starts);
        optimizer.KeepHistory();
        Drive(optimizer, Runs.SchafferAt);
        Result lured = optimizer.GetResult();
        Evaluation[] repeats =
        [
            .. lured.History!.Where(record => given.Any(x => Math.Abs(x[0] - record.X[0]) < 1e-12)),
        ];
        Assert.NotEmpty(repeats);
        Assert.All(repeats, record => Assert.Contains(record.X, given));

        optimizer.Forget(-1, -2, -3);
        Assert.True(optimizer.GetResult().F.ToArray().Min() > -0.5);
        optimizer.SetLimits(600);
        Drive(optimizer, Runs.SchafferAt);
        Assert.Equal(600, optimizer.GetResult().Evaluations);
    }

    [Theory]
    [InlineData(Preset.Default, 900)]
    [InlineData(Preset.Surrogate, 40)]
    public void Units_change_no_point_and_scale_the_errors(Preset preset, int budget)
    {
        Result Solve(double unit)
        {
            using var optimizer = new Optimizer(Runs.Schaffer(), Noisy(preset, budget));
            Drive(optimizer, x => Array.ConvertAll(Runs.SchafferAt(x), f => f * unit), noise: 0.3 * unit);
            return optimizer.GetResult();
        }

        double unit = Math.ScaleB(1, -200);
        (Result usual, Result tiny) = (Solve(1), Solve(unit));
        Assert.Equal(usual.X, tiny.X);
        Assert.Equal(
            usual.Uncertainty!.FError.ToArray(),
            tiny.Uncertainty!.FError.ToArray().Select(error => error / unit)
        );
    }

    [Theory]
    [InlineData(Preset.Default, 1500)]
    [InlineData(Preset.Surrogate, 60)]
    public void Penalties_infinities_and_failures_by_chance_leave_honest_estimates(Preset preset, int budget)
    {
        var random = new RandomStream(5);
        double[] Wild(double[] x) =>
            random.Chance(0.1) ? [double.NaN, 0]
            : x[0] > 6 ? [double.PositiveInfinity, 1e300]
            : x[0] < -6 && random.Chance(0.5) ? [1e12, 1e12]
            : Runs.SchafferAt(x);
        using var optimizer = new Optimizer(Runs.Schaffer(), Noisy(preset, budget));
        Drive(optimizer, Wild);
        Result result = optimizer.GetResult();
        double[] truth = [.. result.X.ToArray().SelectMany(x => Runs.SchafferAt([x]))];
        Assert.InRange(result.Count, 5, budget);
        Assert.All(truth.Zip(result.F.ToArray()), pair => Assert.Equal(pair.First, pair.Second, 0.7));
        Assert.All(result.Uncertainty!.FError.ToArray(), error => Assert.InRange(error, 1e-3, 0.5));
    }

    [Fact]
    public void The_papers_presets_refuse_noise()
    {
        var error = Assert.Throws<ArgumentException>(() => new Optimizer(Runs.Schaffer(), Noisy(Preset.Paper, 10)));
        Assert.Contains("'default' or 'surrogate'", error.Message);
    }

    private static double[] FewAt(double[] x) => [x[0] + (0.3 * x[1]), 5 - x[0] + (0.3 * x[1])];

    private static (Problem, Func<double[], double[]>) ProblemCalled(string name) =>
        name switch
        {
            "mixed" => (Runs.Mixed, Runs.MixedAt),
            "branched" => (Runs.Branched, Runs.BranchedAt),
            _ => (s_few, FewAt),
        };

    private static Settings Noisy(Preset preset, int evaluations) =>
        new()
        {
            Noisy = true,
            Preset = preset,
            Seed = 3,
            Evaluations = evaluations,
        };

    /// <summary>The noise follows from each evaluation's seed.</summary>
    private static void Drive(Optimizer optimizer, Func<double[], double[]> truth, double noise = 0.3)
    {
        long[] id = new long[1];
        double[] x = new double[optimizer.Problem.Variables.Count];
        int m = optimizer.Problem.Objectives.Count;
        while (optimizer.Ask(id, x) == 1)
        {
            var random = new RandomStream((ulong)optimizer.SeedOf(id[0]));
            double[] outputs = Array.ConvertAll(truth(x), value => value + (noise * random.Bell()));
            optimizer.Tell(id, outputs.AsSpan(0, m), outputs.AsSpan(m));
        }
    }

    private static void AssertSame(Result expected, Result actual)
    {
        // A journal's points come back into the cube with other last digits, and so do the estimates.
        Assert.Equal(expected.Ids, actual.Ids);
        Assert.Equal(expected.X, actual.X);
        Assert.Equal(expected.Uncertainty!.Repeats, actual.Uncertainty!.Repeats);
        double[] Numbers(Result result) => [.. result.F, .. result.G, .. result.Uncertainty!.FError];
        Assert.All(Numbers(expected).Zip(Numbers(actual)), pair => Assert.Equal(pair.First, pair.Second, 1e-4));
    }
}
