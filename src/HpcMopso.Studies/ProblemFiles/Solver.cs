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
/// <param name="Source">How it is found, under <see cref="Protocol.Files"/>.</param>
internal sealed record Output(string Name, bool IsNumber, OutputSource? Source = null)
{
    public bool IsCurve => Source?.Take == Take.All;

    /// <summary>The name of its entry in the file.</summary>
    public string Stem => Array?.Name ?? Name;

    /// <summary>The array that it is an entry of, or null.</summary>
    public OutputArray? Array { get; init; }

    /// <summary>Itself; or with a count, a number for each entry.</summary>
    public IEnumerable<Output> Repeated(TomlEntry? count)
    {
        if (count == null)
        {
            return [this];
        }

        var array = new OutputArray(Name, count.Counts);
        string[] names = count.Checked(() => Problems.Shapes.NamesOf(Name, array.Shape, Limits.Extras));
        return names.Select(name => this with { Name = name, IsNumber = true, Array = array });
    }
}

/// <summary>Some numbers that a solver gives under one name.</summary>
internal sealed record OutputArray(string Name, int[] Shape);

/// <summary>One program of a solver.</summary>
/// <param name="Title">What messages call it.</param>
/// <param name="Command">Its words.</param>
/// <param name="Timeout">For one attempt.</param>
internal sealed record SolverStep(string Title, CommandLine Command, TimeSpan Timeout)
{
    public const string SoleTitle = "the program";

    /// <summary>Null if the file does not say.</summary>
    public int[]? OkExitCodes { get; init; }

    /// <summary>A file of the work folder that it reads as its standard input.</summary>
    public string? Input { get; init; }
}

/// <summary>A user's programs, and how to talk to them.</summary>
/// <param name="Steps">They run in order, in one folder.</param>
/// <param name="Protocol">How they are talked to.</param>
/// <param name="Quantities">The problem's.</param>
/// <param name="Outputs">What one run of them gives.</param>
internal sealed record Solver(SolverStep[] Steps, Protocol Protocol, Quantities Quantities, Output[] Outputs)
{
    /// <summary>Hears hints about the program while it runs.</summary>
    public required IListener Listener { get; init; }

    public required int Retries { get; init; }

    /// <summary>The time between SIGTERM and SIGKILL.</summary>
    public required TimeSpan Grace { get; init; }

    /// <summary>What is copied or linked into each work folder.</summary>
    public required InputFile[] Files { get; init; }

    public Template[] Templates { get; init; } = [];

    public TimeSpan OutageWait { get; init; }

    public KeepWork KeepWork { get; init; }

    /// <summary>Null if it runs on this machine.</summary>
    public QueueSettings? Queue { get; init; }

    /// <summary>Whether Dakota is followed also where that changes the meaning of a file of format 1.</summary>
    public bool IsExactDakota { get; init; }

    public Inputs Inputs => Quantities.Inputs;

    public Cases Cases => Quantities.Cases;

    /// <summary>The problem file's folder.</summary>
    public string Folder => Steps[0].Command.Folder;
}
