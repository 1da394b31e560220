using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using HpcMopso.Simd;
using Wide = System.Runtime.Intrinsics.Vector256<double>;

namespace HpcMopso.Problems.Builtin;

/// <summary>
/// DTLZ1 to 7 of Deb, Thiele, Laumanns and Zitzler (2002). The first M − 1 variables place a point on the front; the
/// rest lift it off.
/// </summary>
internal sealed class Dtlz(string name, int number, int objectives, int? variables)
    : TestProblem(name, variables ?? (objectives - 1 + UsualTail(number)), objectives)
{
    public override TrueFront? TrueFront =>
        (number, ObjectiveCount) switch
        {
            (1, _) => new SimplexFront(ObjectiveCount),
            (2 or 3 or 4, _) or (5 or 6, 2) => new SphereFront(ObjectiveCount),
            (5 or 6, 3) => new ArcFront(),
            _ => null,
        };

    private protected override void Evaluate(scoped in RowBundle points)
    {
        Wide g = Lift(points);
        Wide half = Vector256.Create(0.5);
        if (number == 7)
        {
            Disconnected(points, g);
            return;
        }

        Wide rest = number == 1 ? half * (Wide.One + g) : Wide.One + g;
        for (int k = 0; k < ObjectiveCount - 1; k++)
        {
            Wide x = number switch
            {
                4 => HundredthPower(points.Input(k)),
                5 or 6 when k > 0 => (half + (g * points.Input(k))) / (Wide.One + g),
                _ => points.Input(k),
            };
            points.Output(
                ObjectiveCount - 1 - k,
                rest * (number == 1 ? Wide.One - x : PortableMath.Sin(x * (Math.PI / 2)))
            );
            rest *= number == 1 ? x : PortableMath.Cos(x * (Math.PI / 2));
        }

        points.Output(0, rest);
    }

    private static int UsualTail(int number) =>
        number switch
        {
            1 or 3 => 5,
            7 => 20,
            _ => 10,
        };

    private static Wide HundredthPower(Wide x)
    {
        Wide x4 = x * x * (x * x);
        Wide x8 = x4 * x4;
        Wide x32 = x8 * x8 * (x8 * x8);
        return x32 * x32 * x32 * x4;
    }

    /// <summary>The function g.</summary>
    private Wide Lift(scoped in RowBundle points)
    {
        int first = ObjectiveCount - 1;
        int end = VariableCount;
        return number switch
        {
            1 or 3 => points.Sum<Rippled>(first, end) * 100,
            6 => points.Sum<TenthRoot>(first, end),
            7 => Wide.One + (points.Sum<Plain>(first, end) * 9 / (end - first)),
            _ => points.Sum<Squared>(first, end),
        };
    }

    private void Disconnected(scoped in RowBundle points, Wide g)
    {
        Wide last = (Wide.One + g) * ObjectiveCount;
        for (int k = 0; k < ObjectiveCount - 1; k++)
        {
            Wide x = points.Input(k);
            points.Output(k, x);
            last -= x * (Wide.One + PortableMath.SinPi(x * 3));
        }

        points.Output(ObjectiveCount - 1, last);
    }

    private readonly struct Squared : ITerm
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Wide Of(Wide x) => (x - Vector256.Create(0.5)) * (x - Vector256.Create(0.5));
    }

    private readonly struct Rippled : ITerm
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public static Wide Of(Wide x) => Squared.Of(x) + PortableMath.Ripple((x - Vector256.Create(0.5)) * 10);
    }

    private readonly struct TenthRoot : ITerm
    {
        public static Wide Of(Wide x) => RowBundle.Map(x, static value => PortableMath.Pow(value, 0.1));
    }

    private readonly struct Plain : ITerm
    {
        public static Wide Of(Wide x) => x;
    }
}
