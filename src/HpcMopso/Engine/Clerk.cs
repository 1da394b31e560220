using HpcMopso.Engine.Ledger;
using HpcMopso.Problems;

namespace HpcMopso.Engine;

/// <summary>
/// Takes what a user brings to a run unasked: rows, corrected points, and withdrawals. Each change is checked, then
/// journalled as one step, and only then made.
/// </summary>
internal sealed class Clerk(GuardedRun guarded)
{
    private const string Adding = "take rows once it has begun";

    // By the id of an added row: the extra outputs that go with its result. Only used under the run's locks.
    private readonly Dictionary<long, Extra[]> _recorded = [];

    private Problem Problem => guarded.Run.Problem;

    public long[] Add(IEnumerable<StartPoint> rows)
    {
        Revisions.RequireFreedom(guarded.Run, Adding);
        return Add(rows, isStart: false).Ids;
    }

    /// <summary>
    /// Rows that the run has, or has had, are passed over in silence: the same call is being made again.
    /// </summary>
    public void TakeNewStarts(IEnumerable<StartPoint> starts)
    {
        RunState run = guarded.Run;
        var begunWith = run.Starts.Points.Select(start => new DesignKey(start.X)).ToHashSet();
        StartPoint[] rows = [.. starts.Where(row => row.IsKnown || !begunWith.Contains(new DesignKey(row.X)))];
        if (rows.Length == 0)
        {
            return;
        }

        if (run.Settings.FollowsThePaper)
        {
            bool hasNew = Array.Exists(rows, row =>
                !begunWith.Contains(new DesignKey(row.X)) && run.Space.FaultOf(row.X) == null
            );
            run.Notify(
                hasNew
                    ? "New start points are ignored: a run of the paper's algorithm takes none once it has begun."
                    : null
            );
            return;
        }

        Evaluation[] added = Add(rows, isStart: true).Records;
        int pending = added.Count(record => record.State == EvaluationState.Pending);
        string unevaluated =
            pending == 0 ? "" : $" {pending} have no result: they are pending, and are not handed out.";
        run.Notify(added.Length == 0 ? null : $"Added {added.Length} new start points to the run.{unevaluated}");
    }

    public void Record(long id, IEnumerable<Extra> extras) =>
        guarded.Change(run =>
        {
            AwaitedIds.RequireKnown(run, id);
            _recorded[id] = run.Ledger.Given[id]!.IsUnfinished
                ? run.Ledger.Extras.Checked(extras)
                : throw Check.Error($"the result of id {id} was already told");
        });

    /// <summary>Results of added rows, or results that come with their points.</summary>
    public void Tell(Reports reports, IReadOnlyList<Extra>? extras)
    {
        List<StartPoint> used = reports.X.IsEmpty ? [] : PointsUsed(reports);
        reports = reports with
        {
            X = used.SelectMany(point => point.X).ToArray(),
            Exclusions = used.Select(point => point.Exclusion).ToArray(),
        };
        if (reports.Ids is [< 0, ..])
        {
            Evaluation[] results = RecordsOf(reports);
            Evaluation WithExtras(Evaluation result) =>
                result with
                {
                    Extras = extras ?? _recorded.GetValueOrDefault(result.Id, []),
                };
            Evaluation[] answered = [];
            guarded.Revise("tell the result of an added row", run =>
                Put(answered = Revisions.Answered(run, Array.ConvertAll(results, WithExtras)))
            );
            guarded.Change(run =>
                run.Notify(run.HasAdvisedOfNoise ? null : Revisions.NoticeOfReplicates(run, answered))
            );
        }
        else
        {
            guarded.Tell(reports, extras);
        }

        IEnumerable<StartPoint> excluded = used.Where(point => point.Exclusion != null);
        guarded.Run.Notify(
            excluded.Select(point =>
                $"The result informs the models, but not the front, for {point.Place}: {point.Exclusion}."
            )
        );
    }

