using HpcMopso.Simd;

namespace HpcMopso.Problems.Domains;

/// <summary>
/// Whole numbers. Each owns an equal cell of the axis, so the bounds are as easy to reach as the rest.
/// </summary>
internal class IntegerDomain(Variable variable, int column, int axis) : DiscreteDomain(column, axis)
{
    private readonly double _size = variable.Grid?.Count ?? (variable.Upper - variable.Lower + 1);

    public sealed override double Size => _size;

    /// <summary>The value with an index.</summary>
    public virtual double ValueAt(double index) => variable.Lower + index;

    /// <summary>The index of the value nearest to a number within the bounds.</summary>
    public virtual double IndexNear(double value) => Math.Round(value - variable.Lower);

    public override double IndexOf(ReadOnlySpan<double> unit) =>
        Math.Min(Math.Floor(unit[FirstAxis] * _size), _size - 1);

    public override void MoveTo(double index, Span<double> unit) => unit[FirstAxis] = (index + 0.5) / _size;

    public override void Decode(ReadOnlySpan<double> unit, Span<double> x) => x[Column] = ValueAt(IndexOf(unit));

    public override void Encode(ReadOnlySpan<double> x, Span<double> unit) => MoveTo(IndexNear(x[Column]), unit);

    public override void Place(ReadOnlySpan<double> x, Span<double> unit) =>
        MoveTo((x[Column] - variable.Lower) / (variable.Step ?? 1), unit);

    public override void Change(Span<double> unit, int axis, double step, RandomStream random) =>
        Shift(unit, Math.Round(Math.Abs(step) * _size), direction: step);

    /// <summary>Moves by a number of values, and at least one. At a bound it turns back.</summary>
    protected void Shift(Span<double> unit, double values, double direction)
    {
        double index = IndexOf(unit);
        double distance = double.CopySign(Math.Max(1, values), direction);
        double forwards = Math.Clamp(index + distance, 0, _size - 1);
        double backwards = Math.Clamp(index - distance, 0, _size - 1);
        MoveTo(forwards != index ? forwards : backwards, unit);
    }
}
