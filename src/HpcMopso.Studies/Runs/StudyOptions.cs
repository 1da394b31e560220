namespace HpcMopso.Studies;

/// <summary>How a <see cref="Study"/> is kept. None of it changes a point.</summary>
public sealed record StudyOptions
{
    /// <summary>Whether report.html is written at the end.</summary>
    public bool Report { get; init; } = true;

    /// <summary>How long the caller means to work, from which `hpcmopso status` tells the time that is left.</summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>Hears of a file that cannot be written, where that does not end the work.</summary>
    public IListener? Listener { get; init; }
}
