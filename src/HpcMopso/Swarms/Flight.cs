using System.Runtime.Intrinsics;
using HpcMopso.Memory;
using HpcMopso.Simd;
using Wide = System.Runtime.Intrinsics.Vector256<double>;

namespace HpcMopso.Swarms;

/// <summary>The constants of equations 3 and 4.</summary>
internal readonly record struct Dynamics(
    double Inertia,
    double C1,
    double C2,
    double Constriction,
    double TurbulenceProbability,
    double TurbulenceScale
)
{
    /// <summary>Equation 4 for one coordinate.</summary>
    public double Velocity(double v, double x, double best, double guide, double r1, double r2) =>
        Math.Clamp((Inertia * v) + (C1 * r1 * (best - x)) + (C2 * r2 * (guide - x)), -Flight.TopSpeed, Flight.TopSpeed);
}

/// <summary>Lines 5 to 9 of Algorithm 1, for the whole swarm at once.</summary>
internal static class Flight
{
    /// <summary>In ranges for each step. It only keeps velocities finite when the inertia is above 1.</summary>
    public const double TopSpeed = 1e9;

    public static void Fly(ParticleStore swarm, in Dynamics dynamics, BoundaryRule boundary, RandomStream random)
    {
        swarm.BeginMove();
        Accelerate(swarm, dynamics, random);
        AddTurbulence(swarm, dynamics, random);
        Boundaries.Move(boundary, swarm, dynamics, random);
    }

    /// <summary>Equation 4, and the step χv of equation 3.</summary>
    public static void Accelerate(ParticleStore swarm, in Dynamics dynamics, RandomStream seeds)
    {
        Columns.WideView x = swarm.Position.Wide;
        Columns.WideView old = swarm.OldVelocity.Wide;
        Columns.WideView best = swarm.PersonalBest.Wide;
        Columns.WideView guide = swarm.Guide.Wide;
        Columns.WideView velocity = swarm.Velocity.Wide;
        Columns.WideView step = swarm.Step.Wide;
        Wide w = Vector256.Create(dynamics.Inertia);
        Wide c1 = Vector256.Create(dynamics.C1);
        Wide c2 = Vector256.Create(dynamics.C2);
        Wide chi = Vector256.Create(dynamics.Constriction);
        Wide top = Vector256.Create(TopSpeed);
        var random = new WideRandom(seeds);
        int axes = swarm.Axes;
        int bundles = Columns.Bundles(swarm.Count);
        for (int k = 0; k < axes; k++)
        {
            for (int n = 0; n < bundles; n++)
            {
                (Wide r1, Wide r2) = random.NextPair();
                Wide v = (w * old[k, n]) + (c1 * r1 * (best[k, n] - x[k, n])) + (c2 * r2 * (guide[k, n] - x[k, n]));
                v = Vector256.MaxNative(Vector256.MinNative(v, top), -top);
                velocity[k, n] = v;
                step[k, n] = chi * v;
            }
        }
    }

    /// <summary>
    /// The ε of equation 3. It is rare, so the gap to the next perturbed coordinate is drawn, from a geometric law.
    /// </summary>
    public static void AddTurbulence(ParticleStore swarm, in Dynamics dynamics, RandomStream random)
    {
        double rate = -PortableMath.Log(1 - dynamics.TurbulenceProbability);
        if (!(rate > 0))
        {
            return;
        }

        int cells = swarm.Axes * swarm.Count;
        for (
            double cell = Math.Floor(random.Exponential() / rate);
            cell < cells;
            cell += 1 + Math.Floor(random.Exponential() / rate)
        )
        {
            (int axis, int particle) = Math.DivRem((int)cell, swarm.Count);
            swarm.Step[axis, particle] += dynamics.TurbulenceScale * random.Laplace();
        }
    }
}
