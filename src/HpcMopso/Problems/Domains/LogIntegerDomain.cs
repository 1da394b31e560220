using HpcMopso.Simd;

namespace HpcMopso.Problems.Domains;

/// <summary>Whole numbers, spread evenly in the logarithm: n owns the cell from n − ½ to n + ½.</summary>
internal sealed class LogIntegerDomain(Variable variable, int column, int axis) : IntegerDomain(variable, column, axis)
{
    private readonly double _origin = PortableMath.Log(variable.Lower - 0.5);
    private readonly double _range = PortableMath.Log(variable.Upper + 0.5) - PortableMath.Log(variable.Lower - 0.5);

    public override double IndexOf(ReadOnlySpan<double> unit) => IndexAt(unit[FirstAxis]);

    public override void MoveTo(double index, Span<double> unit) =>
        unit[FirstAxis] = (PortableMath.Log(ValueAt(index)) - _origin) / _range;

    public override void Place(ReadOnlySpan<double> x, Span<double> unit) =>
        unit[FirstAxis] = x[Column] > 0 ? (PortableMath.Log(x[Column]) - _origin) / _range : double.NegativeInfinity;

    public override void Change(Span<double> unit, int axis, double step, RandomStream random)
    {
        double target = IndexAt(Values.Clip(unit[FirstAxis] + step));
        Shift(unit, Math.Abs(target - IndexOf(unit)), direction: step);
    }

    private double IndexAt(double share) =>
        Math.Clamp(IndexNear(PortableMath.Exp(_origin + (share * _range))), 0, Size - 1);
}
