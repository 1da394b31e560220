using System.Runtime.CompilerServices;

namespace HpcMopso;

/// <summary>The state of a run at the end of a generation.</summary>
/// <param name="Evaluations">Evaluations applied by then.</param>
/// <param name="Failures">How many of them failed.</param>
/// <param name="FrontSize">Members of the archive.</param>
/// <param name="Best">The best feasible value of each objective, or NaN if there was none.</param>
public sealed record Milestone(long Evaluations, long Failures, int FrontSize, IReadOnlyList<double> Best);

/// <summary>All that the applied results have shown: the archive, the nearest miss while nothing is feasible, and the way there.</summary>
internal sealed class Findings(NativeHeap heap, int axes, int objectives, int constraints)
{
    // Each row is the evaluations, failures, front size and best objectives. They are about 3% of the run apart.
    private readonly Rows<double> _milestones = new(heap, 3 + objectives);
    private long _failures, _lastAdvance;

    public Repository Archive { get; } = new(heap, axes, objectives, constraints);

    /// <summary>The least-violating point as its one row, or no row. It is only kept up while the archive is empty.</summary>
    public Generation NearestMiss { get; } = new(heap, 1, axes, objectives, constraints);

    public long Applied { get; private set; }

    public long SinceAdvance => Applied - _lastAdvance;

    public bool IsEmpty => Archive.Count == 0 && NearestMiss.Count == 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Admission Apply(Generation generation, int row)
    {
        long id = generation.FirstId + row;
        Applied += id >= 0 ? 1 : 0;
        if (generation.Violations[row] != 0)
        {
            NoteMiss(generation, row);
            return Admission.Refused;
        }

        if (Archive.Archive.Guarded(generation.Objectives(row)))
        {
            return Admission.Refused;
        }

        Admission admission = Archive.Offer(id, generation.Unit(row), generation.Objectives(row), generation.Constraints(row));
        _lastAdvance = admission.Extends | admission.Evicted > 0 ? Applied : _lastAdvance;
        return admission;
    }

    public void MarkMilestone()
    {
        if (Applied <= (_milestones.Count == 0 ? 0 : _milestones.Row(_milestones.Count - 1)[0] * 1.03))
        {
            return;
        }

        _milestones.Resize(_milestones.Count + 1);
        Span<double> row = _milestones.Row(_milestones.Count - 1);
        (row[0], row[1], row[2]) = (Applied, _failures, Archive.Count);
        for (int d = 0; d < objectives; d++)
        {
            row[3 + d] = Archive.Count == 0 ? double.NaN : Archive.Objectives(Archive.BestSlot(d))[d];
        }
    }

    public IEnumerable<Milestone> Milestones(Senses senses)
    {
        for (int i = 0; i < _milestones.Count; i++)
        {
            double[] row = _milestones.Row(i).ToArray();
            yield return new Milestone((long)row[0], (long)row[1], (int)row[2], senses.Flipped(row.AsSpan(3)));
        }
    }

    public void Persist(StateCodec state)
    {
        (Applied, _failures, _lastAdvance) = (state.Value(Applied), state.Value(_failures), state.Value(_lastAdvance));
        Archive.Persist(state);
        NearestMiss.Persist(state);
        _milestones.Persist(state);
    }

    private void NoteMiss(Generation generation, int row)
    {
        Score score = generation.Score(row);
        _failures += score.Failed && generation.FirstId >= 0 ? 1 : 0;
        if (Archive.Count == 0 && !score.Failed && (NearestMiss.Count == 0 || score.Violation < NearestMiss.Violations[0]))
        {
            NearestMiss.Keep(generation, row);
            _lastAdvance = Applied;
        }
    }
}
