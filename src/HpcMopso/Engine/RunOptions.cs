namespace HpcMopso;

/// <summary>
/// How <see cref="Optimizer.Run"/> evaluates, and what else may stop it. In synchronous mode none of it changes a
/// point.
/// </summary>
public sealed record RunOptions
{
    /// <summary>Threads that evaluate, the calling one included.</summary>
    public int Workers { get; init; } = 1;

    /// <summary>
    /// The most points in one call. The default is a whole generation for one worker with no journal, and 1 otherwise.
    /// </summary>
    public int? BatchSize { get; init; }

    /// <summary>No evaluation starts after this long; those in flight finish.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>Called after each batch, by one thread at a time. Return false to stop.</summary>
    public Func<Progress, bool>? Callback { get; init; }

    /// <summary>
    /// Stops the run. A function that throws <see cref="OperationCanceledException"/> then leaves its points for later.
    /// </summary>
    public CancellationToken Cancellation { get; init; }
}
