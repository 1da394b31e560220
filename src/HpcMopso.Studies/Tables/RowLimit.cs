using System.Text.RegularExpressions;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Tables;

/// <summary>A limit on one column, such as cost &lt;= 10 or metal == steel.</summary>
/// <param name="Column">The column.</param>
/// <param name="Relation">Such as &lt;=.</param>
/// <param name="Bound">The number to compare with, or NaN if there is only a text.</param>
/// <param name="Text">The text to compare with, if the column holds text.</param>
internal sealed partial record RowLimit(int Column, string Relation, double Bound, string? Text = null)
{
    private const int MostSeen = 20;

    // The column's first few texts, and whether any was the one asked for.
    private readonly HashSet<string> _seen = [];
    private bool _wasMet;
    private string? _lookAlike;
    private long _blanks;

    /// <summary>
    /// A misspelt text matches nothing, or under != everything, so its user is told. So too of blanks.
    /// </summary>
    public string? Doubt()
    {
        if (_blanks > 0)
        {
            return $"{_blanks} rows have no value there, and so do not meet the limit";
        }

        if (Text == null || _seen.Count == 0)
        {
            return null;
        }

        if (!_wasMet)
        {
            return $"no row has {Quote.Of(Text)}; {Quote.Suggest(Text, _seen)}";
        }

        return _lookAlike == null
            ? null
            : $"{Quote.Of(_lookAlike)} is not taken for {Quote.Of(Text)}, as it is spelt otherwise";
    }

    public static RowLimit Parse(string text, Func<string, int> columnOf, Func<int, bool> isNumeric)
    {
        Match parts = Form().Match(text);
        if (!parts.Success)
        {
            throw new ArgumentException(
                $"--where takes a column, a relation and a value, such as 'cost <= 10' or 'metal == steel', "
                    + $"but got {Quote.Of(text)}"
            );
        }

        int column = columnOf(parts.Groups[1].Value.Trim());
        string relation = parts.Groups[2].Value;
        string value = parts.Groups[3].Value.Trim();
        double bound = Numbers.TryParse(value, out double number) ? number : double.NaN;
        if (relation is "==" or "=" or "!=" && (!isNumeric(column) || double.IsNaN(bound)))
        {
            bool isQuoted = value is ['"', .., '"'] or ['\'', .., '\''];
            return new RowLimit(column, relation, bound, isQuoted ? value[1..^1] : value);
        }

        return double.IsNaN(bound)
            ? throw new ArgumentException(
                $"in {Quote.Of(text)}, the relation {relation} needs a number with a decimal point; text takes == or !="
            )
            : new RowLimit(column, relation, bound);
    }

    public bool Admits(double value) =>
        Relation switch
        {
            "<=" => value <= Bound,
            ">=" => value >= Bound,
            "<" => value < Bound,
            ">" => value > Bound,
            "!=" => value != Bound,
            _ => value == Bound,
        };

    /// <summary>An inactive variable is within no range, and unlike any number.</summary>
    public bool AdmitsBlank()
    {
        _blanks += Admits(double.NaN) ? 0 : 1;
        return Admits(double.NaN);
    }

    public bool Admits(string cell)
    {
        string label = Csv.FromText(cell).Trim();
        if (_seen.Count < MostSeen && label != "")
        {
            _seen.Add(label);
        }

        bool isEqual = label == Text || (Numbers.TryParse(label, out double number) && number == Bound);
        _wasMet |= isEqual;
        if (!isEqual && label.AsSpan().TrimEnd('.').Equals(Text, StringComparison.OrdinalIgnoreCase))
        {
            _lookAlike = label;
        }

        return isEqual != (Relation == "!=");
    }

    [GeneratedRegex(@"^(.+?)(<=|>=|==|!=|<|>|=)(?![<>=])(.*)$")]
    private static partial Regex Form();
}
