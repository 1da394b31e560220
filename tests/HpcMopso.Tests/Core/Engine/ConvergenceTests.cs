namespace HpcMopso.Tests;

public class ConvergenceTests
{
    [Theory]
    [InlineData(Preset.Default)]
    [InlineData(Preset.Paper)]
    [InlineData(Preset.PaperLiteral)]
    [InlineData(Preset.Surrogate)]
    public void A_share_is_the_volume_of_the_points_so_far(Preset preset)
    {
        var settings = new Settings
        {
            Preset = preset,
            Evaluations = 60,
            SwarmSize = 10,
            Seed = 3,
        };
        (Result result, List<double[]> log) = Runs.Solve(Runs.Mixed, settings, Runs.MixedAt);
        Convergence convergence = result.Convergence!;
        double VolumeAfter(long count)
        {
            IEnumerable<double[]> feasible = log.Take((int)count)
                .Select(Runs.MixedAt)
                .Where(own => own[0] >= 0 && own[2] <= 8);
            return new PointSet([.. feasible.SelectMany(own => own[..2])], 2, [false, true]).Hypervolume(
                convergence.Reference
            );
        }

        long[] times = [0, 7, 20, 48, 60];
        Assert.Equal(times.Select(time => VolumeAfter(time) / VolumeAfter(60)), convergence.Shares(times), (a, b) =>
            Math.Abs(a - b) < 1e-9
        );
        Assert.Equal(1 - (VolumeAfter(48) / VolumeAfter(60)), convergence.RecentGain, 1e-9);
    }

    [Fact]
    public void One_extreme_member_does_not_flatten_the_curve()
    {
        Problem problem = new([Variable.Real("x", 0, 1), Variable.Real("g", 1, 10)], [new("a"), new("b")]);
        static double[] At(double[] x) => [x[0], x[1] / (x[0] + 0.0001)];
        double[][] starts =
        [
            [0, 1],
            .. Enumerable.Range(0, 40).Select(i => new[] { 0.1 + (0.045 * (i % 20)), i < 20 ? 2.5 : 1 }),
        ];
        using var optimizer = new Optimizer(
            problem,
            new Settings { Evaluations = starts.Length, Seed = 1 },
            starts.Select(x => new StartPoint(x))
        );
        optimizer.Run(Runs.Pointwise(At));
        Assert.InRange(optimizer.GetResult().Convergence!.Shares([21])[0], 0.1, 0.7);
    }
}
