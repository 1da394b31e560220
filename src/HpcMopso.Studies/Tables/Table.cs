using HpcMopso.Engine.Earlier;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Tables;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies;

/// <summary>
/// A CSV file, a workbook or a run, read as the command line reads it: whatever its delimiter, decimal mark and
/// encoding, and past any title.
/// </summary>
public sealed class Table
{
    private Table(NamedTable cells) => Cells = cells;

    /// <summary>The names of its columns.</summary>
    public IReadOnlyList<string> Columns => Cells.Columns;

    /// <summary>The number of its rows.</summary>
    public int Count => Cells.Rows.Count;

    internal NamedTable Cells { get; }

    /// <summary>Reads a file, a checkpoint or a run's folder. It is never written to.</summary>
    /// <param name="path">Its path.</param>
    /// <param name="listener">Hears how it was read.</param>
    public static Table Read(string path, IListener? listener = null) =>
        new(Read(new TableRequest(path, listener ?? new KeptMessages()) { IsSheet = true }));

    /// <summary>A cell's number, or NaN if it has none.</summary>
    public double Number(int row, int column) => Cells.Rows[row].Cells[column]?.Number ?? double.NaN;

    /// <summary>A cell's text, or null if it is blank or only a number.</summary>
    public string? Text(int row, int column) =>
        Cells.Rows[row].Cells[column] is { IsText: true } cell ? cell.Text : null;

    /// <summary>
    /// Its rows as start points, matched by name. Rows with outputs cost no budget, and the others are evaluated first.
    /// </summary>
    /// <param name="problem">The problem.</param>
    /// <param name="listener">Hears of rows that are left out.</param>
    public IReadOnlyList<StartPoint> AsStarts(Problem problem, IListener? listener = null) =>
        StartsOf(Cells, new Matcher(problem), listener);

    /// <summary>
    /// Its rows for <see cref="Optimizer.Add"/>, matched by name. One with no outputs is pending, and "failed" in a
    /// column
    /// status marks a failure. A cell that cannot be read is an error.
    /// </summary>
    /// <param name="problem">The problem.</param>
    /// <param name="listener">Hears of rows that hold no design.</param>
    public IReadOnlyList<StartPoint> AsRows(Problem problem, IListener? listener = null) =>
        StartsOf(Cells, new Matcher(problem, purpose: Purpose.Records), listener);

    /// <summary>
    /// Its rows as candidates. Their labels are the first column, if that holds distinct texts or is called id, and
    /// otherwise 0, 1 and so on.
    /// </summary>
    public Catalogue AsCatalogue() => CatalogueOf(Cells);

    /// <summary>
    /// As <see cref="CatalogueTable.Of"/>, but a line that sums up a table must not become a candidate.
    /// </summary>
    internal static Catalogue CatalogueOf(NamedTable table, IEnumerable<string>? labels = null)
    {
        if (table.Rows is [_, _, .., { Cells: [{ Text: { } label }, ..] } last] && SummaryRows.IsTotal(label))
        {
            throw new ArgumentException(
                $"{table.Name}, {last.Place}: {Quote.Of(label)} seems to sum up the other rows. "
                    + "Delete it; or if it is a candidate, move it up"
            );
        }

        return CatalogueTable.Of(table, labels);
    }

    /// <summary>A table in a problem's terms, whoever wrote it, and with each row's standing.</summary>
    internal static NamedTable Prepared(NamedTable table, Problem problem, IListener? listener)
    {
        var labels = problem
            .Variables.SelectMany(variable => variable.Labels)
            .ToHashSet(StringComparer.OrdinalIgnoreCase);
        bool IsSummary(NamedRow row) =>
            Array.Find(row.Cells, cell => cell != null)?.Text is { } first
            && SummaryRows.IsLabel(first)
            && !labels.Contains(first.Trim());
        table = Bookkeeping.Applied(ForeignRows.Applied(table, problem, listener), listener);
        return table.Variables != null
            ? table
            : table with
            {
                Rows = table.Rows.ConvertAll(row => IsSummary(row) ? row with { IsSummary = true } : row),
            };
    }

    internal static List<StartPoint> StartsOf(NamedTable table, Matcher matcher, IListener? listener)
    {
        Matched matched = matcher.Match(Prepared(table, matcher.Problem, listener));
        if (matched.Remarks != "")
        {
            listener?.Say($"From {table.Name}:{matched.Remarks}");
        }

        return matched.Starts;
    }

    internal static NamedTable Read(TableRequest request)
    {
        var files = RunFiles.At(request.Path, request.Listener);
        bool isRun = request.Open == null && (File.Exists(files.Checkpoint) || File.Exists(files.Journal));
        return isRun ? ReadRun(request.Path, files) : ReadFile(request);
    }

    private static NamedTable ReadRun(string path, RunFiles files)
    {
        Evaluation WithFolder(Evaluation past)
        {
            string folder = Path.GetFullPath(Path.Join(files.Work, $"{past.Id}"));
            return Directory.Exists(folder)
                ? past with
                {
                    Extras = [.. past.Extras, new Extra(RunResults.EarlierFolder, folder)],
                }
                : past;
        }

        StoredRun stored = Checkpoint.Read(files.Checkpoint);
        NamedTable table = stored.AsTable($"'{path}'", Directory.Exists(files.Work) ? WithFolder : null);
        return table with { IsOnlyFront = stored.History == null };
    }

    private static NamedTable ReadFile(TableRequest request)
    {
        using var reader = new TableReader(request with { HasNoObjectives = true });
        Value? ValueOf(string raw)
        {
            string cell = raw.Trim();
            if (cell == "")
            {
                return null;
            }

            string? fault = reader.ReadNumber(cell, out double number);
            bool isNan = cell.Equals("nan", StringComparison.OrdinalIgnoreCase);
            string bare = NumberCells.WithoutPercentSign(cell);
            bool isPercentage = fault == null && bare != cell;
            return new Value(fault == null ? number : double.NaN, Csv.FromText(raw))
            {
                Fault = isNan ? null : fault,
                Percent = isPercentage && reader.ReadNumber(bare, out double percent) == null ? percent : null,
                IsText = (fault != null && !isNan) || Numbers.IsCode(cell),
            };
        }

        var rows = new List<NamedRow>();
        while (reader.Read([]) is { } cells)
        {
            Value?[] verdict = reader.Moea == null ? [] : [new Value(reader.Moea.IsFeasible(cells) ? 1 : 0)];
            rows.Add(new NamedRow($"line {reader.Line}", [.. cells.Select(ValueOf), .. verdict]));
        }

        string[] columns = reader.Moea is { } moea
            ? [.. moea.Names, Maker.MoeaFeasible]
            : reader.Layout.Header ?? reader.Columns.Names;
        return new NamedTable(reader.Name, Array.ConvertAll(columns, Csv.FromText), rows)
        {
            Malformed = reader.Invalid,
            Delimiter = reader.Style.Delimiter,
            HasDecimalComma = reader.Style.HasDecimalComma,
        };
    }
}
