using HpcMopso.Engine.Ledger;
using HpcMopso.Problems;

namespace HpcMopso.Engine;

/// <summary>Checks what a user wants to put into the ledger, or take out, before anything changes.</summary>
internal static class Revisions
{
    public const string NoiseAdvice =
        "Results for one design differ. If they vary by chance, set noisy (noisy=True, --noisy, or noisy = true in a "
        + "problem file): without it, the front is made of the luckiest draws.";

    /// <summary>
    /// Null unless some of these records are averaged with other results. The first such notice names the setting.
    /// </summary>
    public static string? NoticeOfReplicates(RunState run, IReadOnlyList<Evaluation> given)
    {
        if (!run.UsesAllEvidence || !run.Ledger.HasReplicates(given))
        {
            return null;
        }

        var designs = given.Select(record => new DesignKey(record.X)).ToHashSet();
        long[][] sets =
        [
            .. run
                .Ledger.Records.Where(record => record.IsMeasured)
                .GroupBy(record => new DesignKey(record.X))
                .Where(design =>
                    designs.Contains(design.Key)
                    && design.DistinctBy(record => new DesignKey([.. record.F, .. record.G])).Count() > 1
                )
                .Select(design => design.Select(record => record.Id).ToArray()),
        ];
        if (sets.Length == 0)
        {
            return null;
        }

        string advice = run.HasAdvisedOfNoise ? "" : $" {NoiseAdvice}";
        run.HasAdvisedOfNoise = true;
        return $"Results for one design are averaged as replicates. Designs that have several: {sets.Length}, "
            + $"the first under the ids {string.Join(", ", sets[0].Take(10))}.{advice}";
    }

    /// <summary>The records of some added rows, with the results that they were waiting for.</summary>
    public static Evaluation[] Answered(RunState run, Evaluation[] results)
    {
        var told = new HashSet<long>();
        Evaluation Record(Evaluation result)
        {
            AwaitedIds.RequireKnown(run, result.Id);
            Evaluation pending = run.Ledger.Given[result.Id] ?? throw AwaitedIds.Mixed(result.Id);
            if (!pending.IsUnfinished || run.Ledger.IsForgotten(result.Id) || !told.Add(result.Id))
            {
                throw Check.Error($"the result of id {result.Id} was already told");
            }

            double[] f = Merged(result.F, pending.F);
            double[] g = Merged(result.G, pending.G);
            Evaluation record = pending with
            {
                F = f,
                G = g,
                Seconds = result.Seconds,
                Failure = run.Ledger.Scorer.FailureOf(f, g, result.Failure),
                Extras = run.Ledger.Extras.Checked(result.Extras.UnionBy(pending.Extras, extra => extra.Name)),
                State = EvaluationState.Done,
            };
            bool isAsGiven = result.X.Length == 0 || result.X.SequenceEqual(pending.X);
            return isAsGiven ? record : record with { X = result.X, Exclusion = result.Exclusion };
        }

        return Settleable(run, Array.ConvertAll(results, Record));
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

    public static Evaluation[] Settleable(RunState run, Evaluation[] records)
    {
        if (!run.Ledger.Own.AreWhole && run.Ledger.HasReplicates(records))
        {
            RequireHistory(run, "a second result for one design");
        }

        return records;
    }

    public static void RequireFreedom(RunState run, string deed)
    {
        if (run.Settings.FollowsThePaper)
        {
            throw Check.Error($"a run of the paper's algorithm cannot {deed}; use the preset 'default' or 'surrogate'");
        }
    }

    private static double[] Merged(double[] told, double[] before) =>
        [.. told.Zip(before, (value, old) => double.IsNaN(value) ? old : value)];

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
