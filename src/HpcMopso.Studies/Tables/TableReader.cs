using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Tables;

/// <summary>
/// Streams a table's data rows. A row that cannot be read is an error, or is counted if the request says to skip it.
/// </summary>
internal sealed class TableReader : IDisposable
{
    private const string Skip = " (--skip-invalid leaves such rows out)";
    private const int SummariesNamed = 5;
    private readonly TableSource _source;
    private readonly TableRequest _request;
    private readonly RecordReader _records;
    private readonly Dialect _dialect;
    private readonly Queue<Record> _sample;
    private readonly SummaryRows? _summaries;
    private readonly RunLimits _runLimits;

    // The objectives' decimal mark is settled by their own cells, so that a column of versions cannot put it in doubt.
    private readonly NumberCells _numbers;
    private readonly NumberCells _otherNumbers;
    private readonly int[] _otherColumns;
    private bool _betweenSets = true;
    private long _summaryRows;
    private long _unfinished;
    private long _outsideLimits;

    public TableReader(TableRequest request)
    {
        _request = request;
        _source = TableSource.Open(request);
        RunSummary? run = Run?.Summary;
        _records = new RecordReader(_source.Lines, _source.Delimiter, request.SkipLines);
        var sample = new List<Record>();
        while (!_records.PastSample && _records.Read() is { } record)
        {
            sample.Add(record);
        }

        Maker.MendHeader(sample, _records.Delimiter);
        Layout = new TableLayout(sample, _records.Delimiter, headed: run != null || request.Dialect != null);
        CheckLayout();
        _dialect = request.Dialect ?? (run != null ? Dialect.OfFront(run) : Dialect.Of(Layout, sample, _source.Home));
        Columns = new ColumnChoice(Name, request, Layout, run, _dialect);
        _runLimits = new RunLimits(_dialect.Run, Columns, isFront: run != null);
        Moea = Layout.Header == null ? MoeaHeader.Of(Layout, sample) : null;
        _sample = new Queue<Record>(sample.Skip(Layout.FirstData));
        _summaries =
            run == null && Layout.Header != null && request is { IsSheet: false, Dialect: null }
                ? new SummaryRows(Columns.Objectives)
                : null;
        _numbers = MarkOf(request.HasNoObjectives ? Layout.NumericColumns : Columns.Objectives);
        _otherNumbers = MarkOf(Layout.NumericColumns);
        _otherColumns =
            run == null && !request.HasNoObjectives ? [.. Layout.NumericColumns.Except(Columns.Objectives)] : [];
    }

    public string Name => _source.Lines.Name;

    public RunView? Run => _source.Run;

    public TableLayout Layout { get; }

    public ColumnChoice Columns { get; }

    public MoeaHeader? Moea { get; }

    /// <summary>
    /// How it is written. A table with semicolons and only whole numbers is taken to have decimal commas.
    /// </summary>
    public (char Delimiter, bool HasDecimalComma) Style =>
        (_records.Delimiter, _numbers.UsesComma || (_numbers.IsUndecided && _records.Delimiter == ';'));

    /// <summary>Sets begun so far. A blank or # line ends one.</summary>
    public int Sets { get; private set; }

    public long Invalid { get; private set; }

    /// <summary>The line of the last row read.</summary>
    public long Line { get; private set; }

    /// <summary>Reads a cell by the table's own decimal mark. Null on success, and otherwise what is wrong.</summary>
    public string? ReadNumber(string cell, out double value) => _numbers.Read(ref cell, out value);

    /// <summary>The next row's cells, with its objectives in <paramref name="values"/>. Null at the end.</summary>
    public string[]? Read(Span<double> values)
    {
        while (NextInSet() is { } written)
        {
            Record record = _request.IsSheet ? Squared(written) : written;
            string? fault = FaultOfShape(record);
            if (fault == null && !Counts(record.Cells))
            {
                _unfinished++;
                continue;
            }

            // A row that a limit rules out need not be readable in full.
            bool within = true;
            fault ??= ReadLimits(record.Cells, out within);
            fault ??= ReadObjectives(record.Cells, values);
            if (IsSummary(record, fault == null ? values : []))
            {
                continue;
            }

            if (!within)
            {
                _outsideLimits++;
            }
            else if (fault == null)
            {
                Line = record.Line;
                return Tidy(record.Cells);
            }
            else
            {
                Invalid += _request.SkipInvalid
                    ? 1
                    : throw new InvalidDataException($"{Name}, line {record.Line}{fault}");
            }
        }

        return null;
    }

    /// <summary>After the last row: says what was left out for any reason but dominance.</summary>
    public void Account()
    {
        if (_request.Set is { } set && (set < 1 || set > Sets))
        {
            throw new ArgumentException($"{Name}: there is no set {set}; it has {Sets}");
        }

        if (_request.Set == null && Sets > 1 && Layout.Header == null)
        {
            _request.Listener.Say($"{Name}: its {Sets} sets are taken together; --set N takes one");
        }

        if (Invalid + _outsideLimits > 0)
        {
            _request.Listener.Say($"{Name}: left out {Invalid} invalid rows and {_outsideLimits} outside the limits");
        }

        if (_unfinished > 0)
        {
            _request.Listener.Say($"{Name}: left out {_unfinished} failed, unfinished or infeasible evaluations");
        }

        _runLimits.Notes.ForEach(note => _request.Listener.Say($"{Name}: {note}"));
        foreach (RowLimit limit in Columns.Limits.Where(limit => limit.Doubt() != null))
        {
            _request.Listener.Say($"{Name}: in the column {Quote.Of(Columns.Names[limit.Column])}, {limit.Doubt()}");
        }
    }

