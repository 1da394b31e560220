using System.Runtime.Intrinsics;
using HpcMopso.Simd;
using Wide = System.Runtime.Intrinsics.Vector256<double>;

namespace HpcMopso.Problems.Builtin;

/// <summary>ZDT1 to 4 and 6 of Zitzler, Deb and Thiele (2000).</summary>
internal sealed class Zdt(string name, int number, int? variables)
    : TestProblem(name, variables ?? (number < 4 ? 30 : 10), 2, number == 4 ? -5 : 0, number == 4 ? 5 : 1)
{
    /// <summary>The least f1 of ZDT6, at tan(6πx) = 9π.</summary>
    private const double Zdt6Start = 0.28077531881536977;

    public override TrueFront? TrueFront =>
        number == 3 ? null : new ParabolaFront(convex: number is 1 or 4, number == 6 ? Zdt6Start : 0);

    private protected override void Evaluate(scoped in RowBundle points)
    {
        Wide sum = Wide.Zero;
        Wide f1 = points.Input(0);
        for (int k = 1; k < VariableCount; k++)
        {
            Wide x = points.Input(k);
            sum += number == 4 ? (x * x) + (PortableMath.Ripple(x + x) * 10) : x;
        }

        Wide mean = sum / (VariableCount - 1);
        Wide g =
            Wide.One
            + number switch
            {
                4 => sum,
                6 => Vector256.Sqrt(Vector256.Sqrt(mean)) * 9,
                _ => mean * 9,
            };
        if (number == 6)
        {
            Wide sine = PortableMath.SinPi(f1 * 6);
            Wide cube = sine * sine * sine;
            f1 = Wide.One - (RowBundle.Map(f1 * -4, PortableMath.Exp) * cube * cube);
        }

        Wide ratio = f1 / g;
        Wide h = Wide.One - (number is 2 or 6 ? ratio * ratio : Vector256.Sqrt(ratio));
        points.Output(0, f1);
        points.Output(1, g * (number == 3 ? h - (ratio * PortableMath.SinPi(f1 * 10)) : h));
    }
}
