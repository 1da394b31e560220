using System.Runtime.CompilerServices;

namespace HpcMopso;

/// <summary>How each particle's global guide is chosen from the archive (section 4.1 of the paper).</summary>
public enum GuideRule
{
    /// <summary>Among the particle's dominators, favouring those that dominate few particles (equation 6).</summary>
    Prob = 0,

    /// <summary>Uniformly among the particle's dominators (equation 5).</summary>
    Random = 1,

    /// <summary>Members that dominate the fewest particles are dealt out first, in rounds (Algorithm 2).</summary>
    Rounds = 2,

    /// <summary>The paper's rival, by Mostaghim and Teich. It uses distances, so it depends on the objectives' units.</summary>
    Sigma = 3,
}

/// <summary>Line 19 of Algorithm 1. A rule keeps nothing from one call to the next that could change a choice.</summary>
internal interface IGuideRule
{
    /// <summary>Gives each of the first <c>guides.Length</c> particles the slot of a member of the non-empty archive.</summary>
    void Choose(Repository archive, Scores particles, Span<int> guides, RandomStream random);

    static IGuideRule Create(NativeHeap heap, GuideRule rule, double exponent, int swarmSize, int objectives) => rule switch
    {
        GuideRule.Rounds => new RoundsGuides(heap),
        GuideRule.Sigma => new SigmaGuides(heap, objectives),
        _ => new ProbGuides(heap, rule == GuideRule.Random ? 0 : exponent, swarmSize, objectives),
    };
}

internal static class Dominators
{
    /// <summary>Appends the slots of A_x, the members that strictly dominate a particle. False if the list would grow past the limit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Find(Repository archive, Scores particles, int n, Rows<int> slots, int limit = int.MaxValue)
    {
        Score particle = particles[n];
        if (particles.Slots[n] is >= 0 and int own && archive.PositionOf(own) < archive.Count && Dominance.Weakly(particle.Objectives, archive.Objectives(own)))
        {
            return true;
        }

        int start = slots.Count;
        bool complete = archive.Archive.Find<Below>(particle.Objectives, slots, limit);

        // Members do not dominate each other, so one that equals the particle is found alone.
        if (complete && slots.Count == start + 1 && particle.Feasible && Dominance.Weakly(particle.Objectives, archive.Objectives(slots[start])))
        {
            slots.Resize(start);
        }

        return complete;
    }
}
