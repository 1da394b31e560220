using System.Numerics;

namespace HpcMopso.Searches.Default.Moves;

/// <summary>Takes a half, a quarter or an eighth of the variables from a particle, and at least one.</summary>
internal sealed class Crossover(MoveContext context) : Move(context)
{
    private const int WordBits = 64;

    /// <summary>
    /// How often the particle may be one that has no member, and so has values that the front has lost.
    /// </summary>
    private const double AnyParticleChance = 0.32;

    public override void Apply(Span<double> x, ref MoveNote note)
    {
        Swarm swarm = Context.Swarm;
        uint donors = Random.Chance(AnyParticleChance) | swarm.Seated == 0 ? swarm.Placed : swarm.Seated;
        ReadOnlySpan<double> donor = Borrow(swarm.Position(swarm.AnyOf(donors)), x);
        int halvings = 1 + Random.Below(3);
        for (int first = 0; first < x.Length; first += WordBits)
        {
            ulong taken = Random.Sparse(halvings) >> Math.Max(0, first + WordBits - x.Length);
            for (; taken != 0; taken &= taken - 1)
            {
                int axis = first + BitOperations.TrailingZeroCount(taken);
                x[axis] = donor[axis];
            }
        }

        int certain = AnyAxis(x);
        x[certain] = donor[certain];
    }
}
