using HpcMopso.Simd;

namespace HpcMopso.Problems.Domains;

/// <summary>A positive number, spread evenly in its logarithm.</summary>
internal sealed class LogDomain(Variable variable, int column, int axis) : ContinuousDomain(column, axis)
{
    private readonly double _origin = PortableMath.Log(variable.Lower);
    private readonly double _range = PortableMath.Log(variable.Upper) - PortableMath.Log(variable.Lower);

    public override void Decode(ReadOnlySpan<double> unit, Span<double> x) =>
        x[Column] = unit[FirstAxis] switch
        {
            0 => variable.Lower,
            1 => variable.Upper,
            double share => Math.Clamp(PortableMath.Exp(_origin + (share * _range)), variable.Lower, variable.Upper),
        };

    /// <summary>Bounds that are neighbouring doubles can have one logarithm, and so no range.</summary>
    public override void Encode(ReadOnlySpan<double> x, Span<double> unit) =>
        unit[FirstAxis] = Values.Clip(ShareOf(x[Column]));

    public override void Place(ReadOnlySpan<double> x, Span<double> unit) =>
        unit[FirstAxis] = x[Column] > 0 ? ShareOf(x[Column]) : double.NegativeInfinity;

    private double ShareOf(double value) => _range > 0 ? (PortableMath.Log(value) - _origin) / _range : 0;
}
