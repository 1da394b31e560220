using System.Buffers;

namespace HpcMopso.Cli.Text;

/// <summary>Writes RFC 4180 rows.</summary>
internal static class Csv
{
    private static readonly SearchValues<char> s_needQuotes = SearchValues.Create(",\"\r\n;\t");

    public static bool LooksLikeFormula(string cell) =>
        cell.AsSpan().TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..]
        && !Numbers.TryParse(cell, out _);

    /// <summary>A leading apostrophe keeps a spreadsheet from running the cell as a formula.</summary>
    public static string AsText(string cell) => LooksLikeFormula(cell) ? $"'{cell}" : cell;

    public static string FromText(string cell) =>
        cell.StartsWith('\'') && LooksLikeFormula(cell[1..]) ? cell[1..] : cell;

    public static string Line(IEnumerable<string> cells) =>
        string.Join(
            ',',
            cells.Select(cell =>
                cell.AsSpan().ContainsAny(s_needQuotes)
                    ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
                    : cell
            )
        );

    public static IEnumerable<string> Point(Problem problem, double[] x) =>
        problem.Variables.Select(
            (variable, k) =>
                variable.Kind == VariableKind.Choice
                    ? AsText(Numbers.Format(variable, x[k]))
                    : Numbers.Format(variable, x[k])
        );

    /// <summary>A cell for each name; empty where there is no such extra.</summary>
    public static IEnumerable<string> Extras(IEnumerable<string> names, IReadOnlyList<Extra> extras) =>
        names.Select(name =>
            extras.FirstOrDefault(extra => extra.Name == name) switch
            {
                null => "",
                { Text: { } text } => AsText(text),
                var extra => Numbers.Format(extra.Number),
            }
        );
}