    public void Dispose() => _source.Lines.Dispose();

    private void CheckLayout()
    {
        if (Run != null && Layout.Width != Run.Summary.Columns.Length)
        {
            throw new InvalidDataException(
                $"{Name} has {Layout.Width} columns, but the run has {Run.Summary.Columns.Length}; "
                    + "name the file itself to read it as a plain table"
            );
        }

        foreach (Record title in Layout.Titles)
        {
            _request.Listener.Say($"{Name}, line {title.Line}: taken as a title, not as data: {Quote.Of(title.Text)}");
        }
    }

    private NumberCells MarkOf(IEnumerable<int> columns)
    {
        var numbers = new NumberCells(_request.DecimalMark, _records.Delimiter);
        foreach (Record record in _sample.Where(record => !Layout.IsComment(record)))
        {
            foreach (int column in columns.Where(column => column < record.Cells.Length))
            {
                numbers.Observe(record.Cells[column].Trim());
            }
        }

        return numbers;
    }

    private Record? NextInSet()
    {
        while ((_sample.Count > 0 ? _sample.Dequeue() : _records.Read()) is { } record)
        {
            if (record.IsBlank || Layout.IsComment(record))
            {
                _betweenSets |= !record.Text.AsSpan().TrimStart().StartsWith("//");
                continue;
            }

            Sets += _betweenSets ? 1 : 0;
            _betweenSets = false;
            if ((_request.Set ?? Sets) == Sets)
            {
                return record;
            }
        }

        return null;
    }

    private bool IsSummary(Record record, ReadOnlySpan<double> values)
    {
        if (_summaries?.IsSummary(record.Cells, values) != true)
        {
            return false;
        }

        _summaryRows++;
        if (_summaryRows <= SummariesNamed)
        {
            string more = _summaryRows == SummariesNamed ? ". Any more are left out too" : "";
            _request.Listener.Say(
                $"{Name}, line {record.Line}: left out, as it sums up other rows: {Quote.Of(record.Text)}{more}"
            );
        }

        return true;
    }

    private bool Counts(string[] cells) =>
        _request.HasNoObjectives || (_dialect.Counts(cells) && _runLimits.Admit(cells));

    /// <summary>
    /// A number beyond the last column is still a fault: the row may have been split at a decimal comma.
    /// </summary>
    private Record Squared(Record record)
    {
        IEnumerable<string> padded = record.Cells.Concat(Enumerable.Repeat("", Layout.Width));
        bool hasMoreNumbers = record.Cells.Skip(Layout.Width).Any(NumberCells.IsNumber);
        return hasMoreNumbers ? record : record with { Cells = [.. padded.Take(Layout.Width)] };
    }

    private string? FaultOfShape(Record record)
    {
        string[] cells = record.Cells;
        if (cells.Length < Layout.Width || CellSplitter.Used(cells) > Layout.Width)
        {
            int count = cells.Length < Layout.Width ? cells.Length : CellSplitter.Used(cells);
            string has = count == 1 ? "1 cell" : $"{count} cells";
            return $", column {Math.Min(count, Layout.Width) + 1}: the row has {has}, but the table has "
                + $"{Layout.Width} columns: {Quote.Of(record.Text)}{Skip}";
        }

        return Columns.Objectives.Length == 0 && !_request.HasNoObjectives
            ? $": no column holds numbers, so there is no objective: {Quote.Of(record.Text)}"
            : null;
    }

    private string? ReadObjectives(string[] cells, Span<double> values)
    {
        for (int d = 0; d < values.Length; d++)
        {
            // The least-violating point need not have objectives.
            int column = Columns.Objectives[d];
            if (Run is { Summary.Feasible: false } && cells[column] == "nan")
            {
                values[d] = double.PositiveInfinity;
            }
            else if (_numbers.Read(ref cells[column], out values[d]) is { } what)
            {
                return Fault(cells, column, what);
            }
        }

        return null;
    }

    private string? ReadLimits(string[] cells, out bool within)
    {
        within = true;
        string? fault = null;
        foreach (RowLimit limit in Columns.Limits)
        {
            string cell = cells[limit.Column];
            if (limit.Text != null)
            {
                within &= limit.Admits(cell);
            }
            else if (string.IsNullOrWhiteSpace(cell))
            {
                within &= limit.AdmitsBlank();
            }
            else if (_numbers.Read(ref cell, out double value) is { } what)
            {
                fault ??= Fault(cells, limit.Column, what);
            }
            else
            {
                within &= limit.Admits(value);
            }
        }

        return fault;
    }

    private string Fault(string[] cells, int column, string what)
    {
        string name = Layout.Header == null ? "" : $" ({Columns.Names[column]})";
        return $", column {column + 1}{name}: {Quote.Of(cells[column])} {what}{Skip}";
    }

    /// <summary>
    /// The objectives have got decimal points, so in a table with decimal commas the other numbers do too.
    /// </summary>
    private string[] Tidy(string[] cells)
    {
        foreach (int column in _otherNumbers.UsesComma || _numbers.UsesComma ? _otherColumns : [])
        {
            if (cells[column].AsSpan().ContainsAny(',', '.'))
            {
                _otherNumbers.Read(ref cells[column], out _);
            }
        }

        cells = cells.Length == Layout.Width ? cells : cells[..Layout.Width];
        return Layout.Padded ? Array.ConvertAll(cells, cell => cell.Trim(' ')) : cells;
    }
}
