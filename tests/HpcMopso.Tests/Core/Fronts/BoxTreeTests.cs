using HpcMopso.Fronts;

namespace HpcMopso.Tests;

public class BoxTreeTests
{
    /// <summary>The sizes lie on both sides of a full tile, and of a full tile of tiles.</summary>
    [Theory]
    [InlineData(1, 1)]
    [InlineData(32, 2)]
    [InlineData(33, 3)]
    [InlineData(1024, 4)]
    [InlineData(1025, 6)]
    [InlineData(2500, 9)]
    public void Every_query_equals_a_plain_scan(int count, int m)
    {
        var random = new Random(count);
        double Untidy(double value) =>
            random.Next(400) switch
            {
                0 => double.PositiveInfinity,
                1 => double.NegativeInfinity,
                < 100 => Math.Round(value, 1),
                _ => value,
            };
        double[][] Draw(int rows) =>
            [.. Enumerable.Range(0, rows).Select(_ => Oracles.OnPlane(random, m, 0.1).Select(Untidy).ToArray())];
        double[][] points = Draw(count);
        var tree = new BoxTree([.. points.SelectMany(point => point)], m);
        Assert.Equal(Enumerable.Range(0, count), tree.Order.Order());
        foreach (double[] query in Draw(100).Concat(points.Take(20)))
        {
            double[][] excesses = Array.ConvertAll(points, p => p.Zip(query, (a, b) => a == b ? 0 : a - b).ToArray());
            double greatest = excesses.Min(excess => excess.Max());
            Assert.Equal(excesses.Min(excess => excess.Sum(e => e * e)), tree.Least<SquaredGap>(query));
            Assert.Equal(excesses.Min(excess => excess.Sum(e => e > 0 ? e * e : 0)), tree.Least<SquaredExcess>(query));
            Assert.Equal(greatest, tree.Least<GreatestExcess>(query));
            Assert.Equal(Math.Max(0.1, greatest), Math.Max(0.1, tree.Least<GreatestExcess>(query, enough: 0.1)));
            Assert.Equal(points.Any(point => Oracles.Weakly(point, query)), tree.Covers(query));
        }
    }
}
