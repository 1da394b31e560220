using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Swarms;

/// <summary>The swarm as a struct of arrays, in the unit cube. A lane of each column is a particle.</summary>
internal sealed class ParticleStore(NativeHeap heap, int size, int axes)
{
    /// <summary>How many of the first lanes take part.</summary>
    public int Count { get; set; } = size;

    public int Axes => axes;

    public Columns Position { get; } = new(heap, axes, size);

    public Columns Velocity { get; private set; } = new(heap, axes, size);

    /// <summary>The velocity before the present move, from which RES draws again.</summary>
    public Columns OldVelocity { get; private set; } = new(heap, axes, size);

    /// <summary>The present move, χv + ε, before the boundary rule.</summary>
    public Columns Step { get; } = new(heap, axes, size);

    public Columns PersonalBest { get; } = new(heap, axes, size);

    public Columns Guide { get; } = new(heap, axes, size);

    public void BeginMove() => (Velocity, OldVelocity) = (OldVelocity, Velocity);

    public void Persist(StateCodec state)
    {
        state.Items(Position.All);
        state.Items(Velocity.All);
        state.Items(PersonalBest.All);
        RequireValid(Position.All, Velocity.All, PersonalBest.All);
    }

    public static void RequireValid(
        ReadOnlySpan<double> positions,
        ReadOnlySpan<double> velocities,
        ReadOnlySpan<double> bests
    ) =>
        StateCodec.Require(
            Values.InUnitCube(positions)
                && Values.InUnitCube(bests)
                && Values.Within(velocities, -Flight.TopSpeed, Flight.TopSpeed),
            "a particle"
        );
}
