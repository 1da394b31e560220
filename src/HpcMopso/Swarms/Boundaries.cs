using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using HpcMopso.Memory;
using HpcMopso.Simd;
using Wide = System.Runtime.Intrinsics.Vector256<double>;

namespace HpcMopso.Swarms;

/// <summary>Adds each particle's step to its position, under a boundary rule.</summary>
internal static class Boundaries
{
    /// <summary>Inertia alone can make every draw of RES leave the bounds; after this many it truncates.</summary>
    private const int MostRedraws = 20;

    public static void Move(BoundaryRule rule, ParticleStore swarm, in Dynamics dynamics, RandomStream random)
    {
        if (rule == BoundaryRule.Shr)
        {
            Shrink(swarm);
            return;
        }

        Columns.WideView x = swarm.Position.Wide;
        Columns.WideView step = swarm.Step.Wide;
        Columns.WideView velocity = swarm.Velocity.Wide;
        for (int k = 0; k < swarm.Axes; k++)
        {
            for (int n = 0; n < Columns.Bundles(swarm.Count); n++)
            {
                if (rule != BoundaryRule.Trc)
                {
                    uint leaving =
                        Outside(x[k, n] + step[k, n]).ExtractMostSignificantBits() & LaneMask.Live(n, swarm.Count);
                    for (; leaving != 0; leaving &= leaving - 1)
                    {
                        Redraw(rule, swarm, k, (n * Columns.Bundle) + LaneMask.Lowest(leaving), dynamics, random);
                    }
                }

                Wide next = x[k, n] + step[k, n];
                velocity[k, n] = Vector256.ConditionalSelect(Outside(next), -velocity[k, n], velocity[k, n]);
                x[k, n] = Values.Clip(next);
            }
        }
    }

    /// <summary>Equations 8 and 9, with σ the least over all crossed bounds.</summary>
    private static void Shrink(ParticleStore swarm)
    {
        // Only RES needs the old velocities, so their columns are free here.
        Columns.WideView x = swarm.Position.Wide;
        Columns.WideView step = swarm.Step.Wide;
        Columns.WideView velocity = swarm.Velocity.Wide;
        Columns.WideView room = swarm.OldVelocity.Wide;
        int axes = swarm.Axes;
        int bundles = Columns.Bundles(swarm.Count);
        for (int n = 0; n < bundles; n++)
        {
            Wide sigma = Wide.One;
            for (int k = 0; k < axes; k++)
            {
                Wide fits = Room(x[k, n], step[k, n]);
                room[k, n] = fits;
                sigma = Vector256.MinNative(sigma, fits);
            }

            for (int k = 0; k < axes; k++)
            {
                // The coordinate that set σ lands on its bound exactly, whatever the rounding.
                Wide share = Vector256.ConditionalSelect(Vector256.Equals(room[k, n], sigma), Wide.One, sigma);
                x[k, n] = Values.Clip(x[k, n] + (share * step[k, n]));
                velocity[k, n] *= sigma;
            }
        }
    }

    private static void Redraw(
        BoundaryRule rule,
        ParticleStore swarm,
        int k,
        int n,
        in Dynamics dynamics,
        RandomStream random
    )
    {
        double x = swarm.Position[k, n];
        ref double step = ref swarm.Step[k, n];
        if (rule == BoundaryRule.Exp)
        {
            // Equation 10 by inversion: the distance from the bound, as a share of the particle's, is exponential cut
            // off at 1.
            double bound = step > 0 ? 1 : 0;
            double share = -PortableMath.Log(1 - (random.Uniform() * (1 - (1 / Math.E))));
            swarm.Position[k, n] = Values.Clip(bound + (share * (x - bound)));
            step = 0;
            return;
        }

        for (int draw = 0; draw < MostRedraws && x + step is < 0 or > 1; draw++)
        {
            double r1 = random.Uniform();
            double r2 = random.Uniform();
            double v = dynamics.Velocity(
                swarm.OldVelocity[k, n],
                x,
                swarm.PersonalBest[k, n],
                swarm.Guide[k, n],
                r1,
                r2
            );
            bool turbulent = random.Chance(dynamics.TurbulenceProbability);
            double turbulence = turbulent ? dynamics.TurbulenceScale * random.Laplace() : 0;
            swarm.Velocity[k, n] = v;
            step = (dynamics.Constriction * v) + turbulence;
        }
    }

    /// <summary>The share of a step that fits inside the bounds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Wide Room(Wide x, Wide step) =>
        Vector256.ConditionalSelect(Outside(x + step), (Values.Clip(x + step) - x) / step, Wide.One);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Wide Outside(Wide x) => Vector256.LessThan(x, Wide.Zero) | Vector256.GreaterThan(x, Wide.One);
}
