using HpcMopso.Fronts;
using HpcMopso.Memory;

namespace HpcMopso.Tests;

public class IndicatorTests
{
    private const double Inf = double.PositiveInfinity;

    [Property(MaxTest = 150)]
    public void Hypervolume_equals_inclusion_and_exclusion(int seed, byte width, bool ties)
    {
        var random = new Random(seed);
        int m = 1 + (width % 7);
        double[][] points =
        [
            .. Enumerable
                .Range(0, random.Next(1, 10))
                .Select(_ => Oracles.OnPlane(random, m, 0.3).Select(v => ties ? Math.Round(v * 5) / 5 : v).ToArray()),
        ];
        double[] reference = [.. Enumerable.Range(0, m).Select(_ => 0.7 + random.NextDouble())];
        double expected = Oracles.Hypervolume(points, reference);
        Assert.Equal(expected, Oracles.Set(points).Hypervolume(reference), 1e-10);

        var mirrored = new PointSet(
            [.. points.SelectMany(p => p.Select((v, d) => d == 0 ? -v : v))],
            m,
            [.. reference.Select((_, d) => d == 0)]
        );
        Assert.Equal(expected, mirrored.Hypervolume([-reference[0], .. reference[1..]]), 1e-10);
        Assert.Equal(
            expected - Oracles.Hypervolume(points[..1], reference),
            Oracles.Set(points).ExclusiveVolume(Oracles.Set(points[0]), reference),
            1e-10
        );
    }

    [Property(MaxTest = 150)]
    public void Filtering_equals_brute_force(int seed, byte width)
    {
        var random = new Random(seed);
        double[][] points = Oracles.Awkward(random, random.Next(1, 250), 1 + (width % 5));
        Assert.Equal(
            Oracles.NonDominated(points),
            Oracles.Set(points).NonDominated().Index().Where(row => row.Item).Select(row => row.Index)
        );
    }

    [Theory]
    [InlineData(4, 300)]
    [InlineData(5, 120)]
    [InlineData(6, 50)]
    public void The_hypervolume_of_many_points_equals_a_count_of_the_cells_that_they_cover(int m, int count)
    {
        const int Side = 7;
        var random = new Random(m);
        double[] OnGrid() => [.. Oracles.OnPlane(random, m).Select(v => Math.Floor(Math.Sqrt(v) * Side))];
        double[][] points = [.. Enumerable.Range(0, count).Select(_ => OnGrid())];
        double[] Cell(int index) =>
            [.. Enumerable.Range(0, m).Select(d => Math.Floor(index / Math.Pow(Side, d)) % Side)];
        int covered = Enumerable
            .Range(0, (int)Math.Pow(Side, m))
            .Select(Cell)
            .Count(cell => points.Any(p => Oracles.Weakly(p, cell)));
        Assert.Equal(covered, Oracles.Set(points).Hypervolume([.. Enumerable.Repeat((double)Side, m)]));
    }

    [Theory]
    [InlineData(4, 400)]
    [InlineData(5, 150)]
    public void The_hypervolume_of_many_points_equals_the_sum_of_its_slices(int m, int count)
    {
        var random = new Random(m);
        double[][] points = [.. Enumerable.Range(0, count).Select(_ => Oracles.OnPlane(random, m)).OrderBy(p => p[0])];
        double[] ones = [.. Enumerable.Repeat(1.0, m)];
        double Slice(int i) =>
            ((i + 1 < count ? points[i + 1][0] : 1) - points[i][0])
            * Oracles.Set([.. points[..(i + 1)].Select(p => p[1..])]).Hypervolume(ones.AsSpan(1));
        Assert.Equal(Enumerable.Range(0, count).Sum(Slice), Oracles.Set(points).Hypervolume(ones), 1e-12);
    }

    [Property]
    public void The_growth_of_the_hypervolume_is_that_of_each_first_part(int seed, byte width)
    {
        var random = new Random(seed);
        int m = 1 + (width % 5);
        double[][] points = [.. Enumerable.Range(0, 200).Select(_ => Oracles.OnPlane(random, m, 0.3))];
        double[] reference = [.. Enumerable.Repeat(m == 1 ? 1.2 : 0.9, m)];
        int[] counts = [0, 1, 7, 7, 90, 200];
        double[] growth = Oracles.Set(points).HypervolumeGrowth(reference, counts);
        double Plain(int count) => count == 0 ? 0 : Oracles.Set(points[..count]).Hypervolume(reference);
        Assert.All(counts.Zip(growth), pair => Assert.Equal(Plain(pair.First), pair.Second, m <= 3 ? 1e-12 : 0.02));
        Assert.Equal(growth.Order(), growth);
        Assert.Throws<ArgumentException>(() => Oracles.Set(points).HypervolumeGrowth(reference, [5, 4]));
        Assert.Throws<ArgumentException>(() => Oracles.Set(points).HypervolumeGrowth(reference, [201]));
    }

