namespace HpcMopso.Studies.Runs;

/// <summary>How one session goes. None of it changes a point in synchronous mode.</summary>
internal sealed record SessionOptions(double? MaxSeconds, int? Workers, bool Report, bool Quiet)
{
    /// <summary>Whether the user chose none.</summary>
    public bool MaySuggestPreset { get; init; }

    /// <summary>Whether it only judges the start points, and evaluates nothing.</summary>
    public bool OnlyJudges { get; init; }

    public bool StopsWithStdin { get; init; }

    /// <summary>Whether the program that started this one runs the tasks, as it is asked to on stdout.</summary>
    public bool RelaysTasks { get; init; }

    public TimeSpan TimeLimit => MaxSeconds is { } seconds ? TimeSpan.FromSeconds(seconds) : TimeSpan.MaxValue;
}
