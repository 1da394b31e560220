namespace HpcMopso.Studies.Tables;

/// <summary>Which table to read, and how. Only the path is needed.</summary>
/// <param name="Path">A file, a run's folder or a checkpoint.</param>
/// <param name="Listener">Hears how it was read.</param>
internal sealed record TableRequest(string Path, IListener Listener)
{
    /// <summary>Opens the table, if it is no file. The path is then only its name.</summary>
    public Func<Stream>? Open { get; init; }

    /// <summary>Whether rows are wanted as they are, with no column taken for an objective.</summary>
    public bool HasNoObjectives { get; init; }

    /// <summary>
    /// Whether it is read as a sheet that people keep: a row may stop short or have a note beside it, and rows of
    /// totals
    /// are left to the caller.
    /// </summary>
    public bool IsSheet { get; init; }

    /// <summary>What its columns mean, if a problem has judged it. Its first row is then its header.</summary>
    public Dialect? Dialect { get; init; }

    /// <summary>Names or positions from 1, separated by commas.</summary>
    public string? Objectives { get; init; }

    public string? Maximize { get; init; }

    /// <summary>Limits such as "cost &lt;= 10".</summary>
    public string[] Where { get; init; } = [];

    public char? Delimiter { get; init; }

    public char? DecimalMark { get; init; }

    public string? Encoding { get; init; }

    /// <summary>A workbook's sheet, by name or position from 1.</summary>
    public string? Sheet { get; init; }

    public int SkipLines { get; init; }

    public bool SkipInvalid { get; init; }

    /// <summary>One of several sets, from 1.</summary>
    public int? Set { get; init; }

    /// <summary>A table that this one is compared with. It lends its objectives' names and directions.</summary>
    public FrontTable? Like { get; init; }
}
