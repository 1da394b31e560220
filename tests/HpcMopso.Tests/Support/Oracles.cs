// Every property test starts from this seed.
[assembly: Properties(Replay = "(2005,1001)", MaxTest = 40, QuietOnSuccess = true)]

namespace HpcMopso.Tests;

/// <summary>The plain versions that the fast paths are held to, and data that is hard on them.</summary>
internal static class Oracles
{
    private static readonly double[] s_awkward =
    [
        0.0,
        -0.0,
        double.PositiveInfinity,
        double.NegativeInfinity,
        1e308,
        -1e308,
        double.Epsilon,
        1,
    ];

    public static bool Weakly(double[] a, double[] b)
    {
        int d = 0;
        while (d < a.Length && a[d] <= b[d])
        {
            d++;
        }

        return d == a.Length;
    }

    public static bool Strictly(double[] a, double[] b) => Weakly(a, b) && !Weakly(b, a);

    public static int[] NonDominated(double[][] points) =>
        [
            .. Enumerable
                .Range(0, points.Length)
                .Where(i =>
                    !points.Where((other, j) => Weakly(other, points[i]) && (j < i || !Weakly(points[i], other))).Any()
                ),
        ];

    /// <summary>Inclusion and exclusion.</summary>
    public static double Hypervolume(double[][] points, double[] reference) =>
        Enumerable
            .Range(1, (1 << points.Length) - 1)
            .Sum(subset =>
                (int.PopCount(subset) % 2 == 1 ? 1 : -1)
                * reference
                    .Select((r, d) => Math.Max(0, r - points.Where((_, i) => ((subset >> i) & 1) == 1).Max(p => p[d])))
                    .Aggregate((a, b) => a * b)
            );

    public static double[] OnPlane(Random random, int objectives, double lift = 0)
    {
        double[] point = [.. Enumerable.Range(0, objectives).Select(_ => -Math.Log(1 - random.NextDouble()))];
        double sum = point.Sum();
        return [.. point.Select(value => (value / sum) + (lift * random.NextDouble()))];
    }

    /// <summary>Near a front, in odd units, with ties, duplicates, signed zeros and infinities.</summary>
    public static double[][] Awkward(Random random, int count, int objectives)
    {
        double grid = random.GetItems([4.0, 50, 1e9], 1)[0],
            scale = random.GetItems([1, 1e-200, 1e200], 1)[0],
            offset = random.GetItems([0, 0, 1e6], 1)[0];
        double odd = random.GetItems([0, 0.003, 0.1], 1)[0];
        var points = new List<double[]>();
        while (points.Count < count)
        {
            points.Add(
                points.Count > 0 && random.Next(20) == 0
                    ? points[random.Next(points.Count)]
                    :
                    [
                        .. OnPlane(random, objectives, 0.05)
                            .Select(value =>
                                random.NextDouble() < odd
                                    ? s_awkward[random.Next(s_awkward.Length)]
                                    : ((Math.Round(value * grid) / grid) + offset) * scale
                            ),
                    ]
            );
        }

        return [.. points];
    }

    public static PointSet Set(params double[][] points) => new([.. points.SelectMany(p => p)], points[0].Length);

    /// <summary>Each count lies within five standard deviations of its expectation.</summary>
    public static void AssertFrequencies(double[] weights, int[] counts)
    {
        double total = weights.Sum(),
            draws = counts.Sum();
        Assert.All(weights.Zip(counts), pair =>
        {
            double p = pair.First / total,
                slack = (5 * Math.Sqrt(draws * p * (1 - p))) + (p > 0 ? 1.5 : 0);
            Assert.InRange(pair.Second, (draws * p) - slack, (draws * p) + slack);
        });
    }
}
