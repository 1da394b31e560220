using HpcMopso.Simd;

namespace HpcMopso.Problems.Domains;

/// <summary>Any number between two bounds, both of which can be reached.</summary>
internal sealed class RealDomain(Variable variable, int column, int axis) : ContinuousDomain(column, axis)
{
    private readonly double _lower = variable.Lower;
    private readonly double _upper = variable.Upper;

    public override void Decode(ReadOnlySpan<double> unit, Span<double> x)
    {
        double share = unit[FirstAxis];
        x[Column] = share == 1 ? _upper : double.MinNative(_lower + (share * (_upper - _lower)), _upper);
    }

    public override void Encode(ReadOnlySpan<double> x, Span<double> unit) =>
        unit[FirstAxis] = Values.Clip(ShareOf(x[Column]));

    public override void Place(ReadOnlySpan<double> x, Span<double> unit) => unit[FirstAxis] = ShareOf(x[Column]);

    private double ShareOf(double value) => (value - _lower) / (_upper - _lower);
}
