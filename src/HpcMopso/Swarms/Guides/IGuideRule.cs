using System.Runtime.CompilerServices;
using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Swarms.Guides;

/// <summary>
/// Line 19 of Algorithm 1. A rule keeps nothing from one call to the next that could change a choice.
/// </summary>
internal interface IGuideRule
{
    /// <summary>
    /// Gives each of the first <c>guides.Length</c> particles the slot of a member of the non-empty archive.
    /// </summary>
    void Choose(ArchiveView archive, Scores particles, Span<int> guides, RandomStream random);

    static IGuideRule Create(NativeHeap heap, GuideRule rule, double exponent, int swarmSize, int objectives) =>
        rule switch
        {
            GuideRule.Rounds => new RoundsGuides(heap),
            GuideRule.Sigma => new SigmaGuides(heap, objectives),
            _ => new ProbGuides(heap, rule == GuideRule.Random ? 0 : exponent, swarmSize, objectives),
        };
}

internal static class Dominators
{
    /// <summary>
    /// Appends the slots of A_x, the members that strictly dominate a particle. False if the list would grow past the
    /// limit.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Find(ArchiveView archive, Scores particles, int n, Rows<int> slots, int limit = int.MaxValue)
    {
        Score particle = particles[n];
        int own = particles.Slots[n];
        bool isMember =
            own >= 0 && archive.IsMember(own) && Dominance.Weakly(particle.Objectives, archive.Objectives(own));
        if (isMember)
        {
            return true;
        }

        int start = slots.Count;
        bool complete = archive.Find<Below>(particle.Objectives, slots, limit);

        // Members do not dominate each other, so one that equals the particle is found alone.
        bool foundOne = complete && slots.Count == start + 1;
        if (foundOne && particle.Feasible && Dominance.Weakly(particle.Objectives, archive.Objectives(slots[start])))
        {
            slots.Resize(start);
        }

        return complete;
    }
}
