using HpcMopso.Studies.Formulas;
using HpcMopso.Studies.Tables;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.ProblemFiles;

/// <summary>A column of numbers in a table: by its name, or by its position from 1.</summary>
internal sealed record TableColumn(string? Name, int Position)
{
    public static TableColumn Read(TomlEntry entry) =>
        entry.IsText ? new TableColumn(entry.Text.Trim(), Position: 0)
        : entry.Count > 0 ? new TableColumn(Name: null, entry.Count)
        : throw entry.Error("'column' must be a name in quotes, or a position from 1");

    /// <summary>
    /// Words above the first number are its unit, and blanks below the last are beside a longer column. Anything else
    /// that is no number is an <see cref="InvalidDataException"/>, since leaving it out would shift the rest.
    /// </summary>
    public double[] Points(string path, IListener listener)
    {
        using var reader = new TableReader(new TableRequest(path, listener) { IsSheet = true, HasNoObjectives = true });
        int column = PlaceAmong(reader.Layout.Header, reader.Layout.Width, reader.Name);
        var points = new List<double>();
        InvalidDataException? gap = null;
        InvalidDataException Fault(string what) => new($"{reader.Name}, line {reader.Line}: {this} {what}");
        while (reader.Read([]) is { } cells)
        {
            string cell = cells[column].Trim();
            if (points.Count == 0 && IsOfWords(cells))
            {
                continue;
            }

            if (cell == "")
            {
                gap ??= Fault("is blank, but has numbers further down");
                continue;
            }

            string? fault = reader.ReadNumber(cell, out double number);
            if (gap != null || fault != null || SummaryRows.IsLabel(cells[0]))
            {
                throw gap ?? Fault($"holds {Quote.Of(cell)}, which {fault ?? "sums up other rows; delete that row"}");
            }

            points.Add(points.Count < Curves.MostPoints ? number : throw Fault($"is longer than {Curves.MostPoints}"));
        }

        return points.Count > 0 ? [.. points] : throw new InvalidDataException($"{reader.Name}: {this} has no number");
    }

    public override string ToString() => Name == null ? $"column {Position}" : $"the column {Quote.Of(Name)}";

    private static bool IsOfWords(string[] cells) =>
        !cells.Any(cell => NumberCells.IsNumber(cell) || cell.StartsWith("***", StringComparison.Ordinal));

    private int PlaceAmong(string[]? header, int width, string table)
    {
        if (Name == null)
        {
            return Position <= width
                ? Position - 1
                : throw new InvalidDataException($"{table} has only {width} columns");
        }

        int[] Places(StringComparison comparison) =>
            [.. (header ?? []).Index().Where(own => own.Item.Equals(Name, comparison)).Select(own => own.Index)];
        int[] places = Places(StringComparison.Ordinal) is [_, ..] exact
            ? exact
            : Places(StringComparison.OrdinalIgnoreCase);
        string advice =
            header == null ? "it has no header, so give a position, such as column = 2"
            : places is [] ? Quote.Suggest(Name, header)
            : "it has several, so give a position, such as column = 2";
        return places is [int only]
            ? only
            : throw new InvalidDataException($"{table} has no one column {Quote.Of(Name)}; {advice}");
    }
}
