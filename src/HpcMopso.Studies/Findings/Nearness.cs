namespace HpcMopso.Studies.Findings;

/// <summary>Judges which values are at a limit, by the values that a run has seen within it.</summary>
internal sealed class Nearness
{
    /// <summary>As a share of the limit's size or of the values' spread, whichever is less.</summary>
    private const double Near = 0.02;
    private readonly Constraint _limit;

    // Ascending, with their repeats.
    private readonly double[] _seen;
    private readonly bool _isStepped;

    /// <param name="limit">An inequality.</param>
    /// <param name="values">Those of all results.</param>
    /// <param name="isDiscrete">Whether the values must come in steps, since every variable does.</param>
    public Nearness(Constraint limit, IEnumerable<double> values, bool isDiscrete)
    {
        _limit = limit;
        _seen = [.. values.Where(value => double.IsFinite(value) && limit.Violation(value) == 0).Order()];
        _isStepped = isDiscrete || 2 * _seen.Distinct().Count() <= _seen.Length;
    }

    /// <summary>NaN if every value within the limit is the same, as that of a test of true or false is.</summary>
    public double ShareOf(double[] front)
    {
        if (_seen is [] || _seen[0] == _seen[^1])
        {
            return double.NaN;
        }

        double aboveLower = Reach(_limit.Lower, _seen[0], Array.Find(_seen, value => value > _seen[0]));
        double belowUpper = Reach(_limit.Upper, _seen[^1], Array.FindLast(_seen, value => value < _seen[^1]));
        return (double)front.Count(value => value - _limit.Lower <= aboveLower || _limit.Upper - value <= belowUpper)
            / front.Length;
    }

    /// <summary>A value that comes in steps is at the limit if one more step would pass it.</summary>
    private double Reach(double end, double nearest, double next)
    {
        double spread = _seen[_seen.Length * 9 / 10] - _seen[_seen.Length / 10];
        double reach = _limit.Tolerance + (Near * (end == 0 ? spread : Math.Min(Math.Abs(end), spread)));
        double slack = Math.Abs(end - nearest);
        return _isStepped && slack < Math.Abs(nearest - next) ? Math.Max(reach, slack) : reach;
    }
}
