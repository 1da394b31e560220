using HpcMopso.Studies.Folders;

namespace HpcMopso.Studies.Tables;

/// <summary>
/// The non-dominated rows of a table, in file order. Reading them takes memory for the front, not for the file.
/// </summary>
internal sealed record FrontTable(
    string Name,
    RunView? View,
    string[]? Header,
    ColumnChoice Columns,
    string[][] Rows,
    double[] Values,
    long RowsRead
)
{
    public RunSummary? Run => View?.Summary;

    /// <inheritdoc cref="PointSet.IsFront"/>
    public bool IsFront { get; init; }

    public PointSet Points =>
        new(Values, Math.Max(1, Columns.Objectives.Length), Columns.Maximize) { IsFront = IsFront };

    public static FrontTable Read(TableRequest request)
    {
        using var reader = new TableReader(request);
        double[] point = new double[reader.Columns.Objectives.Length];
        using var archive = new Archive(Math.Max(1, point.Length), reader.Columns.Maximize);
        var kept = new Dictionary<long, string[]>();
        long rows = 0;
        for (; reader.Read(point) is { } cells; rows++)
        {
            if (archive.Add(point) == 1)
            {
                kept[rows] = cells;
            }

            if (kept.Count > (2L * archive.Count) + 4096)
            {
                kept = archive.GetMembers().Ids.ToDictionary(id => id, id => kept[id]);
            }
        }

        reader.Account();
        (long[] ids, double[] values) = archive.GetMembers();
        return new FrontTable(
            request.Path,
            reader.Run,
            reader.Layout.Header,
            reader.Columns,
            Array.ConvertAll(ids, id => kept[id]),
            values,
            rows
        )
        {
            IsFront = true,
        };
    }

    /// <summary>Every row, dominated or not.</summary>
    public static FrontTable ReadAll(TableRequest request)
    {
        using var reader = new TableReader(request);
        double[] point = new double[reader.Columns.Objectives.Length];
        var rows = new List<string[]>();
        var values = new List<double>();
        while (reader.Read(point) is { } cells)
        {
            rows.Add(cells);
            values.AddRange(point);
        }

        reader.Account();
        return new FrontTable(
            reader.Name,
            reader.Run,
            reader.Layout.Header,
            reader.Columns,
            [.. rows],
            [.. values],
            rows.Count
        );
    }

    /// <summary>Where the solver's files for a row of a run are, if they were kept.</summary>
    public string? WorkFolder(int row) => Run?.WorkFolder(View!.Files, Rows[row][0]);

    /// <summary>A file that is empty by mistake must not pass for a front with no points.</summary>
    public FrontTable RequireRows() =>
        Rows.Length > 0 || (Columns.Limits.Length > 0 && Columns.Objectives.Length > 0)
            ? this
            : throw new InvalidDataException($"{Name} has no rows of numbers");

    /// <summary>The one row of a run that found nothing feasible is not a front.</summary>
    public FrontTable RequireFeasible() =>
        Run is not { Feasible: false } ? this : throw new NoFeasiblePointException($"{Name}: {Run.Message}");
}
