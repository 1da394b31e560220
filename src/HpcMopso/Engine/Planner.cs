using HpcMopso.Engine.Ledger;
using HpcMopso.Memory;
using HpcMopso.Problems;
using HpcMopso.Searches;

namespace HpcMopso.Engine;

/// <summary>
/// Fills generations: start points first, then the search's proposals, with no point twice that the run remembers.
/// Only a noisy run repeats points: those that its search means to, and any once no new one is left.
/// </summary>
internal sealed class Planner
{
    private readonly int _size;
    private readonly WarmStart _starts;
    private readonly SeenPoints _seen;
    private readonly SearchSpace _space;
    private readonly SecondLooks? _secondLooks;
    private readonly double[] _unit;

    public Planner(NativeHeap heap, RunDefinition run, SearchSpace space, WarmStart starts, SecondLooks? secondLooks)
    {
        (Problem problem, Settings settings) = (run.Problem, run.Settings);
        _secondLooks = secondLooks;
        _size = settings.SwarmSize!.Value;
        _starts = starts;
        _seen = new SeenPoints(heap, problem, space, settings.FollowsThePaper);
        _space = space;
        _unit = new double[space.Axes];
        foreach (StartPoint start in starts.Points.Where(start => start.Exclusion == null))
        {
            Avoid(start.X);
        }
    }

    public long NextId { get; private set; }

    /// <summary>Whether it has planned every point that it can find.</summary>
    public bool Exhausted => _seen.Exhausted && NextId >= _starts.EndId && _secondLooks?.AreOfUse != true;

    /// <inheritdoc cref="SeenPoints.GaveUp"/>
    public bool GaveUp => _seen.GaveUp;

    /// <summary>Must not be called once <see cref="Exhausted"/>.</summary>
    /// <param name="generation">The generation to fill.</param>
    /// <param name="active">The search that fills it.</param>
    /// <param name="informed">Whether any evaluation has succeeded, so that the search has something to go by.</param>
    public void Plan(Generation generation, ActiveSearch active, bool informed)
    {
        generation.Reset(NextId, _size);
        Proposal proposal = generation.Proposal;
        int given = (int)Math.Clamp(_starts.EndId - NextId, 0, proposal.Count);
        for (int row = 0; row < given; row++)
        {
            _space.EncodeNearest(_starts[NextId + row].X, proposal[row], "a start point");
        }

        for (; given < proposal.Count && _seen.Exhausted && _secondLooks is { AreOfUse: true }; given++)
        {
            _secondLooks.Next(active.Random).CopyTo(proposal[given]);
        }

        if (given > 0 || !informed)
        {
            active.Search.Start(proposal, given);
        }
        else
        {
            active.Search.Propose(proposal);
        }

        if (_seen.KeepsKeys || active.Repeats != null)
        {
            ReplaceRepeats(generation, given, active);
        }

        NextId += generation.Count;
    }

    /// <summary>Takes note of a point that it has not planned.</summary>
    public void Avoid(double[] x)
    {
        if (_seen.KeepsKeys && _space.FaultOf(x) == null)
        {
            _space.Encode(x, _unit, "a recorded point");
            _seen.Add(_unit);
        }
    }

    /// <summary>Takes back the last ids, whose points were dropped.</summary>
    public void Withdraw(int count) => NextId -= count;

    public void SkipTo(long id) => NextId = Math.Max(NextId, id);

    public void Persist(StateCodec state)
    {
        NextId = state.Value(NextId);
        StateCodec.Require(NextId is >= 0 and < RunState.MostIds, "the next id");
        _seen.Persist(state);
    }

    /// <summary>The generation is cut short where no new point is left.</summary>
    private void ReplaceRepeats(Generation generation, int first, ActiveSearch active)
    {
        // Continuous points need no snapping, so nearly all are new as they stand.
        Proposal proposal = generation.Proposal;
        RepeatFilter? shortcut = _seen.KeepsKeys ? null : active.Repeats;
        shortcut?.Foresee(proposal.Units);
        for (int row = first; row < proposal.Count; row++)
        {
            bool isMeant = _secondLooks != null && active.Search.Repeats(proposal, row);
            if (
                isMeant
                || shortcut?.AddForeseen(row) == true
                || _seen.Claim(proposal[row], active.Random, active.Repeats)
            )
            {
                continue;
            }

            if (_secondLooks is { AreOfUse: true })
            {
                _secondLooks.Next(active.Random).CopyTo(proposal[row]);
            }
            else
            {
                generation.Reset(NextId, row);
            }
        }
    }
}
