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
internal sealed record Output(string Name, bool IsNumber, OutputPattern? Pattern = null)
{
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

/// <summary>A user's program, and how to talk to it.</summary>
internal sealed record Solver(CommandLine Command, Protocol Protocol, Inputs Inputs, Output[] Outputs)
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
