using HpcMopso.Simd;

namespace HpcMopso.Problems.Domains;

/// <summary>
/// Whole numbers. Each owns an equal cell of the axis, so the bounds are as easy to reach as the rest.
/// </summary>
internal class IntegerDomain(Variable variable, int column, int axis) : DiscreteDomain(column, axis)
{
    private readonly double _size = variable.Upper - variable.Lower + 1;

    public override double Size => _size;

    public override double IndexOf(ReadOnlySpan<double> unit) =>
        Math.Min(Math.Floor(unit[FirstAxis] * _size), _size - 1);

    public override void MoveTo(double index, Span<double> unit) => unit[FirstAxis] = (index + 0.5) / _size;

    public override void Decode(ReadOnlySpan<double> unit, Span<double> x) =>
        x[Column] = variable.Lower + IndexOf(unit);

    public override void Encode(ReadOnlySpan<double> x, Span<double> unit) => MoveTo(x[Column] - variable.Lower, unit);

    /// <summary>By at least one. At a bound it turns back.</summary>
    public override void Change(Span<double> unit, int axis, double step, RandomStream random)
    {
        double index = IndexOf(unit);
        double distance = double.CopySign(Math.Max(1, Math.Round(Math.Abs(step) * _size)), step);
        double forwards = Math.Clamp(index + distance, 0, _size - 1);
        double backwards = Math.Clamp(index - distance, 0, _size - 1);
        MoveTo(forwards != index ? forwards : backwards, unit);
    }
}
