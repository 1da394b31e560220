namespace HpcMopso.Solvers.Workers;

/// <summary>Hears what the workers do. Each calls it on its own thread.</summary>
internal interface IWorkLog
{
    /// <summary>A result is in the journal. One worker at a time calls this.</summary>
    void Journalled(Evaluation evaluation);

    /// <summary>One attempt went wrong.</summary>
    void Faulted(string line);

    /// <summary>The solver has stopped working, with these words; or null, and it works again.</summary>
    void Outage(string? cause);
}
