namespace HpcMopso.Studies.Tables;

/// <summary>
/// Where a table's header and data are, and which columns hold numbers, judged from its first records.
/// </summary>
internal sealed class TableLayout
{
    private readonly bool[] _numeric;

    /// <param name="sample">The first records.</param>
    /// <param name="delimiter">What they were split at.</param>
    /// <param name="headed">Whether the first is known to be the header.</param>
    public TableLayout(List<Record> sample, char delimiter, bool headed)
    {
        Record[] body = RowsWithNumbers(sample, delimiter);
        int usual = UsualWidth(body);
        int widest = body.Select(record => record.Used).DefaultIfEmpty().Max();
        _numeric = [.. Enumerable.Range(0, widest).Select(column => IsNumeric(body, column, column < usual))];

        // A full row reaches the last numeric column that rows usually have.
        int needed = _numeric.AsSpan(0, usual).LastIndexOf(true) + 1;
        int header = headed && sample.Count > 0 ? 0 : FindHeader(sample, needed);
        FirstData = header >= 0 ? header + 1 : FirstWithNumbers(sample);
        Titles =
        [
            .. sample.Take(header >= 0 ? header : FirstData).Where(record => !record.IsBlank && !record.IsMarked),
        ];

        string[]? names = header >= 0 ? sample[header].Cells : CommentedHeader(sample, usual, delimiter);
        if (names == null)
        {
            bool ragged = delimiter == CellSplitter.Blanks || body.Any(record => record.Cells.Length < widest);
            Width = ragged ? usual : widest;
            return;
        }

        Width = Math.Max(CellSplitter.Used(names), names.Length >= usual ? usual : 0);
        Padded = names.Length > 1 && names.Skip(1).Take(Width - 1).All(name => name.StartsWith(' '));
        Header = [.. names[..Width].Select(name => name.Trim())];
    }

    public string[]? Header { get; }

    public int Width { get; }

    /// <summary>
    /// Whether the header has a blank after every delimiter. Blanks around cells are then layout, not content.
    /// </summary>
    public bool Padded { get; }

    /// <summary>The index in the sample of the first record after the header.</summary>
    public int FirstData { get; }

    /// <summary>Lines above the table that are neither blank nor comments.</summary>
    public Record[] Titles { get; }

    public IEnumerable<int> NumericColumns =>
        Enumerable.Range(0, Math.Min(Width, _numeric.Length)).Where(column => _numeric[column]);

    /// <summary>A row whose first cell is a label such as "#12" is data, not a comment.</summary>
    public bool IsComment(Record record)
    {
        if (!record.IsMarked)
        {
            return false;
        }

        bool startsWithLabels = _numeric is [false, ..];
        bool plainlyComment = record.Text.TrimStart() is "#" or ['#', ' ', ..] or ['/', ..];
        return !startsWithLabels || plainlyComment || Numbers(record) == 0;
    }

    /// <summary>If every such row starts like a comment, those must be labels.</summary>
    private static Record[] RowsWithNumbers(List<Record> sample, char delimiter)
    {
        Record[] plain = [.. sample.Where(record => !record.IsMarked && record.Cells.Any(NumberCells.IsNumber))];
        if (plain.Length > 0 || delimiter == CellSplitter.Blanks)
        {
            return plain;
        }

        return [.. sample.Where(record => record.IsMarked && record.Cells.Skip(1).Any(NumberCells.IsNumber))];
    }

    /// <summary>The commonest width; of equally common ones, that of the later rows.</summary>
    private static int UsualWidth(Record[] body) =>
        body.Reverse().GroupBy(record => record.Used).MaxBy(group => group.Count())?.Key ?? 0;

    private static bool IsNumeric(Record[] body, int column, bool usuallyThere)
    {
        string[] cells =
        [
            .. body.Select(record => record.Cells.ElementAtOrDefault(column) ?? "")
                .Where(cell => !string.IsNullOrWhiteSpace(cell)),
        ];
        int numbers = cells.Count(NumberCells.IsNumber);
        return numbers > 0 && (usuallyThere ? 2 * numbers >= cells.Length : numbers == cells.Length);
    }

    private int FirstWithNumbers(List<Record> sample) =>
        sample.TakeWhile(record => IsComment(record) || Numbers(record) == 0).Count();

    /// <summary>
    /// The header is a full row of words above the first full row of numbers. Titles above it are shorter, or set off
    /// by a blank line.
    /// </summary>
    private int FindHeader(List<Record> sample, int needed)
    {
        int numericColumns = _numeric.AsSpan(0, needed).Count(true);
        bool IsFull(Record record) =>
            !IsComment(record) && record.Cells.Length >= needed && 2 * Numbers(record) > numericColumns;

        int header = -1;
        int lastBlank = 0;
        for (int i = 0; i < sample.Count && !IsFull(sample[i]); i++)
        {
            lastBlank = sample[i].IsBlank ? i : lastBlank;
            if (CouldBeHeader(sample[i], needed) && (header < lastBlank || sample[i].Used > sample[header].Used))
            {
                header = i;
            }
        }

        return header;
    }

    private int Numbers(Record record) =>
        record
            .Cells.Take(_numeric.Length)
            .Where((cell, column) => _numeric[column] && NumberCells.IsNumber(cell))
            .Count();

    private bool CouldBeHeader(Record record, int needed)
    {
        if (record.IsBlank || record.Used < needed || Numbers(record) > 0)
        {
            return false;
        }

        bool firstColumnIsCalledHash = record.Cells[0].Trim() == "#" && record.Text.TrimStart() is [_, not ' ', ..];
        return !record.IsMarked || firstColumnIsCalledHash;
    }

    /// <summary>As NumPy's savetxt writes one: a comment just above the data, with a word for each column.</summary>
    private string[]? CommentedHeader(List<Record> sample, int width, char delimiter)
    {
        string above = FirstData > 0 ? sample[FirstData - 1].Text.TrimStart() : "";
        if (!above.StartsWith('#') || above.AsSpan().ContainsAny('=', ':'))
        {
            return null;
        }

        string[]? names = CellSplitter.Split(above[1..], delimiter);
        return names != null && CellSplitter.Used(names) == width && !names.Any(NumberCells.IsNumber) ? names : null;
    }
}
