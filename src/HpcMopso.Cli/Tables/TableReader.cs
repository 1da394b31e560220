using HpcMopso.Cli.Folders;
using HpcMopso.Cli.Platform;
using HpcMopso.Cli.Text;

namespace HpcMopso.Cli.Tables;

/// <summary>
/// Streams a table's data rows. A row that cannot be read is an error, or is counted if the request says to skip it.
/// </summary>
internal sealed class TableReader : IDisposable
{
    private readonly LineReader _lines;
    private readonly TableRequest _request;
    private readonly RecordReader _records;
    private readonly NumberCells _numbers;
    private readonly Queue<Record> _sample;
    private bool _betweenSets = true;

    public TableReader(TableRequest request)
    {
        RunView? view = request.Run
            ?? (Directory.Exists(request.Path) ? RunView.Read(new RunFiles(request.Path)) : null);
        Run = view?.Summary;
        _request = request;
        _lines = view?.OpenFront(request.Encoding) ?? TextInput.Open(request.Path, request.Encoding);
        _records = new RecordReader(_lines, Run == null ? request.Delimiter : ',', request.SkipLines);
        var sample = new List<Record>();
        while (!_records.PastSample && _records.Read() is { } record)
        {
            sample.Add(record);
        }

        Layout = new TableLayout(sample, _records.Delimiter, headed: Run != null);
        if (Run != null && Layout.Width != Run.Columns.Length)
        {
            throw new InvalidDataException(
                $"{Name} has {Layout.Width} columns, but the run has {Run.Columns.Length}; name the file itself to "
                    + "read it as a plain table"
            );
        }

        foreach (Record title in Layout.Titles)
        {
            Terminal.Say($"{Name}, line {title.Line}: taken as a title, not as data: {Quote.Of(title.Text)}");
        }

        Columns = new ColumnChoice(Name, request, Layout, Run);
        _sample = new Queue<Record>(sample.Skip(Layout.FirstData));
        _numbers = new NumberCells(request.DecimalMark, _records.Delimiter);
        IEnumerable<string> sampledCells =
            from record in _sample
            where !Layout.IsComment(record)
            from column in request.HasNoObjectives ? Layout.NumericColumns : Columns.Objectives
            where column < record.Cells.Length
            select record.Cells[column];
        foreach (string cell in sampledCells)
        {
            _numbers.Observe(cell.Trim());
        }
    }

    public string Name => _lines.Name;

    public RunSummary? Run { get; }

    public TableLayout Layout { get; }

    public ColumnChoice Columns { get; }

    /// <summary>Sets begun so far. A blank or # line ends one.</summary>
    public int Sets { get; private set; }

    public long Invalid { get; private set; }

    public long OutsideLimits { get; private set; }

    /// <summary>The line of the last row read.</summary>
    public long Line { get; private set; }

    /// <summary>Reads a cell by the table's own decimal mark. Null on success, and otherwise what is wrong.</summary>
    public string? ReadNumber(string cell, out double value) => _numbers.Read(ref cell, out value);

    /// <summary>The next row's cells, with its objectives in <paramref name="values"/>. Null at the end.</summary>
    public string[]? Read(Span<double> values)
    {
        while ((_sample.Count > 0 ? _sample.Dequeue() : _records.Read()) is { } record)
        {
            if (record.IsBlank || Layout.IsComment(record))
            {
                _betweenSets |= !record.Text.AsSpan().TrimStart().StartsWith("//");
                continue;
            }

            Sets = Sets + (_betweenSets ? 1 : 0);
            _betweenSets = false;
            if ((_request.Set ?? Sets) != Sets)
            {
                continue;
            }

            if (Parse(record, values, out bool within) is { } fault)
            {
                if (!_request.SkipInvalid)
                {
                    throw new InvalidDataException($"{Name}, line {record.Line}{fault}");
                }

                Invalid++;
            }
            else if (within)
            {
                Line = record.Line;
                string[] cells = record.Cells.Length == Layout.Width ? record.Cells : record.Cells[..Layout.Width];
                return Layout.Padded ? Array.ConvertAll(cells, cell => cell.Trim(' ')) : cells;
            }
            else
            {
                OutsideLimits++;
            }
        }

        return null;
    }

    public void Dispose() => _lines.Dispose();

    private string? Parse(Record record, Span<double> values, out bool within)
    {
        const string Skip = " (--skip-invalid leaves such rows out)";
        string[] cells = record.Cells;
        within = true;
        if (cells.Length < Layout.Width || CellSplitter.Used(cells) > Layout.Width)
        {
            int count = cells.Length < Layout.Width ? cells.Length : CellSplitter.Used(cells);
            string has = count == 1 ? "1 cell" : $"{count} cells";
            return $", column {Math.Min(count, Layout.Width) + 1}: the row has {has}, but the table has "
                + $"{Layout.Width} columns: {Quote.Of(record.Text)}{Skip}";
        }

        if (Columns.Objectives.Length == 0 && !_request.HasNoObjectives)
        {
            return $": no column holds numbers, so there is no objective: {Quote.Of(record.Text)}";
        }

        string Fault(int column, string what)
        {
            string name = Layout.Header == null ? "" : $" ({Columns.Names[column]})";
            return $", column {column + 1}{name}: {Quote.Of(cells[column])} {what}{Skip}";
        }
        foreach (RowLimit limit in Columns.Limits)
        {
            string cell = cells[limit.Column];
            if (_numbers.Read(ref cell, out double value) is { } what)
            {
                return Fault(limit.Column, what);
            }

            within &= limit.Admits(value);
        }

        for (int d = 0; d < values.Length; d++)
        {
            // The least-violating point need not have objectives.
            if (Run is { Feasible: false } && cells[Columns.Objectives[d]] == "nan")
            {
                values[d] = double.PositiveInfinity;
            }
            else if (_numbers.Read(ref cells[Columns.Objectives[d]], out values[d]) is { } what)
            {
                return Fault(Columns.Objectives[d], what);
            }
        }

        return null;
    }
}
