namespace HpcMopso.Tests;

public class OptimizerTests
{
    // Each keeps distinct values distinct.
    private static readonly Func<double, double>[] s_increasing =
    [
        f => f < 0.5 ? f / 1024 : Math.ScaleB(f, 40),
        f => Math.ScaleB(f, 900),
        f => Math.ScaleB(f, -200),
        f => Math.ScaleB(f, 3 * Math.Clamp(Math.ILogB(f), -60, 60)),
    ];

    public static TheoryData<Preset> Presets => [.. Enum.GetValues<Preset>()];

    [Property(MaxTest = 30)]
    public void An_increasing_transform_of_any_objective_changes_no_evaluated_point(int seed)
    {
        var random = new Random(seed);
        T Any<T>(params T[] items) => items[random.Next(items.Length)];
        var problem = TestProblem.Create(Any("dtlz1", "dtlz2", "dtlz7", "zdt1"));
        var settings = new Settings
        {
            Preset = Any(Preset.Default, Preset.Default, Preset.Paper, Preset.PaperLiteral),
            Guide = Any(GuideRule.Prob, GuideRule.Random, GuideRule.Rounds),
            Boundary = Any(Enum.GetValues<BoundaryRule>()),
            Seed = (ulong)random.Next(),
            Evaluations = 4000,
        };
        Func<double, double>[] transforms = [.. problem.Problem.Objectives.Select(_ => Any(s_increasing))];
        double[] Plain(double[] x)
        {
            double[] f = new double[transforms.Length];
            problem.Evaluate(x, f);
            return f;
        }

        (Result expected, List<double[]> points) = Runs.Solve(problem.Problem, settings, Plain);
        (Result actual, List<double[]> same) = Runs.Solve(problem.Problem, settings, x =>
            [.. Plain(x).Select((f, d) => transforms[d](f))]
        );
        Assert.True(points.SelectMany(x => x).SequenceEqual(same.SelectMany(x => x)));
        Assert.Equal(expected.Ids, actual.Ids);
    }

    [Theory]
    [MemberData(nameof(Presets))]
    public void Transforms_change_nothing_with_constraints_failures_and_mixed_variables(Preset preset)
    {
        var settings = new Settings
        {
            Preset = preset,
            Seed = 3,
            Evaluations = preset == Preset.Surrogate ? 150 : 3000,
        };

        // Models use the values, so only a power of two is sure to change nothing for them.
        Func<double, double> transform = preset == Preset.Surrogate ? f => f / 64 : s_increasing[0];
        List<double[]> bent = Runs.Solve(Runs.Mixed, settings, x =>
            Runs.MixedAt(x) is var v ? [transform(v[0]), v[1] * 1024, v[2]] : []
        ).Log;
        Assert.Equal(Runs.Solve(Runs.Mixed, settings, Runs.MixedAt).Log, bent);
    }

    [Theory]
    [MemberData(nameof(Presets))]
    public void The_result_is_the_brute_force_front_of_all_feasible_evaluations(Preset preset)
    {
        (Result result, List<double[]> log) = Runs.Solve(
            Runs.Mixed,
            new Settings
            {
                Preset = preset,
                Seed = 1,
                Evaluations = 777,
            },
            Runs.MixedAt
        );
        int[] feasible =
        [
            .. Enumerable.Range(0, log.Count).Where(i => Runs.MixedAt(log[i]) is [not double.NaN, _, <= 8]),
        ];
        int[] front =
        [
            .. Oracles
                .NonDominated([.. feasible.Select(i => Runs.MixedAt(log[i])).Select(v => new[] { v[0], -v[1] })])
                .Select(i => feasible[i]),
        ];
        Assert.Equal((777, 777, log.Count(x => x[0] > 1.8)), (log.Count, result.Evaluations, result.Failures));
        Assert.Equal(front.Select(i => (long)i), result.Ids.ToArray());
        Assert.Equal(front.SelectMany(i => log[i]), result.X.ToArray());
        Assert.Equal(front.SelectMany(i => Runs.MixedAt(log[i])[..2]), result.F.ToArray());
    }

