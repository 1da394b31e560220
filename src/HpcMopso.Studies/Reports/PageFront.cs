using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Tables;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Reports;

/// <summary>The front that a page shows.</summary>
/// <param name="Name">Of the table.</param>
/// <param name="View">The run whose front it is.</param>
/// <param name="Columns">Their names.</param>
/// <param name="Objectives">Which of those are objectives.</param>
/// <param name="Maximize">Their directions.</param>
/// <param name="Values">Their values, row-major.</param>
/// <param name="RowsRead">The table's rows, dominated or not.</param>
/// <param name="CellAt">By row and column.</param>
internal sealed record PageFront(
    string Name,
    RunView? View,
    string[] Columns,
    int[] Objectives,
    bool[] Maximize,
    double[] Values,
    long RowsRead,
    Func<int, int, Cell> CellAt
)
{
    public int Count => Values.Length / Math.Max(1, Objectives.Length);

    public RunSummary? Run => View?.Summary;

    public static PageFront Of(FrontTable table)
    {
        Cell At(int row, int column) =>
            new(table.Run == null ? table.Rows[row][column] : Csv.FromText(table.Rows[row][column]));
        ColumnChoice columns = table.Columns;
        return new(
            table.Name,
            table.View,
            columns.Names,
            columns.Objectives,
            columns.Maximize,
            table.Values,
            table.RowsRead,
            At
        );
    }

    /// <summary>The same as reading the run's front.csv gives, without the text.</summary>
    public static PageFront Of(RunView view, Result result, FrontCells cells)
    {
        // The least-violating point need not have objectives.
        double[] values = result.F.ToArray();
        values.AsSpan().Replace(double.NaN, double.PositiveInfinity);
        RunSummary run = view.Summary;
        return new(view.Files.Folder, view, run.Columns, run.Objectives, run.Maximize, values, result.Count, cells.At);
    }

    /// <summary>For a run's front. An id that cannot be read is 0.</summary>
    public double IdOf(int row) =>
        CellAt(row, 0) switch
        {
            { Text: null } cell => cell.Number,
            { Text: { } text } => Numbers.TryParse(text, out double id) ? id : 0,
        };
}
