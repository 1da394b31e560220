using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.ProblemFiles;

/// <summary>Which of an output's matches or rows make its value.</summary>
internal enum Take
{
    Last,
    First,
    Min,
    Max,
    Mean,
    Sum,

    /// <summary>There must be exactly one.</summary>
    Only,

    /// <summary>They make a curve.</summary>
    All,
}

/// <summary>Where an output is: the matches of a pattern or the rows of a column.</summary>
/// <param name="File">In the work folder, or null for stdout.</param>
/// <param name="Pattern">Null if it is a column.</param>
/// <param name="Column">Null if it has a pattern.</param>
/// <param name="Asked">What the file says to take, or null.</param>
internal sealed record OutputSource(string? File, OutputPattern? Pattern, TableColumn? Column, Take? Asked)
{
    public Take Take => Asked ?? (Column == null ? Take.Last : Take.All);

    public static OutputSource Read(TomlEntry entry)
    {
        if ((entry["pattern"] == null) == (entry["column"] == null))
        {
            throw entry.Error(
                $"'{entry.Name}' needs a pattern, such as pattern = 'stress\\s*=\\s*(\\S+)', or else a column"
            );
        }

        var source = new OutputSource(
            ReadFile(entry),
            entry["pattern"] is { } pattern ? OutputPattern.Read(pattern, entry.Name) : null,
            entry["column"] is { } column ? TableColumn.Read(column) : null,
            entry["take"] is { } take ? take.Checked(() => Names.Parse<Take>(take.Name, take.Text)) : null
        );
        return entry["count"] != null && (source.Column != null || source.Take == Take.All)
            ? throw entry.Error($"'{entry.Name}' has as many values as are found, so it takes no count")
            : source;
    }

    private static string? ReadFile(TomlEntry entry)
    {
        string? file = entry["file"]?.Text;
        bool isOutside =
            file != null
            && (file == "" || Path.IsPathRooted(file) || file.Split('/', Path.DirectorySeparatorChar).Contains(".."));
        return isOutside
            ? throw entry.Error(
                $"the file of '{entry.Name}' must lie in the work folder, which evaluations do not share"
            )
            : file;
    }
}
