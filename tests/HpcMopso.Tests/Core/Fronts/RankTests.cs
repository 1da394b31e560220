namespace HpcMopso.Tests;

public class RankTests
{
    [Property]
    public void Ranks_are_those_of_peeling_one_front_after_another(int seed)
    {
        var random = new Random(seed);
        int objectives = random.GetItems([1, 2, 3, 4, 7], 1)[0];
        double[][] points = Oracles.Awkward(random, random.Next(400), objectives);
        int[] expected = new int[points.Length];
        List<int> left = [.. Enumerable.Range(0, points.Length)];
        while (left.Count > 0)
        {
            left = left.FindAll(i => left.Exists(j => Oracles.Strictly(points[j], points[i])));
            left.ForEach(i => expected[i]++);
        }

        Assert.Equal(expected, new PointSet([.. points.SelectMany(point => point)], objectives).Ranks());
    }
}
