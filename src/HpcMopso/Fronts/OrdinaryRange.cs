using HpcMopso.Memory;

namespace HpcMopso.Fronts;

/// <summary>
/// Finds each objective's range over a front, without the values that would stretch it: penalties, which lie beyond a
/// gap, and those of rows that are barely non-dominated, which give up much to gain next to nothing.
/// </summary>
internal sealed class OrdinaryRange
{
    /// <summary>A gap is at least this many times the range below it; more where the values below are uneven.</summary>
    private const double Gap = 10;

    // One value alone is beyond a gap from this many times the range, if the three before it lie within that factor.
    private const double LoneGap = 4;
    private const double Closeness = 1.5;
    private const int LeastToJudgeOne = 10;

    // A row is barely non-dominated if another gains at least this share of one objective's range, and loses no more
    // than that factor times the square of the gain in any. The square spares the flat ends of smooth fronts.
    private const double LeastGain = 0.1;
    private const double LossFactor = 0.03;

    private const int LeastKept = 3;
    private const int MostRivals = 4000;
    private const int MostTrimmed = 500;

    private readonly double[] _values;
    private readonly int _m;
    private readonly int _count;
    private readonly double[] _best;

    // For each objective, its finite values and their rows, in ascending order.
    private readonly (double[] Values, int[] Rows)[] _sorted;

    private OrdinaryRange(double[] values, int objectives)
    {
        _values = values;
        _m = objectives;
        _count = values.Length / objectives;
        using var heap = new NativeHeap();
        var order = new BoxOrder(heap);
        _sorted = [.. Enumerable.Range(0, objectives).Select(d => Sorted(order, d))];
        _best = Array.ConvertAll(_sorted, column => column.Values.FirstOrDefault());
    }

    /// <summary>For minimised, row-major values. Both are 0 for an objective with no finite value.</summary>
    public static (double[] Best, double[] Worst) Of(double[] values, int objectives)
    {
        var range = new OrdinaryRange(values, objectives);
        double[] fences = Array.ConvertAll(range._sorted, column => Fence(column.Values));

        // The first pass judges losses by ranges that outliers still stretch, so it only serves to scale the second.
        return (range._best, range.Trimmed(fences, range.Trimmed(fences, fences)));
    }

    /// <summary>It works on halves, so that a range like ±1e308 does not overflow.</summary>
    public static double Scaled(double value, double best, double worst)
    {
        double range = (worst / 2) - (best / 2);
        return ((value / 2) - (best / 2)) / (range > 0 ? range : 1);
    }

    /// <summary>
    /// The last value before a gap. Two thirds of the distinct values, and at least three, are trusted.
    /// </summary>
    private static double Fence(double[] sorted)
    {
        var distinct = new List<double>(sorted.Length) { sorted.FirstOrDefault() };
        foreach (double value in sorted)
        {
            if (value != distinct[^1])
            {
                distinct.Add(value);
            }
        }

        double Reach(int i) => (distinct[i] / 2) - (distinct[0] / 2);
        for (int last = Math.Max(LeastKept - 1, (distinct.Count * 2 / 3) - 1); last + 1 < distinct.Count; last++)
        {
            double unevenness = Reach(last) / Reach(last / 2);
            if (Reach(last + 1) > Gap * unevenness * unevenness * Reach(last))
            {
                return distinct[last];
            }
        }

        bool endsAlone =
            distinct.Count >= LeastToJudgeOne
            && Reach(distinct.Count - 1) > LoneGap * Reach(distinct.Count - 2)
            && Reach(distinct.Count - 2) < Closeness * Reach(distinct.Count - 4);
        return distinct[endsAlone ? ^2 : ^1];
    }

    private (double[], int[]) Sorted(BoxOrder order, int d)
    {
        int[] rows = order.Descending(_values, _m, d).ToArray();
        Array.Reverse(rows);
        double[] values = Array.ConvertAll(rows, row => _values[(row * _m) + d]);
        int first = values.AsSpan().Count(double.NegativeInfinity);
        int last = values.AsSpan().LastIndexOfAnyExcept(double.PositiveInfinity);
        return first == 0 && last == values.Length - 1
            ? (values, rows)
            : (values[first..(last + 1)], rows[first..(last + 1)]);
    }

    /// <summary>Outliers are rare, so at most a tenth of the rows and one more are passed over.</summary>
    private double[] Trimmed(double[] fences, double[] scale)
    {
        double Worst(int d)
        {
            (double[] values, int[] rows) = _sorted[d];
            int last = Array.FindLastIndex(values, value => value <= fences[d]);
            int least = Math.Max(LeastKept - 1, last - Math.Min(MostTrimmed, 1 + (_count / 10)));
            while (last > least && IsBarelyNonDominated(rows[last], d, scale))
            {
                last--;
            }

            return last >= 0 && values[last] > _best[d] ? values[last] : fences[d];
        }

        return [.. Enumerable.Range(0, _m).Select(Worst)];
    }

    private bool IsBarelyNonDominated(int row, int d, double[] worst)
    {
        ReadOnlySpan<double> own = _values.AsSpan(row * _m, _m);
        for (int other = 0; other < _count; other += 1 + (_count / MostRivals))
        {
            ReadOnlySpan<double> rival = _values.AsSpan(other * _m, _m);
            double gain = 1 - Scaled(rival[d], _best[d], own[d]);
            bool isCheap = gain is >= LeastGain and <= 1;
            for (int k = 0; k < _m && isCheap; k++)
            {
                double loss = Scaled(rival[k], _best[k], worst[k]) - Scaled(own[k], _best[k], worst[k]);
                isCheap = k == d || rival[k] <= own[k] || loss <= LossFactor * gain * gain;
            }

            if (isCheap)
            {
                return true;
            }
        }

        return false;
    }
}
