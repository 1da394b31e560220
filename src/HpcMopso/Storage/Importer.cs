using HpcMopso.Archives;
using HpcMopso.Engine;

namespace HpcMopso.Storage;

/// <summary>
/// Puts a journal's evaluations into a run. They are the record, so with or without the search that chose them, the
/// run gets its ids, counts, front and outstanding points.
/// </summary>
internal sealed class Importer(RunState run)
{
    private readonly double[] _unit = new double[run.Space.Axes];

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

            Count(result);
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

        if (!run.Ledger.IsSettled)
        {
            new Teacher(run).Revise();
        }
    }

    /// <summary>Tells a recorded result, which must be of a point that the run awaits.</summary>
    public void Tell(Evaluation result)
    {
        RequirePoint(result.Id, result.IsAmended ? null : result.X);
        run.KeepExtras(result.Id, result.Extras);
        run.Tell(result, isReplayed: true);
    }

    public void RequirePoint(long id, double[]? x)
    {
        if (run.Pending.Awaiting(id) == null || (x != null && !run.PointOf(id).SequenceEqual(x)))
        {
            throw new InvalidDataException($"evaluation {id} is not a point that this run asked for");
        }
    }

    /// <summary>Of a point that is in no generation.</summary>
    private void Count(Evaluation result)
    {
        run.Ledger.Keep(result);
        if (run.Ledger.Scorer.FailureOf(result.F, result.G, result.Failure) is { } cause)
        {
            run.Ledger.CountFailure(result.Id, cause);
        }
    }

    private void Apply(Evaluation result)
    {
        Skip(result.Id, result.X);
        if (result.Exclusion != null)
        {
            run.Ledger.Best.Count(hasFailed: result.Failure != null);
            return;
        }

        Observation observation = run.Ledger.Observe(result, _unit);
        run.Ledger.Best.Count(observation.Score.Failed);
        run.SweepExtras();
        if (run.Ledger.Noisy is { } noisy)
        {
            noisy.Front.Offer(noisy.Measure(observation, result));
        }
        else
        {
            run.Ledger.Offer(result, observation);
        }

        if (run.Ledger.Best.Applied % run.SwarmSize == 0)
        {
            run.Ledger.Best.MarkMilestone();
        }
    }

    private void Skip(long id, double[] x)
    {
        run.Planner.Avoid(x);
        run.Planner.SkipTo(id + 1);
    }

    /// <summary>Each series of consecutive ids becomes a generation of released points.</summary>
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
            foreach (long id in ids[first..end])
            {
                Span<double> unit = generation.Proposal[generation.RowOf(id)];
                Skip(id, points[id]);
                if (run.Starts.ExclusionOf(id) != null)
                {
                    run.Space.EncodeNearest(run.Starts[id].X, unit, "a start point");
                    continue;
                }

                run.Space.Encode(points[id], unit, "a recorded point");
                run.Ledger.Decoder.KeepVerbatim(id, points[id]);
            }

            run.Pending.SkipTo(generation.FirstId);
            run.Pending.Add(generation);
            run.Pending.ReleaseFresh(generation.EndId);
        }
    }
}
