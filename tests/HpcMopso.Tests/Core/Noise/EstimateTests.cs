using HpcMopso.Engine;
using HpcMopso.Models;
using HpcMopso.Noise;
using HpcMopso.Simd;

namespace HpcMopso.Tests;

public class EstimateTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(1e-200)]
    [InlineData(1e200)]
    public void A_sample_has_the_mean_and_scatter_of_its_values_in_any_unit(double unit)
    {
        var random = new RandomStream(1);
        double[] values = [.. Enumerable.Range(0, 40).Select(_ => 3 + random.Bell())];
        Sample sample = values.Aggregate(Sample.Empty, (sum, value) => sum.With(value * unit).With(double.NaN));
        double mean = values.Average();
        Assert.Equal(40, sample.Count);
        Assert.Equal(mean, sample.Mean / unit, 12);
        Assert.Equal(values.Skip(Sample.Early).Average(), sample.LateMean / unit, 12);
        Assert.Equal(Math.Sqrt(values.Sum(value => (value - mean) * (value - mean))), sample.Scatter / unit, 12);
    }

    [Fact]
    public void Equal_and_infinite_values_leave_a_sound_sample()
    {
        Assert.Equal(new Sample(3, 0.1, 0, 0.1), Sample.Empty.With(0.1).With(0.1).With(0.1));
        Sample wild = Sample.Empty.With(1).With(double.PositiveInfinity).With(double.NegativeInfinity).With(2);
        Assert.True(wild is { IsSound: true, Mean: double.PositiveInfinity, Freedom: 0 });
    }

    [Theory]
    [InlineData(0, 0.5)]
    [InlineData(1, 0.8413447)]
    [InlineData(-1.959964, 0.025)]
    [InlineData(double.NegativeInfinity, 0)]
    [InlineData(40, 1)]
    public void The_normal_distribution_matches_its_table(double z, double below) =>
        Assert.Equal(below, Normal.Below(z), 2e-7);

    [Fact]
    public void The_misfit_is_the_mean_and_variance_that_the_residuals_do_not_account_for()
    {
        var random = new Random(2);
        double Gaussian() =>
            Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
        Belief[] Residuals(double mean, double deviation) =>
            [.. Enumerable.Range(0, 4000).Select(_ => new Belief(mean + (deviation * Gaussian()) + Gaussian(), 1))];
        Belief found = Misfit.Of(Residuals(0.7, 2), noiseVariance: 1);
        Assert.Equal(0.7, found.Mean, 0.12);
        Assert.Equal(4, found.Variance, 0.5);
        Assert.InRange(Misfit.Of(Residuals(0, 0), noiseVariance: 1).Variance, 0, 0.13);
    }

    [Theory]
    [InlineData(9, 9)]
    [InlineData(70, 13)]
    public void The_sparse_process_leaves_out_as_a_plain_solve_does(int count, int inBasis)
    {
        var random = new RandomStream(3);
        double[] points = new double[2 * count];
        random.Fill(points);
        Belief[] data = [.. Enumerable.Range(0, count).Select(_ => new Belief(random.Bell(), 0.05 + random.Uniform()))];
        var kernel = new Kernel([true, true]);
        kernel.Set([-1.5, -1, -1, 0, 0, -3]);
        var basis = new PointColumns(2, inBasis);
        Array.ForEach([.. points.Chunk(2).Take(inBasis)], point => basis.Add(point));
        double[] Row(int i)
        {
            double[] row = new double[PointColumns.Padded(inBasis)];
            kernel.Row(points.AsSpan(2 * i, 2), basis, row);
            return row[..inBasis];
        }

        // The covariance is that through the basis, but whole on the diagonal, plus the level's.
        double[] factor = [.. Enumerable.Range(0, inBasis).SelectMany(Row)];
        Assert.True(Cholesky.Factor(factor, inBasis));
        double[][] features = [.. Enumerable.Range(0, count).Select(Row)];
        Array.ForEach(features, own => Cholesky.SolveLower(factor, inBasis, own));
        double Covariance(int i, int j) =>
            (100 * kernel.Variance) + (i == j ? kernel.Variance : Dense.Dot(features[i], features[j]));

        Belief[] found = new SparseProcess(kernel, basis).LeaveOneOut(points, data)!;
        for (int left = 0; left < count; left++)
        {
            int[] others = [.. Enumerable.Range(0, count).Where(i => i != left)];
            double[] matrix =
            [
                .. from i in others from j in others select Covariance(i, j) + (i == j ? data[i].Variance : 0),
            ];
            double[] toLeft = Array.ConvertAll(others, i => Covariance(i, left));
            double[] weights = [.. toLeft];
            Assert.True(Cholesky.Factor(matrix, others.Length));
            Cholesky.Solve(matrix, others.Length, weights);
            Assert.Equal(Dense.Dot(weights, Array.ConvertAll(others, i => data[i].Mean)), found[left].Mean, 1e-4);
            Assert.Equal(Covariance(left, left) - Dense.Dot(weights, toLeft), found[left].Variance, 1e-4);
        }
    }

    [Fact]
    public void Means_with_their_replication_are_as_likely_as_the_single_results_and_have_the_same_slopes()
    {
        var random = new RandomStream(4);
        var single = new GaussianProcess([true, true], 60);
        var pooled = new GaussianProcess([true, true], 60);
        List<double> values = [];
        List<Sample> samples = [];
        for (int design = 0; design < 12; design++)
        {
            double[] point = [random.Uniform(), random.Uniform()];
            double[] own = [.. Enumerable.Range(0, 1 + (design % 4)).Select(_ => point[0] + (0.2 * random.Bell()))];
            Array.ForEach(own, _ => single.Add(point));
            values.AddRange(own);
            pooled.Add(point, noise: 1.0 / own.Length);
            samples.Add(own.Aggregate(Sample.Empty, (sample, value) => sample.With(value)));
        }

        pooled.Replication = new Replication(
            samples.Sum(own => own.Scatter * own.Scatter),
            samples.Sum(own => own.Freedom)
        );
        (double Rise, double[] Slopes) Measure(GaussianProcess process, double[] data)
        {
            var posterior = new Posterior(process, data, expectsNoise: true);
            double[] at = [-0.5, 0.3, -1, 0.2, 0.1, -2];
            double rise = posterior.Value([0, 0, 0, 0, 0, -4]) - posterior.Value(at);
            double[] slopes = new double[at.Length];
            posterior.Gradient(at, slopes);
            return (rise, slopes);
        }

        (double rise, double[] slopes) = Measure(single, [.. values]);
        (double pooledRise, double[] pooledSlopes) = Measure(pooled, [.. samples.Select(own => own.Mean)]);
        Assert.Equal(rise, pooledRise, 1e-7);
        Assert.All(slopes.Zip(pooledSlopes), pair => Assert.Equal(pair.First, pair.Second, 1e-7));
    }

    [Fact]
    public void Seeds_are_positive_differ_by_id_and_follow_the_run()
    {
        int[] SeedsOf(ulong run) => [.. Enumerable.Range(0, 200_000).Select(id => EvaluationSeeds.Of(run, id))];
        int[] seeds = SeedsOf(7);
        Assert.True(seeds.Min() > 0);
        Assert.Equal(seeds.Length, seeds.Distinct().Count());
        Assert.Equal(seeds, SeedsOf(7));
        Assert.InRange(seeds.Intersect(SeedsOf(8)).Count(), 0, 60);
    }
}
