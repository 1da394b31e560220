using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using HpcMopso.Simd;
using Wide = System.Runtime.Intrinsics.Vector256<double>;

namespace HpcMopso.Searches.Default.Moves;

/// <summary>
/// The paper's equation 4, with both guides near the leader: x += w·v + r₁(a − x) + r₂(b − x). The velocity is that of
/// the nearest particle. Each factor is the same on every axis, so the flight follows a valley in any direction, and
/// its steps shrink as the particles close in on the Pareto set.
/// </summary>
/// <param name="context">What it draws on.</param>
/// <param name="closesIn">
/// Whether it lands between the guides, where their errors partly cancel. Otherwise it flies along their difference,
/// which can take it beyond all particles.
/// </param>
internal sealed class LocalFlight(MoveContext context, bool closesIn) : Move(context)
{
    private const double MostInertia = 1.3;

    // The most that the pulls add up to, and the spread of their difference.
    private const double ClosingPull = 2.1;
    private const double ClosingSpread = 0.27;
    private const double RoamingPull = 0.79;
    private const double RoamingSpread = 0.99;
    private const double SpreadOctaves = 1.3;

    // The guides are the nearest of a random part of the swarm, which is halved fewer times than this.
    private const double ClosingHalvings = 6.9;
    private const double RoamingHalvings = 3.3;

    /// <summary>With fewer members than this, particles that have none serve as guides too.</summary>
    private const int EnoughMembers = 8;

    private readonly Swarm _swarm = context.Swarm;
    private readonly double _inertia = context.Without == Part.Velocity ? 0 : MostInertia;

    public override void Apply(Span<double> x, ref MoveNote note)
    {
        uint guides = LaneMask.Count(_swarm.Seated) < EnoughMembers ? _swarm.Placed : _swarm.Seated;
        Sketch.Distances distances = _swarm.Sketch.Measure(x);
        int own = distances.Nearest(guides);
        int halvings = (int)((closesIn ? ClosingHalvings : RoamingHalvings) * Random.Uniform());
        uint others = guides & ~(1u << own);
        uint near = Context.Without == Part.NearGuides ? 0 : others & (uint)Random.Sparse(halvings);
        int first = near != 0 ? distances.Nearest(near) : _swarm.AnyOf(others != 0 ? others : guides);
        near &= ~(1u << first);
        int second = near != 0 ? distances.Nearest(near) : _swarm.AnyOf(guides);

        double pull = (closesIn ? ClosingPull : RoamingPull) * Random.Uniform() / 2;
        double spread = (closesIn ? ClosingSpread : RoamingSpread) * Random.LogUniform(SpreadOctaves) * Random.Bell();
        var factors = new Factors(_inertia * Random.Uniform(), pull + spread, pull - spread);
        ReadOnlySpan<double> guide = Borrow(_swarm.Position(first), x);
        Fly(x, _swarm.Velocity(own), guide, Borrow(_swarm.Position(second), x, room: 1), factors);
        if (Space.UnorderedAxes.Length > 0)
        {
            PickLabels(x, Context.Leader, guide, factors.First);
        }
    }

    /// <summary>
    /// An axis on which the first guide agrees exactly is settled, on a bound or a cusp, and has no inertia.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Fly(
        Span<double> x,
        ReadOnlySpan<double> v,
        ReadOnlySpan<double> a,
        ReadOnlySpan<double> b,
        Factors factors
    )
    {
        (double w, double r1, double r2) = factors;
        Span<Wide> wideX = MemoryMarshal.Cast<double, Wide>(x);
        ReadOnlySpan<Wide> wideV = MemoryMarshal.Cast<double, Wide>(v)[..wideX.Length];
        ReadOnlySpan<Wide> wideA = MemoryMarshal.Cast<double, Wide>(a)[..wideX.Length];
        ReadOnlySpan<Wide> wideB = MemoryMarshal.Cast<double, Wide>(b)[..wideX.Length];
        for (int i = 0; i < wideX.Length; i++)
        {
            Wide inertia = Vector256.AndNot(w * wideV[i], Vector256.Equals(wideA[i], wideX[i]));
            wideX[i] += inertia + (r1 * (wideA[i] - wideX[i])) + (r2 * (wideB[i] - wideX[i]));
        }

        for (int k = wideX.Length * Wide.Count; k < x.Length; k++)
        {
            double inertia = a[k] == x[k] ? 0 : w * v[k];
            x[k] += inertia + (r1 * (a[k] - x[k])) + (r2 * (b[k] - x[k]));
        }
    }

    private readonly record struct Factors(double Inertia, double First, double Second);
}
