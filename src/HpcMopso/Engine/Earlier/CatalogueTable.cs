using System.Globalization;
using HpcMopso.Problems;

namespace HpcMopso.Engine.Earlier;

/// <summary>Makes a table into a catalogue.</summary>
internal static class CatalogueTable
{
    /// <param name="table">A column of it holds numbers unless some cell is a text.</param>
    /// <param name="labels">
    /// If null, those of the first column, where they are distinct texts or it is called id; and otherwise 0, 1, ….
    /// </param>
    public static Catalogue Of(NamedTable table, IEnumerable<string>? labels = null)
    {
        if (table.Rows.Count == 0 || table.Malformed > 0)
        {
            string fault = table.Malformed > 0 ? $"{table.Malformed} rows with too few or too many cells" : "no rows";
            throw Check.Error($"{table.Name} has {fault}; a table of candidates has a header, and a row for each");
        }

        CatalogueColumn[] columns = [.. table.Columns.Select((_, place) => ColumnAt(table, place))];
        if (
            labels == null
            && columns is [var first, ..]
            && (first.Texts != null || ColumnMap.Loose(first.Name) == "ID")
        )
        {
            string[] names = TextsAt(table, 0);
            bool areNames = !names.Contains("") && names.Distinct().Count() == names.Length;
            (labels, columns[0]) = areNames ? (names, new CatalogueColumn(first.Name, names)) : (null, first);
        }

        return new Catalogue(labels ?? table.Rows.Select((_, row) => $"{row}"), columns);
    }

    private static CatalogueColumn ColumnAt(NamedTable table, int place)
    {
        string name = string.IsNullOrWhiteSpace(table.Columns[place]) ? $"column{place + 1}" : table.Columns[place];
        return table.Rows.Exists(row => row.Cells[place] is { IsText: true })
            ? new CatalogueColumn(name, TextsAt(table, place))
            : new CatalogueColumn(name, table.Rows.Select(row => row.Cells[place]?.Number ?? double.NaN));
    }

    private static string[] TextsAt(NamedTable table, int place) =>
        [
            .. table.Rows.Select(row =>
                row.Cells[place] is { } cell
                    ? cell.Text?.Trim() ?? cell.Number.ToString(CultureInfo.InvariantCulture)
                    : ""
            ),
        ];
}
