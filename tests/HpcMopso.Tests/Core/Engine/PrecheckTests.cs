using static HpcMopso.Tests.Runs;

namespace HpcMopso.Tests;

public class PrecheckTests
{
    public static TheoryData<Preset> Presets => [Preset.Default, Preset.Paper, Preset.PaperLiteral];

    [Theory]
    [MemberData(nameof(Presets))]
    public void Rejected_points_cost_nothing_and_lead_to_a_tiny_region(Preset preset)
    {
        int rejected = 0;
        Problem problem = Checked(x =>
        {
            rejected += Outside(x) > 0 ? 1 : 0;
            return Outside(x);
        });
        (Result result, List<double[]> log) = Solve(
            problem,
            new()
            {
                Preset = preset,
                Evaluations = 300,
                Seed = 1,
            },
            Ends
        );
        Assert.Equal((300, 300, 0, rejected), (log.Count, result.Evaluations, result.Failures, result.Rejected));
        Assert.All(log, x => Assert.True(Outside(x) <= 0));
        Assert.InRange(rejected, 1, 30_000);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(double.NaN)]
    public void A_check_that_nothing_passes_ends_the_run(double violation)
    {
        (Result result, List<double[]> log) = Solve(
            Checked(_ => violation),
            new() { Evaluations = 10, Seed = 1 },
            Ends
        );
        Assert.Equal((StopReason.AllRejected, 0, 0), (result.StopReason, log.Count, result.Count));
        Assert.StartsWith("No point passed the precheck", result.Message);
    }

    [Fact]
    public void A_finite_space_is_used_up_through_its_check()
    {
        var problem = new Problem([Variable.Integer("n", 0, 99)], [new("f1"), new("f2")])
        {
            Precheck = (x, violations) => x.ToArray().Select(n => n % 10).ToArray().CopyTo(violations),
        };
        (Result result, List<double[]> log) = Solve(problem, new() { Evaluations = 1000, Seed = 1 }, SchafferAt);
        Assert.Equal((StopReason.Exhausted, 10, 90), (result.StopReason, log.Count, result.Rejected));
    }

    [Fact]
    public void A_check_that_throws_changes_no_point()
    {
        var settings = new Settings { Evaluations = 200, Seed = 1 };
        int calls = 0;
        using var optimizer = new Optimizer(
            Checked(x => ++calls is 5 or 150 ? throw new TimeoutException() : Outside(x)),
            settings
        );
        Assert.Throws<TimeoutException>(() => optimizer.Run(Pointwise(Ends)));
        Assert.Throws<TimeoutException>(() => optimizer.Run(Pointwise(Ends)));
        optimizer.Run(Pointwise(Ends), new() { Workers = 3 });
        AssertSame(Solve(Checked(Outside), settings, Ends).Result, optimizer.GetResult());
    }

    [Theory]
    [InlineData(false, false)]
    [InlineData(true, false)]
    [InlineData(false, true)]
    public void A_killed_run_goes_on_bit_for_bit_and_can_be_read_without_its_check(
        bool asynchronous,
        bool loseCheckpoint
    )
    {
        var settings = new Settings
        {
            Evaluations = 200,
            Seed = 1,
            Asynchronous = asynchronous,
        };
        using var folder = new ScratchFolder();
        using Optimizer whole = Checkpoint.Open(folder.Checkpoint, Checked(Outside), settings);
        whole.Run(Pointwise(Ends), new() { Callback = progress => progress.Evaluations < 77 });
        using var killed = ScratchFolder.CopyOf(folder.Checkpoint);
        Assert.Equal(whole.GetResult().Rejected, Checkpoint.Read(killed.Checkpoint).Result.Rejected);
        whole.Run(Pointwise(Ends));

        if (loseCheckpoint)
        {
            File.Delete(killed.Checkpoint);
        }

        using (Optimizer blind = Checkpoint.Load(killed.Checkpoint))
        {
            Assert.Contains(
                "precheck",
                Assert.Throws<InvalidOperationException>(() => blind.Run(Pointwise(Ends))).Message
            );
        }

        Checkpoint.Resume(killed.Checkpoint, Checked(Outside)).Dispose();
        using Optimizer resumed = Checkpoint.Resume(killed.Checkpoint, Checked(Outside));
        resumed.Run(Pointwise(Ends));
        AssertSame(whole.GetResult(), resumed.GetResult());
        Assert.Equal(whole.GetResult().Rejected, resumed.GetResult().Rejected);
    }

    [Fact]
    public void A_damaged_run_is_recovered_and_goes_on_with_its_check()
    {
        using var folder = new ScratchFolder();
        using Optimizer first = Checkpoint.Open(
            folder.Checkpoint,
            Checked(Outside),
            new() { Evaluations = 90, Seed = 1 }
        );
        first.Run(Pointwise(Ends));
        using var damaged = ScratchFolder.CopyOf(folder.Checkpoint);
        File.WriteAllText(damaged.Checkpoint, "nonsense");
        Assert.Equal(90, Checkpoint.Recover(damaged.Checkpoint).Evaluations);

        using Optimizer resumed = Checkpoint.Resume(damaged.Checkpoint, Checked(Outside));
        AssertSame(first.GetResult(), resumed.GetResult());
        Assert.Equal(first.GetResult().Rejected, resumed.GetResult().Rejected);
        resumed.SetLimits(120);
        Assert.Equal(StopReason.Evaluations, resumed.Run(Pointwise(Ends)));
    }

    /// <summary>The ball holds about a ten-thousandth of the cube.</summary>
    private static double Outside(double[] x) => x.Sum(value => (value - 0.7) * (value - 0.7)) - 0.0045;

    private static double[] Ends(double[] x) => [x[0], x[1]];

    private static Problem Checked(Func<double[], double> check) =>
        new(Enumerable.Range(0, 4).Select(k => Variable.Real($"x{k}", 0, 1)), [new("f1"), new("f2")])
        {
            Precheck = (x, violations) => x.ToArray().Chunk(4).Select(check).ToArray().CopyTo(violations),
        };
}
