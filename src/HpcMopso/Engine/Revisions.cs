using HpcMopso.Engine.Ledger;
using HpcMopso.Problems;
using HpcMopso.Problems.Linear;

namespace HpcMopso.Engine;

/// <summary>Checks what a user wants to put into the ledger, or take out, before anything changes.</summary>
internal static class Revisions
{
    /// <summary>The records of some added rows, with new ids.</summary>
    public static Evaluation[] Added(RunState run, List<StartPoint> rows)
    {
        RequireFreedom(run, "take rows once it has begun");
        long firstId = run.Ledger.Given.LeastId - rows.Count;
        Evaluation Record(StartPoint row, int place)
        {
            StartPoint copy = WarmStart.Checked(row, $"row {place}", run.Problem, run.Space);
            Extra[] extras = run.Ledger.Extras.Checked(row.Extras);
            return WarmStart.RecordOf(copy with { Extras = extras }, firstId + place, run.Problem);
        }

        return Settleable(run, [.. rows.Select(Record)]);
    }

    /// <summary>The records of some added rows, with the results that they were waiting for.</summary>
    public static Evaluation[] Answered(RunState run, Evaluation[] results)
    {
        var told = new HashSet<long>();
        Evaluation Record(Evaluation result)
        {
            AwaitedIds.RequireKnown(run, result.Id);
            Evaluation pending = run.Ledger.Given[result.Id] ?? throw AwaitedIds.Mixed(result.Id);
            if (pending.State != EvaluationState.Pending || run.Ledger.IsForgotten(result.Id) || !told.Add(result.Id))
            {
                throw Check.Error($"the result of id {result.Id} was already told");
            }

            Evaluation record = pending with
            {
                F = [.. result.F],
                G = [.. result.G],
                Seconds = result.Seconds,
                Failure = run.Ledger.Scorer.FailureOf(result.F, result.G, result.Failure),
                Extras = run.Ledger.Extras.Checked(result.Extras.UnionBy(pending.Extras, extra => extra.Name)),
                State = EvaluationState.Done,
            };
            bool isAsGiven = result.X.Length == 0 || result.X.SequenceEqual(pending.X);
            return isAsGiven ? record : Amended(run, record with { X = result.X, Exclusion = null });
        }

        return Settleable(run, Array.ConvertAll(results, Record));
    }

    /// <summary>
    /// A result whose point is not the one that was handed out, with that point as the problem writes it.
    /// </summary>
    public static Evaluation Amended(RunState run, Evaluation result)
    {
        RequireFreedom(run, $"take a result for another point than that of id {result.Id}");
        double[] x = [.. run.Problem.Variables.Zip(result.X, (variable, value) => variable.Exact(value))];
        if (run.Space.FaultOf(x) is { } fault)
        {
            throw Check.Error($"the point of id {result.Id}: {fault}");
        }

        int broken = run.Space.Region?.Rows.FirstBroken(x, LinearRows.GivenTolerance) ?? -1;
        return broken < 0
            ? result with
            {
                X = x,
            }
            : throw Check.Error($"the point of id {result.Id}: it breaks linear constraint {broken}");
    }

    public static void RequireForgettable(RunState run, long[] ids)
    {
        RequireFreedom(run, "forget a result");
        foreach (long id in ids)
        {
            AwaitedIds.RequireKnown(run, id);
            if (run.Pending.Awaiting(id) != null)
            {
                throw Check.Error($"id {id} has no result to forget; tell its result, or that it failed");
            }
        }

        RequireHistory(run, "forgetting a record");
    }

    private static Evaluation[] Settleable(RunState run, Evaluation[] records)
    {
        if (!run.Ledger.Own.AreWhole && run.Ledger.HasReplicates(records))
        {
            RequireHistory(run, "a second result for one design");
        }

        return records;
    }

    private static void RequireFreedom(RunState run, string deed)
    {
        if (run.Settings.FollowsThePaper)
        {
            throw Check.Error($"a run of the paper's algorithm cannot {deed}; use the preset 'default' or 'surrogate'");
        }
    }

    private static void RequireHistory(RunState run, string change)
    {
        if (run.Ledger.Evaluations > 0 && !run.Ledger.Own.AreWhole)
        {
            throw new InvalidOperationException(
                $"{change} can bring back points that it hid, but this run has not kept all of its evaluations; "
                    + "give a run a checkpoint, or keep its history from the start"
            );
        }
    }
}
