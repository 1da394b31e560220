using HpcMopso.Memory;
using HpcMopso.Problems;
using HpcMopso.Searches;

namespace HpcMopso.Engine;

/// <summary>
/// Fills generations: start points first, then the search's proposals, and never a discrete point twice.
/// </summary>
internal sealed class Planner
{
    private readonly int _size;
    private readonly WarmStart _starts;
    private readonly SeenPoints? _seen;

    public Planner(NativeHeap heap, int size, Problem problem, SearchSpace space, WarmStart starts)
    {
        _size = size;
        _starts = starts;
        bool canRepeat = space.Discrete.Length > 0 || space.Axes == 0 || space.Region != null;
        _seen = canRepeat ? new SeenPoints(heap, problem, space) : null;
        NextId = starts.FirstId;
        for (long id = starts.FirstId; id < starts.EndId; id++)
        {
            _seen?.Add(starts.Unit(id));
        }
    }

    public long NextId { get; private set; }

    /// <summary>Whether every point of a discrete space has been planned.</summary>
    public bool Exhausted => _seen is { Exhausted: true } && NextId >= _starts.EndId;

    /// <summary>
    /// Must not be called once <see cref="Exhausted"/>. Points with known results never share a generation with others.
    /// </summary>
    /// <param name="generation">The generation to fill.</param>
    /// <param name="active">The search that fills it.</param>
    /// <param name="informed">Whether any evaluation has succeeded, so that the search has something to go by.</param>
    public void Plan(Generation generation, ActiveSearch active, bool informed)
    {
        generation.Reset(NextId, NextId < 0 ? (int)Math.Min(_size, -NextId) : _size);
        Proposal proposal = generation.Proposal;
        int given = (int)Math.Clamp(_starts.EndId - NextId, 0, proposal.Count);
        for (int row = 0; row < given; row++)
        {
            _starts.Unit(NextId + row).CopyTo(proposal[row]);
        }

        if (given > 0 || !informed)
        {
            active.Search.Start(proposal, given);
        }
        else
        {
            active.Search.Propose(proposal);
        }

        for (int row = given; _seen != null && row < proposal.Count; row++)
        {
            if (!_seen.Claim(proposal[row], active.Random))
            {
                generation.Reset(NextId, row);
            }
        }

        NextId += generation.Count;
    }

    /// <summary>Takes note of a point that was planned elsewhere.</summary>
    public void Import(long id, ReadOnlySpan<double> unit)
    {
        _seen?.Add(unit);
        SkipTo(id + 1);
    }

    /// <summary>Takes back the last ids, whose points were dropped.</summary>
    public void Withdraw(int count) => NextId -= count;

    public void SkipTo(long id) => NextId = Math.Max(NextId, id);

    public void Persist(StateCodec state)
    {
        NextId = state.Value(NextId);
        StateCodec.Require(NextId is >= 0 and < RunState.MostIds, "the next id");
        _seen?.Persist(state);
    }
}
