using HpcMopso.Engine;
using HpcMopso.Memory;
using HpcMopso.Searches;

namespace HpcMopso.Storage;

/// <summary>
/// Brings a run up to the end of its journal, without evaluating. While the run has the search that wrote the steps,
/// that search asks again and must get the very same points, which restores its state. Without it, the steps alone
/// give the counts, the front and the outstanding points.
/// </summary>
internal sealed class Replay(RunState run, SearchStamp stamp)
{
    private readonly Importer _importer = new(run);

    // What the run has yet to take, once it has no search.
    private readonly List<Evaluation> _results = [];
    private readonly HashSet<long> _answered = [];
    private readonly Dictionary<long, double[]> _outstanding = [];
    private readonly List<JournalEntry> _revisions = [];
    private long _issued;

    /// <summary>The search that wrote the last step.</summary>
    public SearchStamp Stamp { get; private set; } = stamp;

    public void Take(JournalEntry step)
    {
        switch (step)
        {
            case HandoverEntry handover:
                run.Detach();
                Stamp = handover.Stamp;
                break;
            case PlanningEntry when run.Active != null && run.CanPlan:
                run.Plan();
                break;
            case CheckedEntry check:
                TakeCheck(check);
                break;
            case PointEntry point:
                TakePoint(point);
                break;
            case GivenEntry or ForgottenEntry when run.Active == null:
                _revisions.Add(step);
                break;
            case GivenEntry or ForgottenEntry:
                Revise(step);
                break;
            case LateEntry late:
                run.StopWaiting(late.End);
                break;
            case ResultEntry result:
                TakeResult(result.Issued, result.Evaluation);
                break;
        }
    }

    public void Finish()
    {
        if (run.Active == null)
        {
            _importer.Import(_results, _outstanding, _issued);
            _revisions.ForEach(Revise);
        }
    }

    private void Revise(JournalEntry step)
    {
        if (step is GivenEntry given)
        {
            new Teacher(run).Put(given.Records);
        }
        else
        {
            new Teacher(run).Forget(((ForgottenEntry)step).Ids);
        }
    }

    private void TakeCheck(CheckedEntry check)
    {
        if (run.Active == null)
        {
            run.Screening.Rejected += check.Rejected;
            return;
        }

        if (run.CanPlan)
        {
            run.Plan();
        }

        StateCodec.Require(run.Screening.Waiting != null, "a record of the precheck");
        PrecheckRound.UncheckedPoints(run, out int count);
        StateCodec.Require(count == check.Violations.Length, "a record of the precheck");
        PrecheckRound.Screen(run, check.Violations);
    }

    private void TakePoint(PointEntry point)
    {
        Issue(point.Id, end: point.Id + 1);
        if (run.Active != null)
        {
            _importer.RequirePoint(point.Id, point.X);
        }
        else if (!_answered.Contains(point.Id))
        {
            _outstanding[point.Id] = point.X;
        }
    }

    private void TakeResult(long issued, Evaluation result)
    {
        bool whole =
            result.F.Length == run.Problem.Objectives.Count && result.G.Length == run.Problem.Constraints.Count;
        StateCodec.Require(whole, $"evaluation {result.Id}");
        Issue(result.Id, issued);
        if (run.Active != null)
        {
            _importer.Tell(result);
            return;
        }

        StateCodec.Require(_answered.Add(result.Id), "a second result for one point");
        _outstanding.Remove(result.Id);
        _results.Add(result);
    }

    /// <summary>Counts the ids below <paramref name="end"/> as handed out, whatever the limits.</summary>
    private void Issue(long id, long end)
    {
        StateCodec.Require(id >= 0 && id < end && end < RunState.MostIds, "an id");
        _issued = Math.Max(_issued, end);
        if (run.Active == null)
        {
            return;
        }

        StateCodec.Require(
            end - run.Ledger.Evaluations - run.LostIds <= run.MostOutstanding,
            "the number of points handed out"
        );
        run.Pending.ReleaseFresh(end);
        while (run.Pending.Issued < end)
        {
            StateCodec.Require(run.CanPlan, "the number of points handed out");
            run.Plan();
            run.Pending.ReleaseFresh(end);
        }
    }
}
