namespace HpcMopso.Cli;

/// <summary>Where a table's header and data are, and which columns hold numbers, judged from its first records.</summary>
internal sealed class TableLayout
{
    private readonly bool[] _numeric;

    /// <param name="sample">The first records.</param>
    /// <param name="delimiter">What they were split at.</param>
    /// <param name="headed">Whether the first is known to be the header.</param>
    public TableLayout(List<Record> sample, char delimiter, bool headed)
    {
        Record[] plain = [.. sample.Where(r => !r.IsBlank && !r.IsMarked)], body = [.. plain.Where(r => r.Cells.Any(NumberCells.IsNumber))];
        body = body.Length > 0 ? body : [.. sample.Where(r => r.IsMarked && delimiter != CellSplitter.Blanks && r.Cells.Skip(1).Any(NumberCells.IsNumber))];
        int usual = body.Length == 0 ? 0 : body.Reverse().GroupBy(r => CellSplitter.Used(r.Cells)).MaxBy(group => group.Count())!.Key;
        int widest = body.Select(r => CellSplitter.Used(r.Cells)).DefaultIfEmpty().Max();
        _numeric = [.. Enumerable.Range(0, widest).Select(column => IsNumeric(body, column, column < usual))];
        int needed = Array.LastIndexOf(_numeric, true, Math.Max(0, usual - 1) - (widest == 0 ? 1 : 0)) + 1;

        int header = headed && sample.Count > 0 ? 0 : FindHeader(sample, needed);
        int numbered = sample.FindIndex(r => !IsComment(r) && Numbers(r) > 0);
        FirstData = header >= 0 ? header + 1 : numbered >= 0 ? numbered : sample.Count;
        Titles = [.. sample.Take(header >= 0 ? header : FirstData).Where(r => !r.IsBlank && !r.IsMarked)];
        string[]? names = header >= 0 ? sample[header].Cells : CommentedHeader(sample, usual, delimiter);
        Width = names != null ? Math.Max(CellSplitter.Used(names), names.Length >= usual ? usual : 0) : delimiter == CellSplitter.Blanks || body.Any(r => r.Cells.Length < widest) ? usual : widest;
        Padded = names is [_, _, ..] && names.Skip(1).Take(Width - 1).All(name => name.StartsWith(' '));
        Header = names?[..Width].Select(name => name.Trim()).ToArray();
    }

    public string[]? Header { get; }

    public int Width { get; }

    /// <summary>Whether the header has a blank after every delimiter. Blanks around cells are then layout, not content.</summary>
    public bool Padded { get; }

    /// <summary>The index in the sample of the first record after the header.</summary>
    public int FirstData { get; }

    /// <summary>Lines above the table that are neither blank nor comments.</summary>
    public Record[] Titles { get; }

    public IEnumerable<int> NumericColumns => Enumerable.Range(0, Math.Min(Width, _numeric.Length)).Where(column => _numeric[column]);

    /// <summary>A row whose first cell is a label such as "#12" is data, not a comment.</summary>
    public bool IsComment(Record record) => record.IsMarked && (_numeric is [] or [true, ..] || Numbers(record) == 0 || record.Text.TrimStart() is "#" or ['#', ' ', ..] or ['/', ..]);

    private static bool IsNumeric(Record[] body, int column, bool usuallyThere)
    {
        string[] cells = [.. body.Where(r => column < r.Cells.Length && !string.IsNullOrWhiteSpace(r.Cells[column])).Select(r => r.Cells[column])];
        int numbers = cells.Count(NumberCells.IsNumber);
        return numbers > 0 && (usuallyThere ? 2 * numbers >= cells.Length : numbers == cells.Length);
    }

    /// <summary>The header is a full row of words above the first full row of numbers. Titles above it are shorter, or set off by a blank line.</summary>
    private int FindHeader(List<Record> sample, int needed)
    {
        int firstFull = sample.FindIndex(r => !IsComment(r) && r.Cells.Length >= needed && Numbers(r) > 0 && 2 * Numbers(r) > _numeric.AsSpan(0, needed).Count(true));
        firstFull = firstFull < 0 ? sample.Count : firstFull;
        int header = -1;
        for (int i = 0, since = 0; i < firstFull; i++)
        {
            since = sample[i].IsBlank ? i : since;
            if (CouldBeHeader(sample[i], needed) && (header < since || CellSplitter.Used(sample[i].Cells) > CellSplitter.Used(sample[header].Cells)))
            {
                header = i;
            }
        }

        return header;
    }

    private int Numbers(Record record) => record.Cells.Take(_numeric.Length).Where((cell, column) => _numeric[column] && NumberCells.IsNumber(cell)).Count();

    private bool CouldBeHeader(Record record, int needed) =>
        !record.IsBlank && CellSplitter.Used(record.Cells) >= needed && Numbers(record) == 0 && (!record.IsMarked || (record.Cells[0].Trim() == "#" && record.Text.TrimStart() is [_, not ' ', ..]));

    /// <summary>As NumPy's savetxt writes one: a comment just above the data, with a word for each column.</summary>
    private string[]? CommentedHeader(List<Record> sample, int width, char delimiter) =>
        FirstData > 0 && sample[FirstData - 1].Text.TrimStart() is ['#', .. var text] && !text.AsSpan().ContainsAny('=', ':')
            && CellSplitter.Split(text, delimiter) is { } names && CellSplitter.Used(names) == width && !names.Any(NumberCells.IsNumber) ? names : null;
}
