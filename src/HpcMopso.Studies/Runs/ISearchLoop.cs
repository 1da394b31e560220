using HpcMopso.Studies.Folders;

namespace HpcMopso.Studies.Runs;

/// <summary>Evaluates a run's points for one session. It owns the optimiser.</summary>
internal interface ISearchLoop : IDisposable
{
    Optimizer Optimizer { get; }

    /// <summary>The solver's last words, if it had stopped working when the session ended.</summary>
    string? Outage => null;

    /// <summary>Returns what stopped it. <paramref name="show"/> is called by one thread at a time.</summary>
    StopReason Run(SessionState session, Action<Progress> show, CancellationToken cancellation);
}
