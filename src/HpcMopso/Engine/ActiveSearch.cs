using HpcMopso.Memory;
using HpcMopso.Searches;
using HpcMopso.Simd;

namespace HpcMopso.Engine;

/// <summary>
/// The search that a run has now, with its random numbers. All of it is a cache: a run can go on under another.
/// </summary>
internal sealed record ActiveSearch(SearchKind Kind, ISearch Search, RandomStream Random, RepeatFilter? Repeats)
{
    public void Persist(StateCodec state, RunState run)
    {
        Random.Persist(state);
        Repeats?.Persist(state);
        Search.Persist(state, [.. run.Generations.Select(generation => generation.Proposal)]);
    }
}
