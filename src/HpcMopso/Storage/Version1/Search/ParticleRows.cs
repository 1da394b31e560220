using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Swarms;

namespace HpcMopso.Storage.Version1.Search;

/// <summary>
/// The default search's particles, row by row: its moves read whole points, and only the few that fly in a generation
/// are gathered into a <see cref="ParticleStore"/>.
/// </summary>
internal sealed class ParticleRows(NativeHeap heap, int size, int axes, int objectives)
{
    public int Count => size;

    public Rows<double> Position { get; } = new Rows<double>(heap, axes).Filled(size);

    public Rows<double> Velocity { get; } = new Rows<double>(heap, axes).Filled(size);

    public Rows<double> PersonalBest { get; } = new Rows<double>(heap, axes).Filled(size);

    public Scores Scores { get; } = new(heap, size, objectives);

    public Scores BestScores { get; } = new(heap, size, objectives);

    /// <summary>A particle that has only failed has no personal best.</summary>
    public bool HasBest(int n) => !BestScores[n].Failed;

    /// <summary>
    /// The particle is where it flew or was placed. As in the paper, that is its personal best unless the old one
    /// dominates it.
    /// </summary>
    public void Land(int n, ReadOnlySpan<double> point, in Score score)
    {
        point.CopyTo(Position.Row(n));
        Scores[n] = score;
        if (!score.Failed && !BestScores[n].Dominates(score))
        {
            point.CopyTo(PersonalBest.Row(n));
            BestScores[n] = score;
        }
    }

    /// <summary>
    /// After any other move the particle stays put, unless the new point dominates its personal best: then it jumps
    /// there and stops.
    /// </summary>
    public void Consider(int n, ReadOnlySpan<double> point, in Score score)
    {
        if (score.Dominates(BestScores[n]))
        {
            Land(n, point, score);
            Velocity.Row(n).Clear();
        }
    }

    public void Persist(StateCodec state)
    {
        state.Items(Position.All);
        state.Items(Velocity.All);
        state.Items(PersonalBest.All);
        ParticleStore.RequireValid(Position.All, Velocity.All, PersonalBest.All);
        Scores.Persist(state);
        BestScores.Persist(state);
    }
}
