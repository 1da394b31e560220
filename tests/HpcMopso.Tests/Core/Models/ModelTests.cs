using System.Runtime.Intrinsics;
using HpcMopso.Models;
using HpcMopso.Searches.Surrogate;
using HpcMopso.Simd;

namespace HpcMopso.Tests;

/// <summary>The surrogate's arithmetic, against textbook formulas and Gauss-Jordan elimination.</summary>
public class ModelTests
{
    private static readonly bool[] s_ordered = [true, false, true];

    [Property]
    public void Decay_equals_the_exponential(int seed)
    {
        var random = new Random(seed);
        Vector256<double>[] x =
        [
            .. Enumerable
                .Range(0, random.Next(10))
                .Select(_ => Vector256.Create(Math.Pow(700, random.NextDouble()) - 1)),
        ];
        var decays = new Vector256<double>[x.Length];
        PortableMath.Decay(x, decays);
        Assert.All(x.Zip(decays), pair => Assert.Equal(1, pair.Second[2] / Math.Exp(-pair.First[2]), 1e-12));
    }

    [Property]
    public void Predictions_the_likelihood_and_left_out_errors_are_the_textbooks(int seed)
    {
        var random = new Random(seed);
        (GaussianProcess process, double[][] points, double[] values, double[] parameters) = Fitted(random);
        int n = points.Length;
        double[][] inverse = Inverse(Matrix(points, parameters), out double logDeterminant);
        double level = Dot(Times(inverse, values), Ones(n)) / Dot(Times(inverse, Ones(n)), Ones(n));
        double[] centred = [.. values.Select(value => value - level)];
        double[] weights = Times(inverse, centred);
        double amplitude = Dot(weights, centred) / n;
        Assert.Equal(((n * Math.Log(amplitude)) + logDeterminant) / 2, process.Condition(values), 1e-7);

        double[] errors = new double[n];
        process.LeaveOneOut(errors);
        double[] others = Times(Inverse(Matrix(points[1..], parameters), out _), centred[1..]);
        Assert.Equal(
            centred[0] - Dot(others, [.. points[1..].Select(point => Kernel(point, points[0], parameters))]),
            errors[0],
            1e-7
        );

        double[][] assumed = [.. points, .. Points(random, 2)];
        Array.ForEach(assumed[n..], point => process.Assume(point));
        double[][] wider = Inverse(Matrix(assumed, parameters), out _);
        double[][] asked = Points(random, 1 + random.Next(GaussianProcess.Group));
        double[] means = new double[asked.Length];
        double[] deviations = new double[asked.Length];
        process.Predict([.. asked.SelectMany(point => point)], means, deviations);
        foreach ((int i, double[] point) in asked.Index())
        {
            double[] k = [.. assumed.Select(other => Kernel(point, other, parameters))];
            Assert.Equal(level + Dot(weights, k), means[i], 1e-7);
            Assert.Equal(
                Math.Sqrt(amplitude * (Kernel(point, point, parameters) - Dot(k, Times(wider, k)))),
                deviations[i],
                1e-6
            );
        }
    }

    [Property(MaxTest = 15)]
    public void The_inverse_of_a_larger_matrix_is_the_textbooks(int seed)
    {
        var random = new Random(seed);
        int n = random.Next(17, 55);
        double[][] matrix = Matrix(Points(random, n), [-1, -1, -1, 0, 0, 0, -1, -3]);
        double[] factor = [.. matrix.SelectMany(row => row.Append(double.NaN))];
        double[] inverse = [.. factor.Select(_ => double.NaN)];
        Assert.True(Cholesky.Factor(factor, stride: n + 1, n));
        Cholesky.Invert(factor, stride: n + 1, n, inverse);
        foreach ((int i, double[] row) in Inverse(matrix, out _).Index())
        {
            Assert.All(row[..(i + 1)].Index(), cell =>
                Assert.Equal(cell.Item, inverse[(i * (n + 1)) + cell.Index], 1e-9)
            );
        }
    }

