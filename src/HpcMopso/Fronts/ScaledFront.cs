using HpcMopso.Problems;
using HpcMopso.Simd;

namespace HpcMopso.Fronts;

/// <summary>
/// The non-dominated rows within some limits, scaled for picking. An index is a place in <see cref="Rows"/>.
/// </summary>
internal sealed class ScaledFront
{
    /// <summary>What an infinite value is scaled to.</summary>
    private const double Beyond = 1e6;

    // A knee bulges below the plane through the front's corners, and is not itself a corner.
    private const double GreatestSum = 0.95;
    private const double GreatestObjective = 2.0 / 3;
    private const double CornerShare = 0.7;
    private const double EdgeShare = 1e-3;

    private readonly double[] _scaled;
    private readonly int _m;
    private readonly Surface? _surface;

    public ScaledFront(PointSet points, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper)
    {
        _m = points.Objectives;
        Rows =
            lower.IsEmpty && upper.IsEmpty && points.Count > 0
                ? Marked(points.NonDominated())
                : NonDominatedWithin(
                    points,
                    Limit(lower, double.NegativeInfinity),
                    Limit(upper, double.PositiveInfinity)
                );
        _scaled = Gather(points, Rows);
        (Best, Worst) = OrdinaryRange.Of(_scaled, _m);
        for (int index = 0; index < Rows.Length; index++)
        {
            bool isOutlier = false;
            for (int d = 0; d < _m; d++)
            {
                ref double value = ref _scaled[(index * _m) + d];
                isOutlier |= value > Worst[d] && double.IsFinite(value);
                value = Math.Clamp(OrdinaryRange.Scaled(value, Best[d], Worst[d]), 0, Beyond);
            }

            Outliers += isOutlier ? 1 : 0;
        }

        _surface = Surface.Through(_scaled, _m);
    }

    public int[] Rows { get; }

    public double[] Best { get; }

    public double[] Worst { get; }

    public int Outliers { get; }

    public ReadOnlySpan<double> this[int index] => _scaled.AsSpan(index * _m, _m);

    /// <summary>Whether it is an outlier, or lies well behind the rows round it.</summary>
    public bool Lags(int index) => Greatest(index) > 1 || _surface?.IsBehind(this[index]) == true;

    /// <summary>Null if there is none.</summary>
    public int? Knee()
    {
        int knee = Least(Sum);
        bool bulges = Sum(knee) < GreatestSum && Greatest(knee) <= GreatestObjective;

        // With more objectives, the rim of a flat or hollow front can seem to bulge just because other rows lag behind.
        bool isHollow = _m > 2 && (_surface?.IsConcave == true || IsOnTheRim(knee));
        return bulges && !isHollow && Rows.Length > 2 ? knee : null;
    }

    public double Sum(int index)
    {
        double sum = 0;
        foreach (double value in this[index])
        {
            sum += value;
        }

        return sum;
    }

    public double SquaredDistance(int a, int b)
    {
        double sum = 0;
        for (int d = 0; d < _m; d++)
        {
            double difference = double.MinNative(1, _scaled[(a * _m) + d]) - double.MinNative(1, _scaled[(b * _m) + d]);
            sum += difference * difference;
        }

        return sum;
    }

    /// <summary>Ties go to the least sum.</summary>
    public int Least(Func<int, double> cost)
    {
        int best = 0;
        double least = cost(0);
        for (int index = 1; index < Rows.Length; index++)
        {
            double own = cost(index);
            if (own < least || (own == least && Sum(index) < Sum(best)))
            {
                best = index;
                least = own;
            }
        }

        return best;
    }

    public int Compromise() => Least(index => Greatest(index));

    public int Balanced(double[] weights) => Least(index => Greatest(index, weights));

    private static int[] NonDominatedWithin(PointSet points, double[] least, double[] most)
    {
        int m = points.Objectives;
        double[] user = points.Senses.Flipped(points.Minimized);
        bool IsWithin(int row)
        {
            Span<double> values = user.AsSpan(row * m, m);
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
        NonDominatedFilter.Mark(Gather(points, within), m, keep);
        return Array.ConvertAll(Marked(keep), i => within[i]);
    }

    private static int[] Marked(bool[] marks)
    {
        int[] places = new int[marks.AsSpan().Count(true)];
        for (int place = 0, found = 0; found < places.Length; place++)
        {
            places[found] = place;
            found += marks[place] ? 1 : 0;
        }

        return places;
    }

    private static double[] Gather(PointSet points, int[] rows)
    {
        double[] values = new double[rows.Length * points.Objectives];
        for (int i = 0; i < rows.Length; i++)
        {
            points.Row(rows[i]).CopyTo(values.AsSpan(i * points.Objectives));
        }

        return values;
    }

    /// <summary>Whether one objective makes up most of its sum, or one that varies none of it.</summary>
    private bool IsOnTheRim(int index)
    {
        bool IsAtItsBest(int d) => Worst[d] > Best[d] && this[index][d] < EdgeShare * Sum(index);
        return Greatest(index) > CornerShare * Sum(index) || Enumerable.Range(0, _m).Any(IsAtItsBest);
    }

    private double Greatest(int index, double[]? weights = null)
    {
        double greatest = 0;
        for (int d = 0; d < _m; d++)
        {
            greatest = Math.Max(greatest, (weights?[d] ?? 1) * _scaled[(index * _m) + d]);
        }

        return greatest;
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
