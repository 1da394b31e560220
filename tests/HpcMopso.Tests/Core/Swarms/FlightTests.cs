using System.Runtime.Intrinsics;
using HpcMopso.Memory;
using HpcMopso.Simd;
using HpcMopso.Swarms;

namespace HpcMopso.Tests;

public sealed class FlightTests : IDisposable
{
    private static readonly Dynamics s_dynamics = new(0.5, 1.2, 1.7, 0.9, 0.05, 2);
    private readonly NativeHeap _heap = new();

    public static TheoryData<BoundaryRule> Rules => [.. Enum.GetValues<BoundaryRule>()];

    public void Dispose() => _heap.Dispose();

    [Fact]
    public void Velocities_follow_equation_4_at_every_swarm_size()
    {
        for (int size = 1; size <= 13; size++)
        {
            ParticleStore swarm = Scattered(size, 3);
            swarm.BeginMove();
            Flight.Accelerate(swarm, s_dynamics, new RandomStream(5));
            var random = new WideRandom(new RandomStream(5));
            (Vector256<double> r1, Vector256<double> r2) = (default, default);
            foreach ((int k, int n) in Cells(swarm))
            {
                (r1, r2) = n % 4 == 0 ? random.NextPair() : (r1, r2);
                double x = swarm.Position[k, n];
                double v =
                    (0.5 * swarm.OldVelocity[k, n])
                    + (1.2 * r1[n % 4] * (swarm.PersonalBest[k, n] - x))
                    + (1.7 * r2[n % 4] * (swarm.Guide[k, n] - x));
                Assert.Equal((v, 0.9 * v), (swarm.Velocity[k, n], swarm.Step[k, n]));
            }
        }
    }

    [Theory]
    [InlineData(BoundaryRule.Shr)]
    [InlineData(BoundaryRule.Trc)]
    public void Shr_and_trc_equal_their_scalar_formulas_at_every_swarm_size(BoundaryRule rule)
    {
        for (int size = 1; size <= 13; size++)
        {
            ParticleStore swarm = Scattered(size, 3),
                before = Scattered(size, 3);
            Boundaries.Move(rule, swarm, s_dynamics, new RandomStream(1));
            double Room(int k, int n) =>
                before.Position[k, n] + before.Step[k, n] is < 0 or > 1
                    ? ((before.Step[k, n] > 0 ? 1 : 0) - before.Position[k, n]) / before.Step[k, n]
                    : 1;
            foreach ((int k, int n) in Cells(swarm))
            {
                double sigma = rule == BoundaryRule.Shr ? Enumerable.Range(0, 3).Min(axis => Room(axis, n)) : 1;
                Assert.Equal(
                    Math.Clamp(before.Position[k, n] + (sigma * before.Step[k, n]), 0, 1),
                    swarm.Position[k, n],
                    1e-15
                );
                Assert.Equal(
                    before.Velocity[k, n]
                        * (
                            rule == BoundaryRule.Shr ? sigma
                            : Room(k, n) < 1 ? -1
                            : 1
                        ),
                    swarm.Velocity[k, n]
                );
                Assert.True(Room(k, n) != sigma || sigma == 1 || swarm.Position[k, n] is 0 or 1);
            }
        }
    }

    [Theory]
    [InlineData(5)]
    [InlineData(-5)]
    public void Exp_draws_from_equation_10(double step)
    {
        var swarm = new ParticleStore(_heap, 40_000, 1);
        swarm.Position.All.Fill(0.3);
        swarm.Step.All.Fill(step);
        Boundaries.Move(BoundaryRule.Exp, swarm, s_dynamics, new RandomStream(1));
        int[] counts = new int[10];
        foreach (double x in swarm.Position.All)
        {
            counts[(int)(10 * (step > 0 ? (1 - x) / 0.7 : x / 0.3))]++;
        }

        Oracles.AssertFrequencies([.. Enumerable.Range(0, 10).Select(bin => Math.Exp(-bin / 10.0))], counts);
    }

    [Fact]
    public void Res_draws_again_until_the_move_fits()
    {
        var swarm = new ParticleStore(_heap, 20_000, 1);
        swarm.Position.All.Fill(0.5);
        swarm.PersonalBest.All.Fill(0.5);
        swarm.Guide.All.Fill(1);
        Flight.Fly(swarm, new Dynamics(0, 1, 2, 1, 0, 0), BoundaryRule.Res, new RandomStream(1));
        int[] counts = new int[6];
        foreach (double x in swarm.Position.All)
        {
            counts[(int)((x - 0.5) * 10)]++;
        }

        Oracles.AssertFrequencies([1, 1, 1, 1, 1, 0], counts);
    }

    [Fact]
    public void Turbulence_has_its_probability_and_a_laplace_law()
    {
        var swarm = new ParticleStore(_heap, 1000, 400);
        Flight.AddTurbulence(swarm, s_dynamics, new RandomStream(1));
        double[] steps = swarm.Step.All.ToArray();
        double tail = 0.025 * Math.Exp(-1),
            body = 0.025 - tail;
        Oracles.AssertFrequencies(
            [tail, body, 0.95, body, tail],
            [
                steps.Count(s => s < -2),
                steps.Count(s => s is < 0 and >= -2),
                steps.Count(s => s == 0),
                steps.Count(s => s is > 0 and <= 2),
                steps.Count(s => s > 2),
            ]
        );
    }

    [Theory]
    [MemberData(nameof(Rules))]
    public void Particles_stay_in_bounds_however_wild_the_flight(BoundaryRule rule)
    {
        ParticleStore swarm = Scattered(11, 4);
        var random = new RandomStream(1);
        for (int step = 0; step < 1500; step++)
        {
            Flight.Fly(swarm, s_dynamics with { Inertia = 2, TurbulenceProbability = step % 2 }, rule, random);
            Assert.True(
                Values.InUnitCube(swarm.Position.All)
                    && Values.Within(swarm.Velocity.All, -Flight.TopSpeed, Flight.TopSpeed)
            );
        }
    }

    private static IEnumerable<(int K, int N)> Cells(ParticleStore swarm) =>
        Enumerable.Range(0, swarm.Axes).SelectMany(k => Enumerable.Range(0, swarm.Count).Select(n => (k, n)));

    private ParticleStore Scattered(int size, int axes)
    {
        var random = new RandomStream((ulong)size);
        var swarm = new ParticleStore(_heap, size, axes);
        foreach ((int k, int n) in Cells(swarm))
        {
            (swarm.Position[k, n], swarm.PersonalBest[k, n], swarm.Guide[k, n]) = (
                Values.Clip((1.4 * random.Uniform()) - 0.2),
                random.Uniform(),
                random.Uniform()
            );
            (swarm.Velocity[k, n], swarm.Step[k, n]) = (random.Signed(), n == 2 ? 0 : 0.6 * random.Signed());
        }

        return swarm;
    }
}
