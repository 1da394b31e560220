using System.Buffers;
using System.Text.RegularExpressions;
using HpcMopso.Engine.Earlier;

namespace HpcMopso.Studies.Text;

/// <summary>Writes RFC 4180 rows.</summary>
internal static partial class Csv
{
    private static readonly SearchValues<char> s_needQuotes = SearchValues.Create(",\"\r\n;\t");

    public static bool LooksLikeFormula(string cell) => StartsAsFormula(cell) && !PlainNumber().IsMatch(cell);

    /// <summary>
    /// A leading apostrophe keeps a spreadsheet from running the cell as a formula. A cell that looks as if it had got
    /// one gets another, so that it reads back. Python and the report follow the same rule.
    /// </summary>
    public static string AsText(string cell) =>
        StartsAsFormula(cell.AsSpan().TrimStart('\'')) && !PlainNumber().IsMatch(cell) ? $"'{cell}" : cell;

    public static string FromText(string cell) =>
        cell.StartsWith('\'') && StartsAsFormula(cell.AsSpan().TrimStart('\'')) ? cell[1..] : cell;

    public static string Of(Value? cell) =>
        cell == null ? ""
        : cell.IsText ? AsText(cell.Text!)
        : Numbers.Format(cell.Number);

    public static string Line(IEnumerable<string> cells) => string.Join(',', cells.Select(Quoted));

    public static string Quoted(string cell) =>
        cell.AsSpan().ContainsAny(s_needQuotes) ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : cell;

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

    private static bool StartsAsFormula(ReadOnlySpan<char> cell) =>
        cell.TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..];

    [GeneratedRegex(@"^ *[-+](([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?|inf) *\z")]
    private static partial Regex PlainNumber();
}
