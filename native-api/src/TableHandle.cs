using System.Runtime.InteropServices;
using HpcMopso.Engine.Earlier;
using HpcMopso.Studies.Tables;
using HpcMopso.Studies.Text;

namespace HpcMopso.Native;

/// <summary>hpcmopso_table: rows under names, read from a file or a run, or given column by column.</summary>
internal sealed unsafe class TableHandle(NamedTable table, string[] notices) : IDisposable
{
    private const int MostRows = 100_000_000;

    public NamedTable Table { get; private set; } = table;

    /// <summary>What was said while it was read.</summary>
    public string[] Notices => notices;

    private OwnedTexts Texts { get; } = new();

    public void Dispose() => Texts.Dispose();

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_table_load")]
    public static Status Load(byte* path, nint* table) => Call.Create(table, () =>
        {
            var said = new KeptMessages();
            NamedTable cells = Studies.Table.Read(new TableRequest(Args.Text(path, "path"), said) { IsSheet = true });
            return new TableHandle(cells, said.All);
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_table_create")]
    public static Status Create(byte* name, nuint rows, int origin, nint* table) => Call.Create(table, () =>
        {
            if ((Origin)origin is not (Origin.Given or Origin.Earlier))
            {
                throw new ArgumentException($"the origin of a table must be given or earlier, but is {origin}");
            }

            IEnumerable<NamedRow> blank = Enumerable
                .Range(0, Args.Size(rows, "rows", MostRows))
                .Select(row => new NamedRow($"row {row}", []));
            return new TableHandle(
                new NamedTable(Args.Text(name, "name"), [], [.. blank]) { Origin = (Origin)origin },
                []
            );
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_table_destroy")]
    public static Status Destroy(nint table) => Call.Destroy<TableHandle>(table);

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_table_add_columns")]
    public static Status AddColumns(nint table, nuint count, nint* names, double* numbers, nint* texts, nuint length) =>
        Call.Write<TableHandle>(table, h =>
        {
            int width = Args.Size(count, "count", CellSplitter.MostColumns);
            Problems.Check.Length("numbers", Args.Span(numbers, length, "numbers").Length, h.Table.Rows.Count, width);
            string[] added = Array.ConvertAll(Args.Span(names, count, "names").ToArray(), name =>
                Args.Text((byte*)name, "a name")
            );
            Value? Cell(int index) =>
                texts != null && texts[index] != 0 ? Value.OfText(Args.Text((byte*)texts[index], "a text"))
                : double.IsNaN(numbers[index]) ? null
                : new Value(numbers[index]);
            NamedRow Widened(NamedRow row, int index) =>
                row with
                {
                    Cells = [.. row.Cells, .. Enumerable.Range(index * width, width).Select(Cell)],
                };
            h.Table = h.Table with
            {
                Columns = [.. h.Table.Columns, .. added],
                Rows = [.. h.Table.Rows.Select(Widened)],
            };
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_table_set_outcome")]
    public static Status SetOutcome(nint table, nuint row, double seconds, byte* cause) =>
        Call.Write<TableHandle>(table, h =>
        {
            int index = Args.Index(row, h.Table.Rows.Count, "row");
            string? failure = cause == null ? null : Args.Text(cause, "cause");
            h.Table.Rows[index] = h.Table.Rows[index] with { Seconds = seconds, Failure = failure };
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_table_add_spelling")]
    public static Status AddSpelling(nint table, byte* variable, byte* text, byte* label) =>
        Call.Write<TableHandle>(table, h =>
            h.Table.Spellings[(Args.Text(variable, "variable"), Args.Text(text, "text"))] = Args.Text(label, "label")
        );

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_table_size")]
    public static Status Size(nint table, nuint* rows, nuint* columns) => Call.Read<TableHandle>(table, h =>
        {
            Args.Put(rows, (nuint)h.Table.Rows.Count);
            Args.Put(columns, (nuint)h.Table.Columns.Length);
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_table_column")]
    public static Status Column(nint table, nuint index, nint* name, double* numbers, nint* texts, nuint rows) =>
        Call.Read<TableHandle>(table, h =>
        {
            int column = Args.Index(index, h.Table.Columns.Length, "index");
            Value?[] cells = [.. h.Table.Rows.Select(row => row.Cells[column])];
            Args.CopyOut([.. cells.Select(cell => cell?.Number ?? double.NaN)], numbers, rows, "numbers");
            Args.CopyOut(
                [.. cells.Select(cell => h.Texts.Of(cell is { IsText: true } ? cell.Text : null))],
                texts,
                rows,
                "texts"
            );
            Args.Put(name, h.Texts.Of(h.Table.Columns[column]));
        });

    [UnmanagedCallersOnly(EntryPoint = "hpcmopso_table_notices")]
    public static Status GetNotices(nint table, nint* text) =>
        Call.Read<TableHandle>(table, h => Args.Put(text, h.Texts.Of(string.Join('\n', h.Notices))));
}
