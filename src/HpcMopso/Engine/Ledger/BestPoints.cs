using System.Runtime.CompilerServices;
using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Searches;

namespace HpcMopso.Engine.Ledger;

/// <summary>
/// What the applied results have shown: the archive, the least-violating point until then, and the way there.
/// </summary>
internal sealed class BestPoints(NativeHeap heap, int axes, int objectives, int constraints)
{
    /// <summary>Milestones are at least this factor apart, so a run of any length has few.</summary>
    private const double MilestoneGrowth = 1.03;

    private const int Counts = 3;

    // Each row is the evaluations, the failures, the front's size, and then the best objectives.
    private readonly Rows<double> _milestones = new(heap, Counts + objectives);
    private long _failures;
    private long _lastAdvance;

    public EliteArchive Archive { get; } = new(heap, axes, objectives, constraints);

    /// <inheritdoc cref="SearchContext.LeastViolating"/>
    public ObservationTable LeastViolating { get; } = new(heap, axes, objectives, constraints);

    /// <summary>Empty in a noisy run, whose members come and go with their estimates.</summary>
    public Arrivals Arrivals { get; } = new(objectives);

    /// <summary>Evaluations applied. Start points with known results do not count.</summary>
    public long Applied { get; private set; }

    public long SinceAdvance => Applied - _lastAdvance;

    public bool IsEmpty => Archive.Count == 0 && LeastViolating.Count == 0;

    /// <summary>Whether the least-violating point was evaluated, not just rejected by the precheck.</summary>
    public bool HasInfeasible => LeastViolating.Count > 0 && LeastViolating[0].Id != Observation.NoId;

    public IEnumerable<long> Ids
    {
        get
        {
            for (int position = 0; position < Archive.Count; position++)
            {
                yield return Archive.Id(Archive.Members[position]);
            }

            if (HasInfeasible)
            {
                yield return LeastViolating[0].Id;
            }
        }
    }

    /// <summary>Counts a result, once, and offers it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Admission Apply(in Observation result, int rival)
    {
        Count(result.Score.Failed);
        return Offer(result, rival);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Count(bool hasFailed)
    {
        Applied++;
        _failures += hasFailed ? 1 : 0;
    }

    /// <param name="result">The result.</param>
    /// <param name="rival">As for <see cref="EliteArchive.Offer(in Observation, int)"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Admission Offer(in Observation result, int rival = Proposal.NoRival)
    {
        Admission admission = Admit(result, rival);
        if (admission.Admitted)
        {
            Arrivals.Add(result.Id, result.Score.Objectives);
        }

        return admission;
    }

    /// <summary>The same for an estimate. One that has been offered before is no advance.</summary>
    public Admission Offer(in Observation result, bool isNews)
    {
        long lastAdvance = _lastAdvance;
        Admission admission = Admit(result, Proposal.NoRival);
        _lastAdvance = isNews ? _lastAdvance : lastAdvance;
        return admission;
    }

    /// <summary>Takes a point out, if it is the member in that slot or the least-violating one.</summary>
    public void Withdraw(long id, int slot)
    {
        if (Archive.Holds(slot, id))
        {
            Archive.Remove(slot);
        }

        if (HasInfeasible && LeastViolating[0].Id == id)
        {
            LeastViolating.Clear();
        }
    }

    /// <summary>What they hid is the caller's to offer again.</summary>
    public void RemoveWhere(Func<Observation, bool> isOutdated)
    {
        int[] slots = Array.FindAll(Archive.Members.ToArray(), slot => isOutdated(Archive[slot]));
        if (slots.Length > 0)
        {
            Arrivals.RemoveAll(slots.Select(Archive.Id).ToHashSet().Contains);
            Array.ForEach(slots, Archive.Remove);
        }

        if (HasInfeasible && isOutdated(LeastViolating[0]))
        {
            LeastViolating.Clear();
        }
    }

    public void MarkMilestone()
    {
        double last = _milestones.Count == 0 ? 0 : _milestones.Row(_milestones.Count - 1)[0];
        if (Applied <= last * MilestoneGrowth)
        {
            return;
        }

        _milestones.Resize(_milestones.Count + 1);
        Span<double> row = _milestones.Row(_milestones.Count - 1);
        row[0] = Applied;
        row[1] = _failures;
        row[2] = Archive.Count;
        for (int d = 0; d < objectives; d++)
        {
            row[Counts + d] = Archive.Count == 0 ? double.NaN : Archive.Objectives(Archive.BestSlot(d))[d];
        }
    }

    public IEnumerable<Milestone> Milestones(Senses senses)
    {
        for (int i = 0; i < _milestones.Count; i++)
        {
            double[] row = _milestones.Row(i).ToArray();
            yield return new Milestone((long)row[0], (long)row[1], (int)row[2], senses.Flipped(row.AsSpan(Counts)));
        }
    }

    /// <summary>All but the archive and the arrivals.</summary>
    public void Persist(StateCodec state)
    {
        Applied = state.Value(Applied);
        _failures = state.Value(_failures);
        _lastAdvance = state.Value(_lastAdvance);
        LeastViolating.Persist(state);
        _milestones.Persist(state);
    }

    /// <summary>For a stored run that has not kept its earlier fronts.</summary>
    public void TakeMembersAsArrivals()
    {
        Arrivals.WholeFrom = Applied;
        foreach (int slot in Archive.Members)
        {
            Arrivals.Add(Archive.Id(slot), Archive.Objectives(slot));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Admission Admit(in Observation result, int rival)
    {
        if (!result.Score.Feasible)
        {
            NoteInfeasible(result);
            return Admission.Refused;
        }

        Admission admission = Archive.Offer(result, rival);
        _lastAdvance = admission.Extends | admission.Evicted > 0 ? Applied : _lastAdvance;
        return admission;
    }

    private void NoteInfeasible(in Observation result)
    {
        bool isLeast = LeastViolating.Count == 0 || result.Score.Violation < LeastViolating[0].Score.Violation;
        if (Archive.Count == 0 && isLeast && !result.Score.Failed)
        {
            LeastViolating.Clear();
            LeastViolating.Add(result);
            _lastAdvance = Applied;
        }
    }
}
