namespace HpcMopso.Tests;

public class LedgerTests
{
    public static TheoryData<Preset, bool, int, int> Cases()
    {
        var cases = new TheoryData<Preset, bool, int, int>();
        for (int seed = 0; seed < 16; seed++)
        {
            cases.Add(seed % 4 == 3 ? Preset.Surrogate : Preset.Default, seed / 4 % 2 == 1, 2 + (seed % 3), seed);
        }

        return cases;
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_front_is_always_a_plain_filter_of_the_records(
        Preset preset,
        bool asynchronous,
        int objectives,
        int seed
    )
    {
        var driver = new LedgerDriver(seed, objectives);
        var optimizer = new Optimizer(driver.Problem, SettingsFor(preset, asynchronous));
        optimizer.KeepHistory();
        for (int step = 1; step <= 300; step++)
        {
            driver.Step(optimizer);
            AssertFront(driver, optimizer.GetResult());
            if (step % 50 == 0)
            {
                using Optimizer old = optimizer;
                optimizer = Checkpoint.FromBytes(Checkpoint.ToBytes(old));
            }
        }

        Result result = optimizer.GetResult();
        IEnumerable<Evaluation> settled = result
            .Given.Concat(result.History!)
            .Where(r => r.State != EvaluationState.Pending);
        Assert.Equal(driver.Told.Keys, settled.Select(record => record.Id).Order());
        optimizer.Dispose();
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_killed_run_has_every_change_and_goes_on_alike(
        Preset preset,
        bool asynchronous,
        int objectives,
        int seed
    )
    {
        using var folder = new ScratchFolder();
        var driver = new LedgerDriver(seed, objectives);
        using Optimizer live = Checkpoint.Open(folder.Checkpoint, driver.Problem, SettingsFor(preset, asynchronous));
        for (int step = 1; step <= 120; step++)
        {
            driver.Step(live);
            if (step % 20 == 0)
            {
                AssertFront(driver, Checkpoint.Read(folder.Checkpoint).Result);
            }
        }

        using Optimizer replayed = Checkpoint.Load(folder.Checkpoint);
        Assert.Empty(replayed.Notices);
        live.ReleaseOutstanding();
        Assert.Equal(NextPoints(live), NextPoints(replayed));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Recovery_and_retraction_keep_added_and_forgotten_records(int seed)
    {
        using var folder = new ScratchFolder();
        var driver = new LedgerDriver(seed, objectives: 2);
        using (Optimizer live = Checkpoint.Open(folder.Checkpoint, driver.Problem, SettingsFor(Preset.Default, false)))
        {
            Enumerable.Range(0, 200).ToList().ForEach(_ => driver.Step(live));
        }

        File.WriteAllText(folder.Checkpoint, "damaged");
        Assert.NotEmpty(Checkpoint.Recover(folder.Checkpoint).SetAside);
        AssertFront(driver, Checkpoint.Read(folder.Checkpoint).Result);
        Assert.True(Checkpoint.Retract(folder.Checkpoint, result => result.Failure != null) > 0);
        File.Delete(folder.Checkpoint);
        AssertFront(driver, Checkpoint.Read(folder.Checkpoint).Result);
    }

    [Fact]
    public void Rows_added_before_the_first_ask_are_a_warm_start()
    {
        StartPoint[] rows =
        [
            .. Enumerable.Range(0, 30).Select(i => new StartPoint([i / 7.0], Runs.SchafferAt([i / 7.0]))),
        ];
        var settings = new Settings
        {
            Seed = 1,
            SwarmSize = 8,
            Evaluations = 100,
        };
        using var warm = new Optimizer(Runs.Schaffer(), settings, rows);
        using var added = new Optimizer(Runs.Schaffer(), settings);
        added.Add(rows);
        warm.Run(Runs.Pointwise(Runs.SchafferAt));
        added.Run(Runs.Pointwise(Runs.SchafferAt));
        Runs.AssertSame(warm.GetResult(), added.GetResult());
    }

    [Fact]
    public void A_run_keeps_no_history_unless_it_is_asked_to_and_then_no_more_than_its_limit()
    {
        using var optimizer = new Optimizer(Runs.Schaffer(), new Settings { Evaluations = 50 });
        optimizer.KeepHistory(most: 60);
        optimizer.Run(Runs.Pointwise(Runs.SchafferAt));
        Assert.Equal(50, optimizer.GetResult().History!.Count);
        optimizer.SetLimits(70);
        optimizer.Run(Runs.Pointwise(Runs.SchafferAt));
        Assert.Null(optimizer.GetResult().History);
        Assert.Contains("has not kept", Assert.Throws<InvalidOperationException>(() => optimizer.Forget(0)).Message);
    }

    [Fact]
    public void A_history_from_before_the_journal_stays_with_the_run()
    {
        using var folder = new ScratchFolder();
        var settings = new Settings { Seed = 1, Evaluations = 30 };
        using (var unrecorded = new Optimizer(Runs.Schaffer(), settings))
        {
            unrecorded.KeepHistory();
            unrecorded.Run(Runs.Pointwise(Runs.SchafferAt));
            Checkpoint.Save(unrecorded, folder.Checkpoint);
        }

        foreach (int budget in new[] { 50, 70 })
        {
            using Optimizer recorded = Checkpoint.Open(
                folder.Checkpoint,
                Runs.Schaffer(),
                settings with
                {
                    Evaluations = budget,
                }
            );
            recorded.Run(Runs.Pointwise(Runs.SchafferAt));
            Assert.Equal(
                Enumerable.Range(0, budget),
                Checkpoint.Read(folder.Checkpoint).History!.Select(past => (int)past.Id)
            );
        }
    }

    [Fact]
    public void The_papers_presets_take_no_rows()
    {
        using var optimizer = new Optimizer(Runs.Schaffer(), new Settings { Preset = Preset.Paper });
        Assert.Throws<ArgumentException>(() => optimizer.Add([new StartPoint([1], [1, 1])]));
    }

    private static Settings SettingsFor(Preset preset, bool asynchronous) =>
        new()
        {
            Preset = preset,
            Seed = 1,
            SwarmSize = 5,
            Asynchronous = asynchronous,
        };

    private static double[] NextPoints(Optimizer optimizer)
    {
        var points = new List<double>();
        long[] id = new long[1];
        double[] x = new double[3];
        for (int i = 0; i < 20 && optimizer.Ask(id, x) == 1; i++)
        {
            points.AddRange(x);
            optimizer.Tell(id, [.. optimizer.Problem.Objectives.Select((_, d) => x[d % 3] + d)], [0]);
        }

        return [.. points];
    }

    private static void AssertFront(LedgerDriver driver, Result result)
    {
        static IEnumerable<string> Spelt(IEnumerable<double[]> rows) =>
            rows.Select(row => string.Join(' ', row)).Order();
        Evaluation[] rows = [.. Enumerable.Range(0, result.Count).Select(result.Row)];
        Assert.All(rows, row => Assert.Equal(driver.Means(row.X).Single(), row.F.Concat(row.G)));
        Assert.All(rows, row => Assert.NotNull(driver.Told[row.Id].Outputs));
        Assert.Equal(Spelt(driver.PlainFront()).Distinct(), Spelt(result.Feasible ? rows.Select(row => row.F) : []));
        if (!result.Feasible)
        {
            Assert.Equal(driver.Means().Select(mean => mean[^1]).Order().Take(1), result.G.ToArray());
        }
    }
}
