namespace HpcMopso.Studies.ProblemFiles;

internal enum Protocol
{
    Lines,
    Args,
    Dakota,
    Files,
}

/// <summary>Which work folders stay.</summary>
internal enum KeepWork
{
    All,

    /// <summary>Those of the front and of failures.</summary>
    Front,
    None,
}

/// <summary>A value that a solver gives.</summary>
/// <param name="Name">Its name.</param>
/// <param name="IsNumber">Whether it must be one. Otherwise it is only recorded.</param>
/// <param name="Pattern">How it is found, under <see cref="Protocol.Files"/>.</param>
internal sealed record Output(string Name, bool IsNumber, OutputPattern? Pattern = null);

/// <summary>A user's program, and how to talk to it.</summary>
internal sealed record Solver(CommandLine Command, Protocol Protocol, Variable[] Variables, Output[] Outputs)
{
    /// <summary>Hears hints about the program while it runs.</summary>
    public required IListener Listener { get; init; }

    public required TimeSpan Timeout { get; init; }

    public required int Retries { get; init; }

    public required InputFile[] Files { get; init; }

    public Template[] Templates { get; init; } = [];

    /// <summary>A file of the work folder that the program reads as its standard input.</summary>
    public string? Input { get; init; }

    public TimeSpan OutageWait { get; init; }

    public KeepWork KeepWork { get; init; }

    /// <summary>Whether Dakota is followed also where that changes the meaning of a file of format 1.</summary>
    public bool IsExactDakota { get; init; }
}