    [Property(MaxTest = 12)]
    public void Filtering_behind_the_sieve_of_a_large_table_equals_a_plain_archive(int seed, byte width)
    {
        var random = new Random(seed);
        int m = 2 + (width % 4);
        double[][] near = Oracles.Awkward(random, 60, m);
        double[] Behind() =>
            [
                .. near[random.Next(near.Length)]
                    .Select(v => v + (Math.Abs(v) % 1e300 is > 0 and var size ? size * random.Next(3) : 0)),
            ];
        double[][] points = [.. Enumerable.Range(0, 9000).Select(_ => Behind())];
        using var heap = new NativeHeap();
        Assert.NotNull(SampleSieve.For(heap, [.. points.SelectMany(p => p)], m));

        List<int> kept = [];
        foreach (
            int row in Enumerable
                .Range(0, points.Length)
                .Where(row => !kept.Exists(k => Oracles.Weakly(points[k], points[row])))
        )
        {
            kept.RemoveAll(k => Oracles.Weakly(points[row], points[k]));
            kept.Add(row);
        }

        Assert.Equal(kept, Oracles.Set(points).NonDominated().Index().Where(row => row.Item).Select(row => row.Index));
    }

    [Property]
    public void Distances_equal_brute_force(int seed, byte width)
    {
        var random = new Random(seed);
        double[][] Cloud() =>
            [.. Enumerable.Range(0, random.Next(1, 150)).Select(_ => Oracles.OnPlane(random, 1 + (width % 6), 0.2))];
        (double[][] a, double[][] r) = (Cloud(), Cloud());
        static double Norm(IEnumerable<double> v) => Math.Sqrt(v.Sum(x => x * x));
        static IEnumerable<double> Minus(double[] p, double[] q) => p.Zip(q, (x, y) => x - y);
        double[] toFront = [.. a.Select(p => r.Min(q => Norm(Minus(p, q))))];
        (PointSet points, PointSet front) = (Oracles.Set(a), Oracles.Set(r));
        Assert.Equal(Norm(toFront) / Math.Sqrt(a.Length), points.GenerationalDistance(front), 1e-12);
        Assert.Equal(Norm(toFront) / a.Length, points.GenerationalDistance(front, GdForm.VanVeldhuizen), 1e-12);
        Assert.Equal(r.Average(q => a.Min(p => Norm(Minus(p, q)))), points.InvertedGenerationalDistance(front), 1e-12);
        Assert.Equal(
            r.Average(q => a.Min(p => Norm(Minus(p, q).Select(x => Math.Max(x, 0))))),
            points.InvertedGenerationalDistancePlus(front),
            1e-12
        );
        Assert.Equal(r.Max(q => a.Min(p => Minus(p, q).Max())), points.AdditiveEpsilon(front), 1e-12);
    }

    [Property]
    public void No_awkward_value_gives_nan(int seed, byte width)
    {
        var random = new Random(seed);
        int m = 1 + (width % 5);
        (PointSet a, PointSet b) = (
            Oracles.Set(Oracles.Awkward(random, 30, m)),
            Oracles.Set(Oracles.Awkward(random, 30, m))
        );
        double[] reference = [.. Enumerable.Repeat(1.5e308, m)];
        double[] values =
        [
            a.Hypervolume(reference),
            a.EstimateHypervolume(reference, 50).Value,
            a.GenerationalDistance(b),
            a.InvertedGenerationalDistancePlus(b),
            a.AdditiveEpsilon(b),
        ];
        Assert.DoesNotContain(double.NaN, values);
        Assert.All(a.Thin(5).Append(a.PickKnee()), row => Assert.True(a.NonDominated()[row]));
    }

    [Fact]
    public void Extreme_values_follow_the_rule()
    {
        Assert.Equal(Inf, Oracles.Set([-Inf, 1], [0, 0]).Hypervolume([4, 4]));
        Assert.Equal(16, Oracles.Set([-Inf, 4], [-Inf, Inf], [0, 0]).Hypervolume([4, 4]));
        Assert.Equal(2e8, Oracles.Set([-1e308, 0]).Hypervolume([1e308, 1e-300]), 1e-6);
        Assert.Throws<ArgumentException>(() => Oracles.Set([0, 0]).Hypervolume([Inf, 1]));
    }

