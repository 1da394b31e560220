using HpcMopso.Memory;

namespace HpcMopso.Engine;

/// <summary>A run's own state in a checkpoint.</summary>
internal static class RunStateFormat
{
    /// <summary>All but the archive, the records and the search.</summary>
    public static void Persist(this RunState run, StateCodec state)
    {
        run.Ledger.PersistCounts(state);
        run.Ledger.Best.Persist(state);
        run.Planner.Persist(state);
        run.Pending.Persist(state);
        run.History.Persist(state);
        run.Ledger.Noisy?.Persist(state);
        run.Ledger.Decoder.Persist(state, run.IdsInUse());
        run.Ledger.Extras.Persist(state, run.IdsInUse());
        if (run.Problem.HasPrecheck)
        {
            run.Screening.Persist(state, run.Pending);
        }
    }

    /// <summary>After reading.</summary>
    public static void RequireConsistent(this RunState run)
    {
        IEnumerable<long> shown = run.Ledger.Noisy?.Ids ?? run.Ledger.Best.Ids;
        StateCodec.Require(shown.All(id => id >= 0 || run.Ledger.Given[id] != null), "a member's id");
        bool counted = run.Ledger.Failures >= 0 && run.Ledger.Failures <= run.Ledger.Evaluations && run.LostIds >= 0;
        long planned = run.Pending.HasFresh ? run.Pending.Generations[^1].EndId : run.Pending.Issued;
        bool waitingFollows = (run.Screening.Waiting?.FirstId ?? planned) == planned;
        planned += run.Screening.Waiting?.Count ?? 0;
        StateCodec.Require(counted && waitingFollows && planned == run.Planner.NextId, "the count of evaluations");
    }
}
