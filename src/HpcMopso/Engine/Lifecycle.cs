namespace HpcMopso.Engine;

/// <summary>What an optimiser is doing.</summary>
internal enum Phase
{
    /// <summary>Nothing has been asked, so the run can still be sized for its workers.</summary>
    Unsized,

    /// <summary>Every call is legal.</summary>
    Resting,

    /// <summary>The search is filling a generation. Results wait in the inbox, and counts can be read.</summary>
    Thinking,

    /// <summary>The user's precheck is running. It may tell and read, but not ask or change the ledger.</summary>
    Checking,

    /// <summary>A change broke off half-way. Only the result can be read.</summary>
    Broken,

    /// <summary>Its memory is gone.</summary>
    Disposed,
}

/// <summary>
/// An optimiser's phase. It goes from <see cref="Phase.Resting"/> to thinking or checking and back, and never leaves
/// <see cref="Phase.Broken"/> but to be disposed of. The caller holds the lock on the run's state.
/// </summary>
internal sealed class Lifecycle(Phase first)
{
    private Exception? _fault;

    public Phase Phase { get; private set; } = first;

    public bool IsSound => Phase is not (Phase.Broken or Phase.Disposed);

    public void Rest() => Phase = IsSound ? Phase.Resting : Phase;

    public void Think() => Leave(Phase.Thinking);

    public void Check() => Leave(Phase.Checking);

    public void Break(Exception fault)
    {
        _fault ??= fault;
        Phase = IsSound ? Phase.Broken : Phase;
    }

    public void End() => Phase = Phase.Disposed;

    public void RequireAlive() => ObjectDisposedException.ThrowIf(Phase == Phase.Disposed, typeof(Optimizer));

    public void RequireSound()
    {
        RequireAlive();
        if (Phase != Phase.Broken)
        {
            return;
        }

        string cause =
            _fault is OutOfMemoryException
                ? "memory ran out in an earlier call"
                : $"an earlier call failed ({_fault!.Message})";
        throw new InvalidOperationException(
            $"{cause}, so this optimiser cannot go on; its result can still be read",
            _fault
        );
    }

    /// <param name="deed">What the caller is about to do.</param>
    public void RequireRest(string deed)
    {
        RequireSound();
        if (Phase == Phase.Checking)
        {
            throw new InvalidOperationException($"a precheck cannot {deed}");
        }

        Rest();
    }

    private void Leave(Phase next)
    {
        RequireSound();
        Phase = next;
    }
}