    [Property(MaxTest = 12)]
    public void The_order_and_grouping_of_results_change_nothing(int seed, bool paper)
    {
        var settings = new Settings
        {
            Preset = paper ? Preset.Paper : Preset.Default,
            Seed = (ulong)seed,
            Evaluations = 650,
        };
        var random = new Random(seed);
        using var optimizer = new Optimizer(Runs.Mixed, settings);
        var waiting = new List<(long Id, double[] X)>();
        while (optimizer.StopReason == StopReason.Running)
        {
            long[] ids = new long[random.Next(1, 9)];
            double[] x = new double[ids.Length * 5];
            waiting.AddRange(ids.Take(optimizer.Ask(ids, x)).Zip(x.Chunk(5)));
            (long Id, double[] X)[] told = [.. waiting.Where(_ => random.Next(3) == 0).OrderBy(_ => random.Next())];
            optimizer.Tell(
                [.. told.Select(p => p.Id)],
                [.. told.SelectMany(p => Runs.MixedAt(p.X)[..2])],
                [.. told.Select(p => Runs.MixedAt(p.X)[2])]
            );
            waiting.RemoveAll(told.Contains);
            Assert.Equal(optimizer.Progress.Evaluations, optimizer.GetResult().Evaluations);
        }

        Runs.AssertSame(Runs.Solve(Runs.Mixed, settings, Runs.MixedAt).Result, optimizer.GetResult());
    }

    [Theory]
    [InlineData(2, false)]
    [InlineData(8, false)]
    [InlineData(50, true)]
    public void Workers_keep_the_budget_and_in_synchronous_mode_the_front(int workers, bool asynchronous)
    {
        var settings = new Settings
        {
            Seed = 42,
            Evaluations = 501,
            SwarmSize = 20,
            Asynchronous = asynchronous,
        };
        using var optimizer = new Optimizer(Runs.Mixed, settings);
        int calls = 0;
        double[] Slow(double[] x)
        {
            Thread.Sleep(Interlocked.Increment(ref calls) % 7 == 0 ? 1 : 0);
            return Runs.MixedAt(x);
        }

        Assert.Equal(StopReason.Evaluations, optimizer.Run(Runs.Pointwise(Slow), new RunOptions { Workers = workers }));
        Assert.Equal((501, 501), (calls, optimizer.Progress.Evaluations));
        if (!asynchronous)
        {
            Runs.AssertSame(Runs.Solve(Runs.Mixed, settings, Runs.MixedAt).Result, optimizer.GetResult());
        }
    }

    [Theory]
    [MemberData(nameof(Presets))]
    public void Asynchronous_mode_hands_out_more_points_than_there_are_particles(Preset preset)
    {
        using var optimizer = new Optimizer(
            Runs.Schaffer(),
            new Settings
            {
                Preset = preset,
                Seed = 1,
                SwarmSize = 4,
                Asynchronous = true,
            }
        );
        for (int round = 0; round < 20; round++)
        {
            (long[] ids, double[] x) = (new long[30], new double[30]);
            Assert.Equal(30, optimizer.Ask(ids, x));
            optimizer.Tell(
                [.. ids.Skip(1).Reverse()],
                [.. x.Skip(1).Reverse().SelectMany(value => Runs.SchafferAt([value]))]
            );
        }

        Assert.Equal((580, 20), (optimizer.Progress.Evaluations, optimizer.Progress.Outstanding));
        Assert.InRange(optimizer.GetResult().Count, 10, 580);
    }

