using HpcMopso.Fronts;
using HpcMopso.Problems;
using HpcMopso.Simd;

namespace HpcMopso;

/// <summary>
/// Chooses among the non-dominated rows that lie within optional limits. This needs distances, so each objective is
/// scaled to run from 0 at its best to 1 at its worst finite value among those rows. A constant objective is 0 and an
/// infinite value takes the nearer end. Ties go to the earlier row. Limits have one entry for each objective, with the
/// user's signs.
/// </summary>
public static class Picking
{
    /// <summary>
    /// A knee bulges below the plane through the front's corners, and is not itself a corner that an outlier has scaled
    /// down.
    /// </summary>
    private const double GreatestSum = 0.95;
    private const double GreatestObjective = 2.0 / 3;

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
        int knee = front.Least(front.Sum);
        bool isKnee = front.Sum(knee) < GreatestSum && front.Worst(knee) <= GreatestObjective;
        return front.Rows[isKnee ? knee : front.Balanced([.. Enumerable.Repeat(1.0, points.Objectives)])];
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
    /// those chosen.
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
            Enumerable
                .Range(0, points.Objectives)
                .Select(d => front.Least(i => points.Row(front.Rows[i])[d]))
                .Distinct()
        );
        double[] gaps = [.. front.Rows.Select(_ => double.PositiveInfinity)];
        int[] chosen = new int[count];
        for (int n = 0, farthest = 0; n < count; n++)
        {
            int next = extremes.Count > 0 ? extremes.Dequeue() : farthest;
            chosen[n] = front.Rows[next];
            gaps[next] = -1;
            farthest = 0;
            for (int i = 0; i < gaps.Length; i++)
            {
                gaps[i] = double.MinNative(gaps[i], front.SquaredDistance(i, next));
                farthest = gaps[i] > gaps[farthest] ? i : farthest;
            }
        }

        Array.Sort(chosen);
        return chosen;
    }

    private sealed class ScaledFront
    {
        private readonly double[] _scaled;
        private readonly int _m;

        public ScaledFront(PointSet points, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper)
        {
            _m = points.Objectives;
            double[] least = Limit(lower, double.NegativeInfinity);
            double[] most = Limit(upper, double.PositiveInfinity);
            double[] user = points.Senses.Flipped(points.Minimized);
            bool IsWithin(int row)
            {
                Span<double> values = user.AsSpan(row * _m, _m);
                return Dominance.Weakly(least, values) && Dominance.Weakly(values, most);
            }

            int[] within = [.. Enumerable.Range(0, points.Count).Where(IsWithin)];
            if (within.Length == 0)
            {
                throw new ArgumentException(
                    points.Count == 0 ? "there is no point to pick from" : "no point lies within the limits"
                );
            }

            bool[] keep = new bool[within.Length];
            NonDominatedFilter.Mark(Gather(points, within), _m, keep);
            Rows = [.. within.Where((_, i) => keep[i])];
            _scaled = Gather(points, Rows);
            for (int d = 0; d < _m; d++)
            {
                // Halves, so that a range like ±1e308 does not overflow.
                double[] finite =
                [
                    .. Rows.Select(row => points.Row(row)[d] / 2).Where(double.IsFinite).DefaultIfEmpty(),
                ];
                double best = finite.Min();
                double range = finite.Max() - best;
                for (int cell = d; cell < _scaled.Length; cell += _m)
                {
                    _scaled[cell] = Values.Clip(((_scaled[cell] / 2) - best) / (range > 0 ? range : 1));
                }
            }
        }

        public int[] Rows { get; }

        public double Sum(int index)
        {
            double sum = 0;
            foreach (double value in _scaled.AsSpan(index * _m, _m))
            {
                sum += value;
            }

            return sum;
        }

        public double Worst(int index) => _scaled.Skip(index * _m).Take(_m).Max();

        public double SquaredDistance(int a, int b)
        {
            double sum = 0;
            for (int d = 0; d < _m; d++)
            {
                double difference = _scaled[(a * _m) + d] - _scaled[(b * _m) + d];
                sum += difference * difference;
            }

            return sum;
        }

        public int Least(Func<int, double> cost) => Enumerable.Range(0, Rows.Length).MinBy(i => (cost(i), Sum(i)));

        public int Balanced(double[] weights) =>
            Least(i => weights.Select((weight, d) => weight * _scaled[(i * _m) + d]).Max());

        private static double[] Gather(PointSet points, int[] rows)
        {
            double[] values = new double[rows.Length * points.Objectives];
            for (int i = 0; i < rows.Length; i++)
            {
                points.Row(rows[i]).CopyTo(values.AsSpan(i * points.Objectives));
            }

            return values;
        }

        private double[] Limit(ReadOnlySpan<double> given, double none)
        {
            if (given.IsEmpty)
            {
                return [.. Enumerable.Repeat(none, _m)];
            }

            return given.Length == _m && !Values.AnyNaN(given)
                ? given.ToArray()
                : throw Check.Error($"limits must be {_m} numbers, one for each objective");
        }
    }
}
