using static HpcMopso.Tests.Runs;

namespace HpcMopso.Tests;

public class SurrogateTests
{
    private static readonly Settings s_surrogate = new() { Preset = Preset.Surrogate, Seed = 1 };

    [Theory]
    [InlineData(1, false, 90)]
    [InlineData(3, true, 90)]
    [InlineData(50, false, 700)]
    public void A_run_goes_on_bit_for_bit_from_its_checkpoint_and_from_its_journal(
        int size,
        bool asynchronous,
        int evaluations
    )
    {
        var problem = new Problem(Mixed.Variables, Mixed.Objectives, Mixed.Constraints)
        {
            Precheck = (x, violations) =>
                x.ToArray().Chunk(5).Select(point => -0.5 - point[0]).ToArray().CopyTo(violations),
        };
        Settings settings = s_surrogate with
        {
            Evaluations = evaluations,
            SwarmSize = size,
            Asynchronous = asynchronous,
        };
        RunOptions Until(int stop) => new() { BatchSize = 1, Callback = progress => progress.Evaluations != stop };
        using var folder = new ScratchFolder();
        using Optimizer whole = Checkpoint.Open(folder.Checkpoint, problem, settings);
        whole.Run(Pointwise(MixedAt), Until(evaluations - 41));
        using var killed = ScratchFolder.CopyOf(folder.Checkpoint);
        using Optimizer saved = Checkpoint.FromBytes(Checkpoint.ToBytes(whole), problem);
        using Optimizer replayed = Checkpoint.Resume(killed.Checkpoint, problem);
        foreach (Optimizer optimizer in new[] { whole, saved, replayed })
        {
            optimizer.Run(Pointwise(MixedAt), Until(-1));
            AssertSame(whole.GetResult(), optimizer.GetResult());
        }
    }

    [Fact]
    public void Powers_of_two_in_the_outputs_change_no_point()
    {
        Settings settings = s_surrogate with { Evaluations = 450, SwarmSize = 10 };
        var scaled = new Problem(Mixed.Variables, Mixed.Objectives, [new("limit", upper: 8 * 1024)]);
        static double[] Scaled(double[] x) =>
            [.. MixedAt(x).Zip([Math.ScaleB(1, 40), Math.ScaleB(1, -70), 1024], (value, factor) => value * factor)];
        Assert.Equal(Solve(Mixed, settings, MixedAt).Log, Solve(scaled, settings, Scaled).Log);
    }

    [Fact]
    public void A_generation_is_as_large_as_the_workers_of_the_first_sitting()
    {
        using var plain = new Optimizer(Schaffer(), s_surrogate with { Evaluations = 12 }, [new([1], [1, 1])]);
        plain.Run(Pointwise(SchafferAt), new() { Workers = 3 });
        Assert.Equal((3, -1), (plain.Settings.SwarmSize, plain.GetResult().Ids[0]));

        using var folder = new ScratchFolder();
        Checkpoint.Open(folder.Checkpoint, Schaffer(), s_surrogate with { Workers = 4 }).Dispose();
        using Optimizer again = Checkpoint.Open(folder.Checkpoint, Schaffer(), s_surrogate with { Workers = 7 });
        Assert.Equal(4, again.Settings.SwarmSize);
    }
}
