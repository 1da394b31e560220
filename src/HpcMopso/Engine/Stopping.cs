using HpcMopso.Engine.Ledger;

namespace HpcMopso.Engine;

/// <summary>When a run hands out no more points.</summary>
internal static class Stopping
{
    /// <summary>A run whose first evaluations all fail stops after this many, at the end of a generation.</summary>
    private const int FailuresToGiveUp = 100;

    public static StopReason ReasonOf(RunState run)
    {
        RunLedger ledger = run.Ledger;
        BestPoints best = ledger.Best;
        bool spent = ledger.Evaluations >= run.Settings.Evaluations;
        bool noSuccess = ledger.Failures == ledger.Evaluations && best.Archive.Count == 0 && !best.HasInfeasible;
        if (noSuccess && (spent || best.Applied >= FailuresToGiveUp))
        {
            return StopReason.AllFailed;
        }

        bool idle = run.Pending.IsEmpty && !run.Screening.RoundIsOpen;
        if (idle && run.Planner.Exhausted)
        {
            StopReason ending = run.Planner.GaveUp ? StopReason.GaveUp : StopReason.Exhausted;
            return ledger.Evaluations == 0 && run.Screening.Rejected > 0 ? StopReason.AllRejected : ending;
        }

        if (idle && run.Screening.HasGivenUp)
        {
            return StopReason.AllRejected;
        }

        if (spent)
        {
            return StopReason.Evaluations;
        }

        return HasStalled(run) ? StopReason.Stalled : StopReason.Running;
    }

    /// <summary>Until there is a front, no gain can be measured.</summary>
    private static bool HasStalled(RunState run) =>
        run.Settings is { StallEvaluations: { } window, StallGain: { } least } && run.Ledger.Best.Archive.Count > 0
            ? run.GainWatch.HasStalled(window, least)
            : run.Ledger.Best.SinceAdvance >= run.Settings.StallEvaluations;
}
