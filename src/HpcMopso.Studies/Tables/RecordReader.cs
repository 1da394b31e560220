using System.Text;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Tables;

/// <summary>Reads records, after finding the delimiter from the first lines.</summary>
internal sealed class RecordReader
{
    private const int SampleLines = 200;
    private const int SampleCharacters = 1 << 20;
    private readonly ILines _lines;
    private readonly Queue<(long Number, string Text, string Before)> _sample = [];

    public RecordReader(ILines lines, char? delimiter, int skip)
    {
        _lines = lines;
        ReadSample(skip);
        IEnumerable<string> sampled = _sample.Select(line => line.Text);
        Delimiter = delimiter
            ?? Detect([.. sampled.Where(text => !string.IsNullOrWhiteSpace(text) && !Record.Marks(text))]);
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

        if (cells.Length > CellSplitter.MostColumns)
        {
            throw Fault(line, $"there are more columns than the limit of {CellSplitter.MostColumns}");
        }

        return new Record(line, text, cells);
    }

    public InvalidDataException Fault(long line, string what) => new($"{_lines.Name}, line {line}: {what}");

    /// <summary>
    /// The delimiter under which most digits end up in cells that are numbers. Blanks also occur within text, so they
    /// count for less.
    /// </summary>
    private static char Detect(string[] lines) =>
        "\t;,| ".MaxBy(delimiter =>
        {
            // A file of one column counts as split by commas.
            bool isComma = delimiter == ',';
            string[][] rows =
            [
                .. lines
                    .Select(line => CellSplitter.Split(line, delimiter) ?? [])
                    .Where(cells => cells.Length > 1 || isComma),
            ];
            double digits = rows.SelectMany(cells => cells)
                .Where(NumberCells.IsNumber)
                .Sum(cell => (double)cell.Count(char.IsAsciiDigit));
            double weight = delimiter == CellSplitter.Blanks ? 0.75 : 1;
            return (weight * digits, rows.Length > 0 || isComma);
        });

    private void ReadSample(int skip)
    {
        long rows = 0;
        long characters = 0;
        bool IsEnough() =>
            rows >= SampleLines || (rows >= 2 && characters >= SampleCharacters) || _sample.Count >= SampleCharacters;
        while (!IsEnough() && _lines.ReadLine() is { } text)
        {
            if (_lines.Line > skip)
            {
                _sample.Enqueue((_lines.Line, text, _lines.PreviousEnding));
                rows += text.Length == 0 || Record.Marks(text) ? 0 : 1;
                characters += text.Length;
            }
        }
    }

    /// <summary>Joins lines until the open quote closes.</summary>
    private string Complete(long line, string start)
    {
        var record = new StringBuilder(start);
        for (bool open = true; open; )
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

    private (long, string, string)? NextLine()
    {
        if (_sample.Count > 0)
        {
            return _sample.Dequeue();
        }

        return _lines.ReadLine() is { } text ? (_lines.Line, text, _lines.PreviousEnding) : null;
    }
}
