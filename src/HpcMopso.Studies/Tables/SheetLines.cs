using System.Globalization;
using System.IO.Compression;
using ExcelDataReader;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Tables;

/// <summary>
/// A sheet of an .xlsx workbook as lines of CSV, one for each row, so that the rules for text apply to it.
/// </summary>
internal sealed class SheetLines : ILines
{
    private const long MostUnpacked = 1L << 29;
    private const long MostCells = 200_000_000;
    private readonly IExcelDataReader _book;

    public SheetLines(PeekedFile file, string? sheet, IListener listener)
    {
        Name = file.Name;
        _book = Reading(() => OpenBook(file));
        Name = Reading(() => Choose(sheet, listener));
        if (Reading(() => (long)_book.RowCount * _book.FieldCount) > MostCells)
        {
            throw new InvalidDataException(
                $"{Name}: its rows times its columns pass the limit of {MostCells}; copy the table to a new sheet"
            );
        }
    }

    public string Name { get; }

    public long Line { get; private set; }

    public string PreviousEnding => "\n";

    public static bool IsWorkbook(PeekedFile file) => file.Head is [(byte)'P', (byte)'K', 3, 4];

    /// <summary>The signature of the old .xls format, and of a workbook with a password.</summary>
    public static bool IsCompoundFile(PeekedFile file) => file.Head is [0xD0, 0xCF, 0x11, 0xE0];

    public string? ReadLine() => Reading(() => _book.Read() ? NextLine() : null);

    public void Dispose() => _book.Dispose();

    private static Stream Whole(PeekedFile file)
    {
        if (file.Stream.CanSeek)
        {
            file.Stream.Position = 0;
            return file.Stream;
        }

        var copy = new MemoryStream();
        copy.Write(file.Head);
        byte[] chunk = new byte[1 << 16];
        for (
            int count = file.Stream.Read(chunk);
            count > 0 && copy.Length <= MostUnpacked;
            count = file.Stream.Read(chunk)
        )
        {
            copy.Write(chunk, 0, count);
        }

        return copy;
    }

    /// <summary>
    /// The runtime unpacks no more of an entry than it declares, so the declared sizes are a true limit.
    /// </summary>
    private IExcelDataReader OpenBook(PeekedFile file)
    {
        Stream stream = Whole(file);
        using (var zip = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true))
        {
            if (zip.Entries.Sum(entry => Math.Abs((double)entry.Length)) > MostUnpacked)
            {
                throw new RefusalException(
                    $"{Name}: it unpacks to more than the limit of {MostUnpacked >> 20} MiB; save the sheet as CSV"
                );
            }
        }

        stream.Position = 0;
        return ExcelReaderFactory.CreateOpenXmlReader(stream);
    }

    /// <summary>Moves to the sheet, and returns what messages call it.</summary>
    private string Choose(string? wanted, IListener listener)
    {
        var sheets = new List<(string Name, bool HasData, bool HasNumbers)>();
        do
        {
            bool hasData = wanted == null && _book.VisibleState == "visible" && _book.FieldCount > 0;
            sheets.Add((_book.Name, hasData, hasData && BeginsWithNumbers()));
        } while (_book.NextResult());

        // A sheet of notes often comes before the table.
        string[] names = [.. sheets.Select(sheet => sheet.Name)];
        int usual = sheets.Index().MaxBy(sheet => (sheet.Item.HasNumbers, sheet.Item.HasData)).Index;
        int index = wanted == null ? usual : Find(wanted, names);
        if (sheets.Count(sheet => sheet.HasData) > 1)
        {
            listener.Say(
                $"{Name}: reading the sheet {Quote.Of(names[index])}; --sheet chooses among {Quote.List(names)}"
            );
        }

        _book.Reset();
        for (int skipped = 0; skipped < index; skipped++)
        {
            _book.NextResult();
        }

        return $"{Name}, sheet {Quote.Of(names[index])}";
    }

    private bool BeginsWithNumbers()
    {
        const int RowsToLookAt = 200;
        for (int row = 0; row < RowsToLookAt && _book.Read(); row++)
        {
            if (Enumerable.Range(0, _book.FieldCount).Any(column => _book.GetValue(column) is double))
            {
                return true;
            }
        }

        return false;
    }

    private int Find(string wanted, string[] names)
    {
        int index = Array.FindIndex(names, name =>
            name.Trim().Equals(wanted.Trim(), StringComparison.OrdinalIgnoreCase)
        );
        index = index < 0 && int.TryParse(wanted, out int position) ? position - 1 : index;
        return index >= 0 && index < names.Length
            ? index
            : throw new RefusalException(
                $"{Name}: there is no sheet {Quote.Of(wanted)}; {Quote.Suggest(wanted, names)}"
            );
    }

    private string NextLine()
    {
        Line++;
        return Csv.Line(Enumerable.Range(0, _book.FieldCount).Select(Cell));
    }

    /// <summary>A number has all its digits, however the sheet shows it.</summary>
    private string Cell(int column) =>
        _book.GetValue(column) switch
        {
            null => "",
            double number => Numbers.Format(number),
            DateTime time => time.ToString("s", CultureInfo.InvariantCulture),
            var other => Convert.ToString(other, CultureInfo.InvariantCulture) ?? "",
        };

    /// <summary>The library reports damage through exceptions of many kinds.</summary>
    private T Reading<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not (RefusalException or OutOfMemoryException))
        {
            throw new InvalidDataException(
                $"{Name}: this is not a text file, nor an .xlsx workbook that can be read; "
                    + "save it again as one of those",
                error
            );
        }
    }

    private sealed class RefusalException(string message) : ArgumentException(message);
}
