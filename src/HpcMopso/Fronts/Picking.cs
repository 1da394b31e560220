using HpcMopso.Fronts;
using HpcMopso.Problems;
using HpcMopso.Simd;

namespace HpcMopso;

/// <summary>What picking makes of a front.</summary>
/// <param name="Best">For each objective, the value that is scaled to 0, with the user's sign.</param>
/// <param name="Worst">The value that is scaled to 1.</param>
/// <param name="Outliers">The number of rows with a finite value beyond that.</param>
/// <param name="HasKnee">Whether <see cref="Picking.PickKnee"/> gives a knee, rather than a compromise.</param>
/// <param name="Pick">The row that it gives.</param>
public sealed record PickingScale(double[] Best, double[] Worst, int Outliers, bool HasKnee, int Pick);

/// <summary>
/// Chooses among the non-dominated rows that lie within optional limits. This needs distances, so each objective is
/// scaled to run from 0 at its best to 1 at its worst ordinary value among those rows. Infinities, penalties and the
/// values of rows that are barely non-dominated lie beyond 1, and a constant objective is 0. Ties go to the earlier
/// row. Limits have one entry for each objective, with the user's signs.
/// </summary>
public static class Picking
{
    /// <summary>A sound row that is this near an objective's best stands in for a lagging one that holds it.</summary>
    private const double AsGood = 1e-6;

    // Distances are never negative, so these mark the rows that come last, and those that are taken.
    private const double Lagging = -1;
    private const double Chosen = -2;

    /// <summary>The scale that the other methods use.</summary>
    public static PickingScale Scale(this PointSet points)
    {
        var front = new ScaledFront(points, default, default);
        int? knee = front.Knee();
        return new PickingScale(
            points.Senses.Flipped(front.Best),
            points.Senses.Flipped(front.Worst),
            front.Outliers,
            HasKnee: knee != null,
            front.Rows[knee ?? front.Compromise()]
        );
    }

    /// <summary>
    /// The row with the least sum of scaled objectives. If the front has no knee, the row whose worst scaled objective
    /// is least.
    /// </summary>
    public static int PickKnee(
        this PointSet points,
        ReadOnlySpan<double> lower = default,
        ReadOnlySpan<double> upper = default
    )
    {
        var front = new ScaledFront(points, lower, upper);
        return front.Rows[front.Knee() ?? front.Compromise()];
    }

    /// <summary>
    /// The row whose greatest weight × scaled objective is least. A larger weight asks for a better value, on concave
    /// fronts too.
    /// </summary>
    public static int PickByWeights(
        this PointSet points,
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> lower = default,
        ReadOnlySpan<double> upper = default
    )
    {
        if (
            weights.Length != points.Objectives
            || !Values.Within(weights, 0, double.MaxValue)
            || Values.Within(weights, 0, 0)
        )
        {
            throw Check.Error(
                $"the weights must be {points.Objectives} finite numbers, none negative and not all zero"
            );
        }

        var front = new ScaledFront(points, lower, upper);
        return front.Rows[front.Balanced(weights.ToArray())];
    }

    /// <summary>
    /// Up to <paramref name="count"/> rows, ascending: the best in each objective, then each time the one farthest from
    /// those chosen. Rows that lag behind their neighbours come last.
    /// </summary>
    public static int[] Thin(
        this PointSet points,
        int count,
        ReadOnlySpan<double> lower = default,
        ReadOnlySpan<double> upper = default
    )
    {
        Check.Positive("the number of points to keep", count);
        var front = new ScaledFront(points, lower, upper);
        if (count >= front.Rows.Length)
        {
            return front.Rows;
        }

        Queue<int> extremes = new(
            Enumerable.Range(0, points.Objectives).Select(d => Extreme(front, points, d)).Distinct()
        );
        double[] gaps = [.. front.Rows.Select(_ => double.PositiveInfinity)];
        int[] chosen = new int[count];
        for (int n = 0; n < count; n++)
        {
            int next = extremes.Count > 0 ? extremes.Dequeue() : Farthest(front, gaps);
            chosen[n] = front.Rows[next];
            gaps[next] = Chosen;
            for (int i = 0; i < gaps.Length; i++)
            {
                gaps[i] = double.MinNative(gaps[i], front.SquaredDistance(i, next));
            }
        }

        Array.Sort(chosen);
        return chosen;
    }

    private static int Extreme(ScaledFront front, PointSet points, int d)
    {
        int best = front.Least(i => points.Row(front.Rows[i])[d]);
        if (!front.Lags(best))
        {
            return best;
        }

        IEnumerable<int> near = Enumerable.Range(0, front.Rows.Length).Where(i => front[i][d] <= AsGood);
        return near.OrderBy(i => (front[i][d], front.Sum(i))).FirstOrDefault(i => !front.Lags(i), best);
    }

    /// <summary>Finding that a row lags is costly, so only those that would be taken are examined.</summary>
    private static int Farthest(ScaledFront front, double[] gaps)
    {
        int farthest = Array.IndexOf(gaps, gaps.Max());
        if (gaps[farthest] < 0 || !front.Lags(farthest))
        {
            return farthest;
        }

        foreach (int i in Enumerable.Range(0, gaps.Length).Where(i => gaps[i] >= 0).OrderByDescending(i => gaps[i]))
        {
            if (!front.Lags(i))
            {
                return i;
            }

            gaps[i] = Lagging;
        }

        return farthest;
    }
}
