using HpcMopso.Simd;

namespace HpcMopso.Models;

/// <summary>How much each axis matters to an output. Shares sum to 1, or are all 0.</summary>
/// <param name="Shares">By axis.</param>
/// <param name="Skill">The share of the output's variance that the method can account for.</param>
internal sealed record Sensitivity(double[] Shares, double Skill)
{
    // The first tuning takes many costly steps, so it only gets the first points: this many, or more for many axes.
    private const int RoughPoints = 80;
    private const int RoughPointsForAnAxis = 6;

    private const int Swaps = 200;
    private const int MostBins = 10;

    /// <summary>
    /// Total effects (Jansen, 1999) on a Gaussian process: the mean square change when one axis takes another point's
    /// value. The skill is by leaving each point out. The first points should be well spread.
    /// </summary>
    public static Sensitivity OfModel(double[][] points, double[] values, bool[] ordered)
    {
        Regression model = Tuned(points, values, ordered);
        double[] effects = new double[ordered.Length];
        var random = new RandomStream(1);
        for (int swap = 0; model.IsReady && swap < Swaps; swap++)
        {
            double[] own = points[swap % points.Length];
            double[] other = points[random.Below(points.Length)];
            double[] mixed = [.. own];
            double before = model.Process.Mean(own);
            for (int axis = 0; axis < mixed.Length; axis++)
            {
                mixed[axis] = other[axis];
                double change = model.Process.Mean(mixed) - before;
                effects[axis] += change * change;
                mixed[axis] = own[axis];
            }
        }

        return new Sensitivity(Normalized(effects), model.IsReady ? model.Skill : 0);
    }

    /// <summary>
    /// What each axis explains alone: the correlation ratio of the output's ranks over bins of that axis, less what
    /// chance would give. The skill is that of the best single axis.
    /// </summary>
    public static Sensitivity OfBins(double[][] points, double[] values)
    {
        double[] ranks = CentredRanks(values);
        double total = Dense.Dot(ranks, ranks);
        int bins = Math.Clamp(points.Length / MostBins, 2, MostBins);
        double Explained(int axis)
        {
            double[] places = CentredRanks(Array.ConvertAll(points, point => point[axis]));
            double[][] groups =
            [
                .. places.Zip(ranks).GroupBy(p => Math.Floor(p.First * bins), p => p.Second).Select(g => g.ToArray()),
            ];
            double between = groups.Sum(group => group.Sum() * group.Average());
            double byChance = (total - between) * (groups.Length - 1) / Math.Max(1, points.Length - groups.Length);
            return between > byChance ? (between - byChance) / total : 0;
        }

        double[] explained = [.. Enumerable.Range(0, points[0].Length).Select(Explained)];
        return new Sensitivity(Normalized(explained), explained.Max());
    }

    private static Regression Tuned(double[][] points, double[] values, bool[] ordered)
    {
        var model = new Regression(ordered, points.Length, centre: null);
        int rough = Math.Max(RoughPoints, RoughPointsForAnAxis * ordered.Length);
        foreach (int count in new[] { Math.Min(rough, points.Length), points.Length })
        {
            model.Clear();
            for (int row = 0; row < count; row++)
            {
                model.Add(points[row], values[row]);
            }

            model.Fit(tune: true);
        }

        return model;
    }

    /// <summary>From −½ to ½. Equal values share one.</summary>
    private static double[] CentredRanks(double[] values)
    {
        double[] sorted = [.. values];
        int[] order = [.. Enumerable.Range(0, values.Length)];
        Array.Sort(sorted, order);
        double[] ranks = new double[values.Length];
        for (int first = 0, end; first < sorted.Length; first = end)
        {
            end = Array.FindIndex(sorted, first, value => value != sorted[first]) is >= 0 and var next
                ? next
                : sorted.Length;
            foreach (int row in order.AsSpan(first..end))
            {
                ranks[row] = ((first + end) / (2.0 * sorted.Length)) - 0.5;
            }
        }

        return ranks;
    }

    private static double[] Normalized(double[] effects)
    {
        double sum = effects.Sum();
        return sum > 0 ? Array.ConvertAll(effects, effect => effect / sum) : effects;
    }
}