    public void Forget(long[] ids) => guarded.Revise("forget its own optimiser's results", run =>
        {
            Revisions.RequireForgettable(run, ids);
            guarded.Recorder?.Forget(ids);
            return teacher => teacher.Forget(ids);
        });

    public void StopWaiting() => guarded.Revise("stop its own optimiser from waiting", run =>
        {
            if (!run.IsWaiting)
            {
                return _ => { };
            }

            Revisions.RequireFreedom(run, "go on before its generation is complete");
            long end = run.Pending.Issued;
            guarded.Recorder?.StopWaiting(end);
            return _ => run.StopWaiting(end);
        });

    private static Evaluation[] RecordsOf(in Reports reports)
    {
        var results = new Evaluation[reports.Ids.Length];
        for (int i = 0; i < results.Length; i++)
        {
            double[] x = reports.Row(reports.X, i);
            double[] f = reports.Row(reports.F, i);
            double[] g = reports.Row(reports.G, i);
            results[i] = new Evaluation(reports.Ids[i], x, f, g, reports.SecondsOf(i), reports.Cause(i))
            {
                Exclusion = reports.ExclusionOf(i),
            };
        }

        return results;
    }

    private Additions Add(IEnumerable<StartPoint> rows, bool isStart)
    {
        const string Deed = "add rows to its own optimiser";
        var filter = new StartFilter(Problem, isStart ? "start point" : "row");
        IEnumerable<StartPoint> allowed = rows.Select(row => filter.AllowingGaps(row) with { IsOptional = true });
        List<StartPoint> judged = guarded.WhileChecking(Deed, () => filter.Judged(allowed));
        judged = isStart ? filter.Usable(judged, keepsUnfinished: true) : judged;
        if (judged.Find(row => !Problem.CanShow(row.X)) is { } unlistable)
        {
            throw Check.Error($"{unlistable.Place}: {unlistable.Exclusion}");
        }

        Additions? additions = null;
        guarded.Revise(Deed, run =>
        {
            additions = new Additions(run, judged, heedsForgotten: isStart);
            return Put(Revisions.Settleable(run, additions.Records));
        });
        guarded.Change(run =>
        {
            run.Notify(isStart ? null : additions!.NoticeOfTwins, additions!.NoticeOfOutstanding);
            run.Notify(filter.Notices(additions.NewRows));
            run.Notify(Revisions.NoticeOfReplicates(run, additions.Records));
        });
        return additions!;
    }

    private Action<Teacher> Put(Evaluation[] records)
    {
        if (records.Length == 0)
        {
            return _ => { };
        }

        guarded.Recorder?.Put(records);
        return teacher => teacher.Put(records);
    }

    /// <summary>
    /// Each with its exclusion, if it is corrected. Empty if all are the points that were handed out.
    /// </summary>
    private List<StartPoint> PointsUsed(in Reports reports)
    {
        double[][] asked = guarded.PointsOf(reports.Ids);
        var used = new List<StartPoint>();
        for (int i = 0; i < asked.Length; i++)
        {
            double[] x =
            [
                .. reports.Row(reports.X, i).Zip(asked[i], (value, own) => double.IsNaN(value) ? own : value),
            ];
            used.Add(
                new StartPoint(x) { Place = $"the point of id {reports.Ids[i]}", IsOptional = Problem.CanShow(x) }
            );
        }

        bool IsCorrected(StartPoint point, int i) => !point.X.SequenceEqual(asked[i]);
        if (!used.Where(IsCorrected).Any())
        {
            return [];
        }

        Revisions.RequireFreedom(guarded.Run, "take a result for another point than it asked for");
        var filter = new StartFilter(Problem, "point");
        List<StartPoint> judged = guarded.WhileChecking("correct a point of its own optimiser", () =>
            filter.Judged(used)
        );
        return [.. judged.Select((point, i) => IsCorrected(point, i) ? point : point with { Exclusion = null })];
    }
}
