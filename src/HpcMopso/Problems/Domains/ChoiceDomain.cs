using HpcMopso.Simd;

namespace HpcMopso.Problems.Domains;

/// <summary>Labels with no order, held as their indices.</summary>
internal sealed class ChoiceDomain(Variable variable, int column, int axis) : IntegerDomain(variable, column, axis)
{
    /// <summary>Any two labels are equally far apart: half the range.</summary>
    private const double Apart = 0.5;

    public override bool IsOrdered => false;

    /// <summary>To any other label, whatever the step.</summary>
    public override void Change(Span<double> unit, int axis, double step, RandomStream random)
    {
        int skipped = random.Below((int)Size - 1);
        MoveTo((IndexOf(unit) + 1 + skipped) % Size, unit);
    }

    public override double SquaredDistance(ReadOnlySpan<double> a, ReadOnlySpan<double> b) =>
        a[FirstAxis] == b[FirstAxis] ? 0 : Apart * Apart;
}
