namespace HpcMopso.Problems;

/// <summary>
/// The values first, first + step, …. If both are short decimals, a value is computed in whole numbers of their last
/// digit and divided once. That gives the double nearest to the decimal, as if it had been typed.
/// </summary>
internal sealed class Grid
{
    private const double ExactIntegers = 1L << 53;
    private const double LargestExactPower = 1e22;

    /// <summary>A value within this share of a step from the grid has missed it only by rounding.</summary>
    private const double Slack = 1e-9;

    /// <summary>As a share of the values' size, the least step under which they stay distinct doubles.</summary>
    private const double FinestStep = 1e-15;

    private readonly double _first;

    // The first value and the step, times the scale.
    private readonly double _origin;
    private readonly double _stride;
    private readonly double _scale = 1;

    public Grid(string name, double first, double most, double step)
    {
        double finest = Math.Max(FinestStep * Math.Max(Math.Abs(first), Math.Abs(most)), double.Epsilon);
        if (!(step >= finest && double.IsFinite(step)))
        {
            throw Check.Error(
                $"variable '{name}': the step must be a finite number of at least {finest}, but is {step}"
            );
        }

        Step = step;
        _first = first;
        _origin = first;
        _stride = step;
        double steps = Math.Round((most - first) / step);
        for (double scale = 1; scale <= LargestExactPower; scale *= 10)
        {
            double origin = Math.Round(first * scale);
            double stride = Math.Round(step * scale);
            if (
                origin / scale == first
                && stride / scale == step
                && Math.Abs(origin) + (steps * stride) < ExactIntegers
            )
            {
                _origin = origin;
                _stride = stride;
                _scale = scale;
                break;
            }
        }

        steps -= Unclipped(steps) > most + (Slack * step) ? 1 : 0;
        Count = steps + 1;
        Last = Math.Min(Unclipped(steps), most);
    }

    public double Step { get; }

    public double Count { get; }

    public double Last { get; }

    public double this[double index] => index == Count - 1 ? Last : Unclipped(index);

    /// <summary>The index of the nearest value.</summary>
    public double IndexNear(double value) => Math.Clamp(Math.Round((value - _first) / Step), 0, Count - 1);

    public bool Holds(double value) => this[IndexNear(value)] == value;

    /// <summary>The value of the grid that a number has missed by rounding; otherwise the number itself.</summary>
    public double Round(double value)
    {
        double nearest = this[IndexNear(value)];
        return Math.Abs(nearest - value) <= Slack * Step ? nearest : value;
    }

    // Adding zero turns −0 into 0.
    private double Unclipped(double index) => ((_origin + (index * _stride)) / _scale) + 0.0;
}
