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
        unit[FirstAxis] = _range > 0 ? Values.Clip((PortableMath.Log(x[Column]) - _origin) / _range) : 0;
}