    [Property]
    public void The_gradient_equals_central_differences(int seed)
    {
        (GaussianProcess process, _, double[] values, double[] parameters) = Fitted(new Random(seed));
        var posterior = new Posterior(process, values);
        double At(int p, double shift) =>
            posterior.Value([.. parameters.Select((value, q) => q == p ? value + shift : value)]);
        double[] expected = [.. parameters.Select((_, p) => (At(p, 1e-5) - At(p, -1e-5)) / 2e-5)];
        double[] gradient = new double[parameters.Length];
        posterior.Value(parameters);
        posterior.Gradient(parameters, gradient);
        Assert.All(expected.Zip(gradient), pair => Assert.Equal(pair.First, pair.Second, 1e-4));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(5)]
    public void The_expected_gain_is_the_mean_gain_of_normal_draws(int objectives)
    {
        var random = new Random(objectives);
        double[][] front = [.. Enumerable.Range(0, 5).Select(_ => Oracles.OnPlane(random, objectives))];
        double[] reference = [.. Enumerable.Repeat(1.2, objectives)];
        double[] means = [.. Enumerable.Repeat(0.8 / objectives, objectives)];
        double[] deviations = [.. Enumerable.Range(0, objectives).Select(d => 0.05 + (0.03 * d))];
        double Normal() =>
            Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
        double[] Drawn() => [.. means.Zip(deviations, (mean, deviation) => mean + (deviation * Normal()))];
        double expected =
            Enumerable.Range(0, 2000).Average(_ => Oracles.Hypervolume([.. front, Drawn()], reference))
            - Oracles.Hypervolume(front, reference);

        var region = new OpenRegion(objectives);
        var stream = new RandomStream(1);
        double Estimate()
        {
            region.Sample(front, floor: -0.6, reference: 1.2, stream);
            Enumerable.Range(0, objectives).ToList().ForEach(d => region.Map(d, place => place));
            double Chance(int sample) =>
                Enumerable
                    .Range(0, objectives)
                    .Aggregate(1.0, (product, d) =>
                        product * Odds.Below((region.Places(d)[sample] - means[d]) / deviations[d])
                    );
            double plain = region.Weights.ToArray().Select((weight, sample) => weight * Chance(sample)).Sum();
            Assert.Equal(plain, region.Gain(means, deviations), 1e-4 * plain);
            Assert.Equal(region.Gain(means, deviations), region.Gain(means, deviations, bar: 0.999 * plain));
            Assert.Equal(0, region.Gain(means, deviations, bar: 100 * plain));
            return plain;
        }

        // The stand-in for the normal distribution has a heavier tail, which adds some percent for each objective.
        Assert.InRange(Enumerable.Range(0, 40).Average(_ => Estimate()) / expected, 0.93, 1.03 + (0.05 * objectives));
    }

    [Property]
    public void Contributions_of_two_objectives_are_the_volumes_that_only_each_covers(int seed)
    {
        var random = new Random(seed);
        double[][] front =
        [
            [0, 1],
            [1, 0],
            .. Enumerable.Range(0, 6).Select(_ => Oracles.OnPlane(random, 2)),
        ];
        double Without(int i) => Oracles.Hypervolume([.. front.Where((_, j) => j != i)], [1.1, 1.1]);
        double whole = Oracles.Hypervolume(front, [1.1, 1.1]);
        Assert.All(ContributionLeaders.Contributions(front).Index(), own =>
            Assert.Equal(whole - Without(own.Index), own.Item, 1e-12)
        );
    }

    [Fact]
    public void A_warp_goes_there_and_back_and_sets_penalties_just_beyond_the_rest()
    {
        double[] values = [3, 4, 5, 7, 9, 12, 1e10, double.PositiveInfinity, double.NegativeInfinity];
        foreach (Warp warp in Warp.Knees.Select(knee => Warp.For(values, knee > 0 ? 5 : null) with { Knee = knee }))
        {
            Assert.All(values[..6], value => Assert.Equal(value, warp.Back(warp.OfData(value)), 1e-9));
            Assert.All(values[6..8], value => Assert.InRange(warp.Back(warp.OfData(value)), 12.1, 16));
            Assert.InRange(warp.Back(warp.OfData(values[8])), 0, 2.9);
        }
    }

    [Fact]
    public void Values_that_are_zero_but_for_rounding_do_not_make_penalties_of_the_rest()
    {
        double[] ordinary = [1e-7, .. Enumerable.Range(1, 60).Select(i => i / 60.0)];
        double[] values = [0, .. Enumerable.Range(1, 16).Select(i => i * 1e-17), .. ordinary];
        Assert.True(Warp.For(values, centre: null).Most >= 1);
    }

