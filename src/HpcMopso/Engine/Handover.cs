using HpcMopso.Archives;
using HpcMopso.Searches;
using HpcMopso.Simd;

namespace HpcMopso.Engine;

/// <summary>
/// Carries a run across a change of search. The evaluations are the record, so its ids, counts, front and outstanding
/// points stay as they were.
/// </summary>
internal sealed class Handover(RunState run)
{
    private readonly double[] _unit = new double[run.Space.Axes];
    private readonly double[] _minimized = new double[run.Problem.Objectives.Count];

    /// <summary>Begins a run that has no search.</summary>
    public void ImportKnownStarts()
    {
        foreach (Evaluation start in KnownStarts())
        {
            run.Best.Apply(Observe(start));
        }

        run.Planner.SkipTo(0);
    }

    /// <summary>Brings a run that has no search up to date.</summary>
    /// <param name="results">The evaluations that it lacks, in order of arrival.</param>
    /// <param name="outstanding">Points that were handed out and have no result, by id.</param>
    /// <param name="issued">How many ids were handed out. One whose point is in neither list is passed over.</param>
    public void Import(IEnumerable<Evaluation> results, IReadOnlyDictionary<long, double[]> outstanding, long issued)
    {
        PrecheckRound.Abandon(run);
        run.Pending.ReleaseFresh(issued);
        long firstUnplanned = run.Planner.NextId;

        // Of equal points the first to be applied stays, so the order must be the run's own.
        var inIdOrder = new List<Evaluation>();
        foreach (Evaluation result in results)
        {
            if (result.Id < firstUnplanned)
            {
                Tell(result);
                continue;
            }

            run.Count(result);
            if (run.Settings.Asynchronous)
            {
                Apply(result);
            }
            else
            {
                inIdOrder.Add(result);
            }
        }

        run.ApplyWaiting();
        foreach (Evaluation result in inIdOrder.OrderBy(result => result.Id))
        {
            Apply(result);
        }

        AddPending([.. outstanding.Keys.Where(id => id >= firstUnplanned).Order()], outstanding);
        if (issued >= firstUnplanned)
        {
            run.Pending.SkipTo(issued);
            run.Planner.SkipTo(issued);
        }
    }

    /// <summary>Tells a recorded result, which must be of a point that the run awaits.</summary>
    public void Tell(Evaluation result)
    {
        RequirePoint(result.Id, result.X);
        run.KeepExtras(result.Id, result.Extras);
        run.Tell(new Reports([result.Id], result.F, result.G, [result.Failure], result.Seconds));
    }

    public void RequirePoint(long id, double[] x)
    {
        if (run.Pending.Awaiting(id) == null || !run.PointOf(id).SequenceEqual(x))
        {
            throw new InvalidDataException($"evaluation {id} is not a point that this run asked for");
        }
    }

    /// <summary>
    /// Gives the run a new search, which learns from the history as far as there is one, and from the front.
    /// </summary>
    public void TakeOver(SearchKind kind, IEnumerable<Evaluation> history)
    {
        run.Detach();
        run.ApplyWaiting();
        bool holdsHistory = run.History.Count == run.Evaluations - run.Starts.FirstId;

        // The run's own seed would give the first random points again.
        ulong seed = run.Settings.Seed!.Value + RandomStream.Mix((ulong)run.Planner.NextId);
        ISearch search = run.Attach(kind, seed).Search;
        search.TakeOver();
        run.WasTakenOver = true;
        for (int row = 0; holdsHistory && row < run.History.Count; row++)
        {
            search.Adopt(run.History[row]);
        }

        if (!holdsHistory || !kind.KeepsHistory)
        {
            run.History.Clear();
        }

        if (!holdsHistory)
        {
            Teach(KnownStarts().Concat(history));
        }

        if (run.Active!.Repeats is { } repeats)
        {
            Fill(repeats, history);
        }
    }

    private void Fill(RepeatFilter repeats, IEnumerable<Evaluation> history)
    {
        IEnumerable<double[]> points = run
            .Starts.Points.Select(start => start.X)
            .Concat(history.Select(past => past.X))
            .Concat(run.Best.Archive.Members.ToArray().Select(slot => run.Decoder.Decode(run.Best.Archive[slot])))
            .Concat(run.Pending.Where(_ => true).Select(point => run.Decoder.Decode(point.Generation[point.Row])));
        foreach (double[] x in points)
        {
            repeats.Add(x);
        }
    }

    private void Teach(IEnumerable<Evaluation> history)
    {
        var untaught = run.Best.Ids.ToHashSet();
        foreach (Evaluation past in history)
        {
            untaught.Remove(past.Id);
            run.Adopt(Observe(past));
        }

        EliteArchive archive = run.Best.Archive;
        foreach (int slot in archive.Members)
        {
            if (untaught.Remove(archive.Id(slot)))
            {
                run.Adopt(archive[slot]);
            }
        }

        if (untaught.Count > 0)
        {
            run.Adopt(run.Best.LeastViolating[0]);
        }
    }

    private IEnumerable<Evaluation> KnownStarts()
    {
        for (long id = run.Starts.FirstId; id < 0; id++)
        {
            StartPoint start = run.Starts[id];
            yield return new Evaluation(id, start.X, start.F!, start.G!, double.NaN, null);
        }
    }

    /// <summary>It lasts until the next call.</summary>
    private Observation Observe(Evaluation evaluation)
    {
        run.Space.Encode(evaluation.X, _unit, "a recorded point");
        double violation = run.Scorer.Violation(evaluation.F, evaluation.G, evaluation.Failure, _minimized);
        return new Observation(evaluation.Id, _unit, new Score(_minimized, violation), evaluation.G);
    }

    private void Apply(Evaluation result)
    {
        Observation observation = Observe(result);
        run.Planner.Import(result.Id, _unit);
        bool admitted = run.Best.Apply(observation).Admitted;
        bool leastViolating = run.Best.LeastViolating.Count > 0 && run.Best.LeastViolating[0].Id == result.Id;
        if (admitted || leastViolating)
        {
            run.Decoder.KeepVerbatim(result.Id, result.X);
            run.KeepExtras(result.Id, result.Extras);
        }

        if (run.Best.Applied % run.SwarmSize == 0)
        {
            run.Best.MarkMilestone();
        }
    }

    /// <summary>Each stretch of consecutive ids becomes a generation of released points.</summary>
    private void AddPending(long[] ids, IReadOnlyDictionary<long, double[]> points)
    {
        for (int first = 0, end; first < ids.Length; first = end)
        {
            end = first + 1;
            while (end < ids.Length && end - first < run.SwarmSize && ids[end] == ids[end - 1] + 1)
            {
                end++;
            }

            Generation generation = run.Pending.Take();
            generation.Reset(ids[first], end - first);
            generation.IsAdopted = true;
            foreach (long id in ids[first..end])
            {
                Span<double> unit = generation.Proposal[generation.RowOf(id)];
                run.Space.Encode(points[id], unit, "a recorded point");
                run.Planner.Import(id, unit);
                run.Decoder.KeepVerbatim(id, points[id]);
            }

            run.Pending.SkipTo(generation.FirstId);
            run.Pending.Add(generation);
            run.Pending.ReleaseFresh(generation.EndId);
        }
    }
}