    [Fact]
    public void An_estimate_is_seeded_and_within_its_error_and_exact_work_can_be_limited()
    {
        var random = new Random(1);
        PointSet points = Oracles.Set([.. Enumerable.Range(0, 150).Select(_ => Oracles.OnPlane(random, 6))]);
        double[] reference = [1, 1, 1, 1, 1, 1];
        VolumeEstimate estimate = points.EstimateHypervolume(reference, 50_000);
        Assert.InRange(estimate.StandardError, 1e-4, 2e-3);
        Assert.Equal(points.Hypervolume(reference), estimate.Value, 4 * estimate.StandardError);
        Assert.Equal(estimate, points.EstimateHypervolume(reference, 50_000));
        Assert.NotEqual(estimate, points.EstimateHypervolume(reference, 50_000, seed: 2));
        Assert.Throws<TimeoutException>(() => points.Hypervolume(reference, workLimit: 1000));
    }

    [Theory]
    [InlineData("dtlz1", 2)]
    [InlineData("dtlz1", 3)]
    [InlineData("dtlz2", 2)]
    [InlineData("dtlz3", 3)]
    [InlineData("dtlz5", 3)]
    [InlineData("zdt1", 2)]
    [InlineData("zdt2", 2)]
    [InlineData("zdt6", 2)]
    public void True_fronts_match_a_dense_sample_of_the_pareto_set(string name, int m)
    {
        var problem = TestProblem.Create(name, m);
        (TrueFront truth, int k, int side) = (
            problem.TrueFront!,
            problem.Problem.Variables.Count,
            m == 2 ? 40_000 : 200
        );
        double[] x =
        [
            .. Enumerable
                .Range(0, 40_000)
                .SelectMany(i =>
                    Enumerable
                        .Range(0, k)
                        .Select(j =>
                            j >= m - 1 ? (name[0] == 'd' ? 0.5 : 0) : (j == 0 ? i % side : i / side) / (side - 1.0)
                        )
                ),
        ];
        double[] f = new double[40_000 * m];
        problem.Evaluate(x, f);
        var sample = new PointSet(f, m);
        Assert.InRange(sample.Distances(truth).Max(), 0, 1e-12);
        Assert.InRange(sample.TrueVolumeShare(truth), 0.98, 1);
        Assert.InRange(sample.TrueVolumeShare(truth, 2), 0.999, 1);
        var random = new Random(1);
        double[][] queries =
        [
            .. Enumerable
                .Range(0, 200)
                .Select(_ => Enumerable.Range(0, m).Select(_ => (3 * random.NextDouble()) - 1).ToArray()),
        ];
        var nearest = new BoxTree(f, m);
        Assert.All(queries, query =>
            Assert.InRange(Math.Sqrt(nearest.Least<SquaredGap>(query)) - truth.Distance(query), -1e-12, 0.005)
        );
    }

    [Fact]
    public void Picking_finds_knees_follows_weights_and_ignores_units()
    {
        double[][] bent =
        [
            [0, 1000],
            [1, 500],
            [2, 100],
            [6, 50],
            [10, 0],
            [7, 700],
        ];
        Assert.Equal(2, Oracles.Set(bent).PickKnee());
        Assert.Equal(
            2,
            new PointSet([.. bent.SelectMany(p => new[] { p[0] * 1e9, -p[1] })], 2, [false, true]).PickKnee()
        );
        Assert.Equal(
            (0, 4, 1),
            (
                Oracles.Set(bent).PickByWeights([1, 0]),
                Oracles.Set(bent).PickByWeights([0, 1]),
                Oracles.Set(bent).PickByWeights([4, 1])
            )
        );
        Assert.Equal(3, Oracles.Set(bent).PickByWeights([0, 1], upper: [7, Inf]));
        Assert.Throws<ArgumentException>(() => Oracles.Set(bent).PickKnee(lower: [11, 0]));

        PointSet concave = Oracles.Set([
            .. Enumerable.Range(0, 101).Select(i => new[] { double.SinPi(i / 200.0), double.CosPi(i / 200.0) }),
        ]);
        Assert.Equal(50, concave.PickKnee());
        Assert.Equal(1, Oracles.Set([1e-9, 1], [0.7, 0.7], [1, 0], [0, 1.3]).PickKnee());
        Assert.Equal([0, 25, 50, 75, 100], concave.Thin(5));
        Assert.Equal(101, concave.Thin(500).Length);
    }
}
