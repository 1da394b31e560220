using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Tables;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Reports;

/// <summary>A front that a page shows.</summary>
/// <param name="Name">What the page calls it.</param>
/// <param name="View">The run whose front it is.</param>
/// <param name="Columns">Their names.</param>
/// <param name="Objectives">Which of those are objectives.</param>
/// <param name="Maximize">Their directions.</param>
/// <param name="Values">Their values, row-major.</param>
/// <param name="CellAt">By row and column.</param>
internal sealed record PageFront(
    string Name,
    RunView? View,
    string[] Columns,
    int[] Objectives,
    bool[] Maximize,
    double[] Values,
    Func<int, int, Cell> CellAt
)
{
    public int Count => Values.Length / Math.Max(1, Objectives.Length);

    public RunSummary? Run => View?.Summary;

    /// <summary>The table's rows that were within the limits, dominated or not.</summary>
    public long RowsRead { get; init; }

    /// <summary>The limits that the table was read with.</summary>
    public string[] Where { get; init; } = [];

    /// <summary>The last words of the run's solver, while it does not work.</summary>
    public string? Outage { get; init; }

    public string[] ObjectiveNames => Array.ConvertAll(Objectives, column => Columns[column]);

    /// <summary>Whether its objectives are its run's, in any order.</summary>
    public bool HasOwnObjectives =>
        Run != null && Run.Objectives.Zip(Run.Maximize).Order().SequenceEqual(Objectives.Zip(Maximize).Order());

    public static PageFront Read(TableRequest request)
    {
        var table = FrontTable.Read(request);
        Cell At(int row, int column) =>
            new(table.Run == null ? table.Rows[row][column] : Csv.FromText(table.Rows[row][column]));
        ColumnChoice columns = table.Columns;
        return new(table.Name, table.View, columns.Names, columns.Objectives, columns.Maximize, table.Values, At)
        {
            RowsRead = table.RowsRead,
            Where = request.Where,
            Outage = table.View == null ? null : SessionState.TryRead(table.View.Files)?.Outage,
        };
    }

    /// <summary>The same as reading the run's front.csv gives, without the text.</summary>
    public static PageFront Of(RunView view, Result result, FrontCells cells)
    {
        // The least-violating point need not have objectives.
        double[] values = result.F.ToArray();
        values.AsSpan().Replace(double.NaN, double.PositiveInfinity);
        RunSummary run = view.Summary;
        return new(view.Files.Folder, view, run.Columns, run.Objectives, run.Maximize, values, cells.At)
        {
            RowsRead = result.Count,
        };
    }

    /// <summary>For a run's front. An id that cannot be read is 0.</summary>
    public long IdOf(int row) =>
        CellAt(row, 0) switch
        {
            { Text: null } cell => (long)cell.Number,
            { Text: { } text } => Numbers.TryParse(text, out double id) ? (long)id : 0,
        };
}