    [Theory]
    [InlineData(Preset.Default, GuideRule.Prob)]
    [InlineData(Preset.Paper, GuideRule.Prob)]
    [InlineData(Preset.Paper, GuideRule.Rounds)]
    [InlineData(Preset.Paper, GuideRule.Sigma)]
    public void A_generation_seldom_allocates_on_the_managed_heap(Preset preset, GuideRule guide)
    {
        var problem = TestProblem.Create("dtlz2");
        (long[] ids, double[] x, double[] f) = (new long[20], new double[20 * 12], new double[20 * 3]);
        int AllocatingGenerations()
        {
            using var optimizer = new Optimizer(
                problem.Problem,
                new Settings
                {
                    Preset = preset,
                    Guide = guide,
                    Seed = 1,
                }
            );
            int count = 0;
            for (int step = 0; step < 600; step++)
            {
                long before = GC.GetAllocatedBytesForCurrentThread();
                optimizer.Ask(ids, x);
                problem.Evaluate(x, f);
                optimizer.Tell(ids, f);
                count += step >= 10 && GC.GetAllocatedBytesForCurrentThread() > before ? 1 : 0;
            }

            return count;
        }

        // The first run of a process also pays for the framework's one-time set-up, such as that of its sorts.
        AllocatingGenerations();

        // The default search sets up now and then: a restart, a new size of generation, a level of its filter.
        const int BlocksOfArrivals = 600 * 20 / 1024;
        Assert.InRange(AllocatingGenerations(), 0, BlocksOfArrivals + (preset == Preset.Default ? 30 : 0));
    }

    [Fact]
    public void Paper_literal_ignores_guides_while_the_archive_is_small()
    {
        List<double[]> Points(Preset preset, double c2) =>
            Runs.Solve(
                Runs.Schaffer(),
                new Settings
                {
                    Preset = preset,
                    Seed = 1,
                    Evaluations = 90,
                    SwarmSize = 10,
                    C2 = c2,
                },
                Runs.SchafferAt
            ).Log;
        Assert.Equal(Points(Preset.PaperLiteral, 1), Points(Preset.PaperLiteral, 2));
        Assert.NotEqual(Points(Preset.Paper, 1), Points(Preset.Paper, 2));
    }

    [Fact]
    public void An_exception_keeps_what_finished_and_the_run_can_go_on()
    {
        var settings = new Settings { Seed = 1, Evaluations = 100 };
        using var optimizer = new Optimizer(Runs.Schaffer(), settings);
        int calls = 0;
        BatchFunction function = Runs.Pointwise(x =>
            ++calls == 7 ? throw new TimeoutException("seven") : Runs.SchafferAt(x)
        );
        Assert.Equal(
            "seven",
            Assert.Throws<TimeoutException>(() => optimizer.Run(function, new RunOptions { BatchSize = 1 })).Message
        );
        Assert.Equal((6, StopReason.Error), (optimizer.GetResult().Evaluations, optimizer.GetResult().StopReason));
        optimizer.Run(function);
        Runs.AssertSame(Runs.Solve(Runs.Schaffer(), settings, Runs.SchafferAt).Result, optimizer.GetResult());
    }

    [Fact]
    public void Each_way_to_stop_reports_its_reason()
    {
        StopReason Reason(Settings settings, RunOptions options)
        {
            using var optimizer = new Optimizer(Runs.Schaffer(), settings);
            StopReason reason = optimizer.Run(Runs.Pointwise(_ => [1, 1]), options);
            Assert.Equal(reason, optimizer.GetResult().StopReason);
            return reason;
        }

        Assert.Equal(StopReason.Stalled, Reason(new() { StallEvaluations = 50 }, new()));
        Assert.Equal(StopReason.Time, Reason(new(), new() { TimeLimit = TimeSpan.Zero }));
        Assert.Equal(StopReason.Callback, Reason(new(), new() { Callback = progress => progress.Evaluations < 50 }));
        Assert.Equal(StopReason.Interrupted, Reason(new(), new() { Cancellation = new CancellationToken(true) }));
        Assert.Throws<ArgumentException>(() => Reason(new(), new()));
    }

    [Theory]
    [MemberData(nameof(Presets))]
    public void A_discrete_space_is_covered_once_and_then_used_up(Preset preset)
    {
        var problem = new Problem(
            [Variable.Integer("a", -5, 24), Variable.Integer("b", 1, 20), Variable.Choice("c", "x", "y", "z")],
            [new("f"), new("g")]
        );
        (Result result, List<double[]> log) = Runs.Solve(
            problem,
            new Settings
            {
                Preset = preset,
                Seed = 1,
                Evaluations = 5000,
            },
            x => [x[0] + x[2], x[1] - x[0]]
        );
        Assert.Equal(
            (1800, 1800, StopReason.Exhausted),
            (log.Count, log.DistinctBy(x => string.Join(' ', x)).Count(), result.StopReason)
        );
    }
}