    [Theory]
    [InlineData(321)]
    [InlineData(386)]
    [InlineData(701)]
    public void A_factor_made_in_panels_equals_one_made_column_by_column(int n)
    {
        var random = new Random(n);
        double[] places = [.. Enumerable.Range(0, n).Select(_ => random.NextDouble())];
        int stride = n + 3;
        (double[] plain, double[] panelled) = (new double[n * n], new double[n * stride]);
        (int Row, int Column)[] cells =
        [
            .. from i in Enumerable.Range(0, n) from j in Enumerable.Range(0, i + 1) select (i, j),
        ];
        foreach ((int i, int j) in cells)
        {
            plain[(i * n) + j] = panelled[(i * stride) + j] =
                Math.Exp(-Math.Abs(places[i] - places[j])) + (i == j ? 1 : 0);
        }

        Assert.True(Cholesky.Factor(plain, n) && Cholesky.Factor(panelled, stride, n));
        Assert.InRange(
            cells.Max(cell =>
                Math.Abs(plain[(cell.Row * n) + cell.Column] - panelled[(cell.Row * stride) + cell.Column])
            ),
            0,
            1e-12
        );
    }

    [Property]
    public void What_earlier_points_predict_of_the_last_is_what_all_others_do(int seed)
    {
        (GaussianProcess process, _, double[] values, _) = Fitted(new Random(seed));
        process.Condition(values);
        double[] errors = new double[values.Length];
        process.LeaveOneOut(errors);
        Assert.Equal(values[^1] - errors[^1], process.FromEarlier(values)[^1].Mean, 1e-7);
    }

    private static (GaussianProcess, double[][], double[], double[]) Fitted(Random random)
    {
        double[][] points = Points(random, 4 + random.Next(12));
        double[] parameters = [.. Enumerable.Range(0, 7).Select(_ => random.NextDouble() - 1), -5];
        var process = new GaussianProcess(s_ordered, capacity: 18);
        Array.ForEach(points, point => process.Points.Add(point));
        process.Kernel.Set(parameters);
        Assert.True(process.Factor());
        return (process, points, [.. points.Select(_ => random.NextDouble())], parameters);
    }

    private static double[][] Points(Random random, int count) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(_ => new[] { random.NextDouble(), (random.Next(3) + 0.5) / 3, random.NextDouble() }),
        ];

    private static double Kernel(double[] a, double[] b, double[] parameters)
    {
        double[] deltas = [Math.Abs(a[0] - b[0]), a[1] == b[1] ? 0 : 0.5, Math.Abs(a[2] - b[2])];
        double r = Math.Sqrt(5 * deltas.Select((delta, k) => Math.Pow(delta / Math.Exp(parameters[k]), 2)).Sum());
        IEnumerable<double> reaches = deltas.Select(delta => Math.Min(1, delta / Math.Exp(parameters[6])));
        return ((1 + r + (r * r / 3)) * Math.Exp(-r))
            + reaches.Select((t, k) => Math.Exp(parameters[3 + k]) * Math.Pow(1 - t, 3) * (1 + (3 * t))).Sum();
    }

    private static double[][] Matrix(double[][] points, double[] parameters) =>
        [
            .. points.Select(a =>
                points.Select(b => Kernel(a, b, parameters) * (a == b ? 1 + Math.Exp(parameters[7]) : 1)).ToArray()
            ),
        ];

    private static double[][] Inverse(double[][] matrix, out double logDeterminant)
    {
        int n = matrix.Length;
        double[][] rows =
        [
            .. matrix.Select((row, i) => row.Concat(Enumerable.Range(0, n).Select(j => i == j ? 1.0 : 0)).ToArray()),
        ];
        logDeterminant = 0;
        for (int i = 0; i < n; i++)
        {
            logDeterminant += Math.Log(rows[i][i]);
            double[] pivot = [.. rows[i].Select(value => value / rows[i][i])];
            rows =
            [
                .. rows.Select((row, j) => j == i ? pivot : [.. row.Zip(pivot, (value, p) => value - (row[i] * p))]),
            ];
        }

        return [.. rows.Select(row => row[n..])];
    }

    private static double[] Ones(int n) => [.. Enumerable.Repeat(1.0, n)];

    private static double Dot(double[] a, double[] b) => a.Zip(b, (p, q) => p * q).Sum();

    private static double[] Times(double[][] matrix, double[] vector) => [.. matrix.Select(row => Dot(row, vector))];
}
