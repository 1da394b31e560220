using HpcMopso.Simd;

namespace HpcMopso.Models;

/// <summary>How much each axis, or each group of axes, matters to an output. Shares sum to 1, or are all 0.</summary>
/// <param name="Shares">By axis or group.</param>
/// <param name="Skill">The share of the output's variance that the method can account for.</param>
internal sealed record Sensitivity(double[] Shares, double Skill)
{
    // Two Fibonacci numbers, so that each swap's pair of places forms an even lattice.
    private const int Swaps = 144;
    private const int Turn = 89;
    private const int MostBins = 10;

    /// <summary>What an axis explains alone counts from this many deviations above what chance would give.</summary>
    private const double Significance = 3;

    /// <summary>
    /// Total effects (Jansen, 1999) in a model: the mean square change at its points as a group goes from one of its
    /// values to another. Those cover an axis evenly, however a search has crowded them.
    /// </summary>
    public static Sensitivity OfModel(Emulator model, double[][] points, Range[] groups)
    {
        double EffectOf(Range axes)
        {
            double[][] donors = Donors(points, axes);
            double LevelAt(double[] point, double[] donor)
            {
                double[] mixed = [.. point];
                donor.AsSpan(axes).CopyTo(mixed.AsSpan(axes));
                return model.Level(mixed);
            }

            double effect = 0;
            for (int swap = 0; swap < Swaps; swap++)
            {
                double[] point = points[swap % points.Length];
                double change = LevelAt(point, donors[swap]) - LevelAt(point, donors[swap * Turn % Swaps]);
                effect += change * change;
            }

            return effect;
        }

        return !model.HasModel
            ? new Sensitivity(new double[groups.Length], Skill: 0)
            : new Sensitivity(Normalized(Array.ConvertAll(groups, EffectOf)), model.Skill);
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
            double luck = Significance * byChance * Math.Sqrt(2.0 / Math.Max(1, groups.Length - 1));
            return between > byChance + luck ? (between - byChance) / total : 0;
        }

        double[] explained = [.. Enumerable.Range(0, points[0].Length).Select(Explained)];
        return new Sensitivity(Normalized(explained), explained.Max());
    }

    /// <summary>For each swap a point: for one axis, the nearest to each of some evenly spaced values.</summary>
    private static double[][] Donors(double[][] points, Range axes)
    {
        IEnumerable<int> swaps = Enumerable.Range(0, Swaps);
        int axis = axes.Start.Value;
        if (axes.End.Value > axis + 1)
        {
            return [.. swaps.Select(swap => points[^(1 + (swap % points.Length))])];
        }

        double[][] distinct = [.. points.DistinctBy(point => point[axis]).OrderBy(point => point[axis])];
        double halfStep = (distinct[^1][axis] - distinct[0][axis]) / Math.Max(1, distinct.Length - 1) / 2;
        double ValueOf(int swap) =>
            double.Lerp(distinct[0][axis] - halfStep, distinct[^1][axis] + halfStep, (swap + 0.5) / Swaps);
        return [.. swaps.Select(ValueOf).Select(value => distinct.MinBy(point => Math.Abs(point[axis] - value))!)];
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
