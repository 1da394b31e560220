using HpcMopso.Archives;

namespace HpcMopso.Searches.Default.Moves;

/// <summary>What every move may draw on.</summary>
internal sealed class MoveContext(SearchContext run, Leaders leaders, ParticleRows particles)
{
    public SearchContext Run => run;

    public ParticleRows Particles => particles;

    /// <summary>While nothing is feasible, the least-violating point leads.</summary>
    public ReadOnlySpan<double> Leader(bool mayBeWinner, out Score score)
    {
        ArchiveView archive = run.Archive;
        if (archive.Count == 0)
        {
            score = run.LeastViolating[0].Score;
            return run.LeastViolating[0].Unit;
        }

        int slot = leaders.Choose(mayBeWinner);
        score = new Score(archive.Objectives(slot), 0);
        return archive.Unit(slot);
    }

    /// <summary>A random particle's personal best, or a leader if it has none.</summary>
    public ReadOnlySpan<double> PersonalBest()
    {
        int n = run.Random.Below(particles.Count);
        return particles.HasBest(n) ? particles.PersonalBest.Row(n) : Leader(mayBeWinner: false, out _);
    }
}
