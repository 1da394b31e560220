using System.Text;

namespace HpcMopso.Cli;

/// <summary>A row of a table as it was written, and the line on which it starts.</summary>
internal sealed record Record(long Line, string Text, string[] Cells)
{
    public bool IsBlank => CellSplitter.Used(Cells) == 0;

    public bool IsMarked => Marks(Text);

    /// <summary>Whether a line starts as a comment does.</summary>
    public static bool Marks(string text) => text.AsSpan().TrimStart() is ['#', ..] or ['/', '/', ..];
}

/// <summary>Reads records, after finding the delimiter from the first lines.</summary>
internal sealed class RecordReader
{
    private const int SampleLines = 200, SampleCharacters = 1 << 20;
    private readonly LineReader _lines;
    private readonly Queue<(long Number, string Text, string Before)> _sample = [];

    public RecordReader(LineReader lines, char? delimiter, int skip)
    {
        _lines = lines;
        for (long rows = 0, characters = 0; rows < SampleLines && (characters < SampleCharacters || rows < 2) && _sample.Count < SampleCharacters && lines.ReadLine() is { } text;)
        {
            if (lines.Line > skip)
            {
                _sample.Enqueue((lines.Line, text, lines.PreviousEnding));
                (rows, characters) = (rows + (text.Length == 0 || Record.Marks(text) ? 0 : 1), characters + text.Length);
            }
        }

        Delimiter = delimiter ?? Detect([.. _sample.Select(line => line.Text).Where(text => !string.IsNullOrWhiteSpace(text) && !Record.Marks(text))]);
    }

    public char Delimiter { get; }

    /// <summary>Whether the lines that the delimiter was found from are used up.</summary>
    public bool PastSample => _sample.Count == 0;

    public Record? Read()
    {
        if (NextLine() is not var (line, text, _))
        {
            return null;
        }

        string[]? cells = CellSplitter.Split(text, Delimiter) ?? (Record.Marks(text) ? [text] : null);
        if (cells == null)
        {
            text = Complete(line, text);
            cells = CellSplitter.Split(text, Delimiter) ?? throw Fault(line, "a quote that opens here is never closed");
        }

        return cells.Length <= CellSplitter.MostColumns ? new Record(line, text, cells) : throw Fault(line, $"there are more columns than the limit of {CellSplitter.MostColumns}");
    }

    public InvalidDataException Fault(long line, string what) => new($"{_lines.Name}, line {line}: {what}");

    /// <summary>The delimiter under which most digits end up in cells that are numbers. Blanks also occur within text, so they count for less.</summary>
    private static char Detect(string[] lines) => "\t;,| ".MaxBy(delimiter =>
    {
        string[][] rows = [.. lines.Select(line => CellSplitter.Split(line, delimiter) ?? [])];
        int split = rows.Count(cells => cells.Length > 1);
        double digits = rows.Where(cells => cells.Length > 1 || delimiter == ',').Sum(cells => cells.Where(NumberCells.IsNumber).Sum(cell => (double)cell.Count(char.IsAsciiDigit)));
        return (delimiter == CellSplitter.Blanks ? 0.75 * digits : digits, split > 0 || delimiter == ',');
    });

    /// <summary>Joins lines until the open quote closes.</summary>
    private string Complete(long line, string start)
    {
        var record = new StringBuilder(start);
        for (bool open = true; open;)
        {
            if (NextLine() is not var (_, text, ending) || record.Length > LineReader.LongestLine)
            {
                throw Fault(line, "a quote that opens here is never closed");
            }

            record.Append(ending).Append(text);
            open = !text.Contains('"') || CellSplitter.Split($"\" {text}", Delimiter) == null;
        }

        return record.ToString();
    }

    private (long, string, string)? NextLine() => _sample.Count > 0 ? _sample.Dequeue() : _lines.ReadLine() is { } text ? (_lines.Line, text, _lines.PreviousEnding) : null;
}
