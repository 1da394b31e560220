using System.Buffers;
using System.Text.RegularExpressions;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Tables;

/// <summary>
/// Reads cells with a decimal point or a decimal comma. A cell such as 1,234 or 1.234 could have either, so it is read
/// by the mark that the file's other numbers use, and refused if they leave it in doubt.
/// </summary>
internal sealed partial class NumberCells(char? mark, char delimiter)
{
    private static readonly SearchValues<char> s_usual = SearchValues.Create("0123456789.-+eE");
    private static readonly SearchValues<char> s_separators = SearchValues.Create(", '\u00A0\u202F\u2019");
    private bool _sawPoint;
    private bool _sawComma;

    /// <summary>Whether decimal commas were asked for, or are the only kind seen.</summary>
    public bool UsesComma => mark == ',' || (mark == null && _sawComma && !_sawPoint);

    /// <summary>Whether nothing shows which the decimal mark is.</summary>
    public bool IsUndecided => mark == null && !_sawComma && !_sawPoint;

    public static bool IsNumber(string cell) =>
        cell.Length > 0 && Numbers.TryParse(Plain(WithoutPercentSign(cell.Trim()), LastMark(cell)), out _);

    public static string WithoutPercentSign(string cell) => cell is [_, .., '%'] ? cell[..^1].TrimEnd() : cell;

    /// <summary>Notes which decimal mark a cell proves, if any.</summary>
    public void Observe(string cell)
    {
        char last = LastMark(cell);
        bool isNews = last == '.' ? !_sawPoint && cell.Contains('.') : !_sawComma;
        if (isNews && !InDoubt().IsMatch(cell) && IsNumber(cell))
        {
            _sawPoint = _sawPoint || last == '.';
            _sawComma = _sawComma || last == ',';
        }
    }

    /// <summary>
    /// Null on success, with the cell respelt if other programs would not read it; otherwise what is wrong.
    /// </summary>
    public string? Read(ref string cell, out double value)
    {
        string text = cell.Trim();
        if (WithoutPercentSign(text) is var percent && percent.Length < text.Length)
        {
            return ReadPercentage(percent, ref cell, out value);
        }

        Observe(text);
        char last = LastMark(text);
        bool doubted = last == ',' ? _sawPoint || (!_sawComma && delimiter != ';') : _sawComma;
        if (mark == null && doubted && InDoubt().IsMatch(text))
        {
            value = 0;
            return "could have a decimal mark or a thousands separator; say which the decimal mark is with "
                + "--decimal point or --decimal comma";
        }

        text = Plain(text, mark is { } chosen && InDoubt().IsMatch(text) ? chosen : last);
        if (!Numbers.TryParse(text, out value) || double.IsNaN(value))
        {
            return "is not a number";
        }

        cell = IsUsualSpelling(text) ? text : Numbers.Format(value);
        return null;
    }

    /// <summary>The decimal point is moved, since a division would turn 7.1% into 0.07099999999999999.</summary>
    private string? ReadPercentage(string percent, ref string cell, out double value)
    {
        value = 0;
        string? fault = percent.EndsWith('%') ? "is not a number" : Read(ref percent, out value);
        if (fault == null)
        {
            value = Numbers.TryParse($"{percent}e-2", out double share) ? share : value / 100;
            cell = Numbers.Format(value);
        }

        return fault;
    }

    /// <summary>Fortran's 1.0+100 has only usual characters, but a sign with no e before it.</summary>
    private static bool IsUsualSpelling(string number)
    {
        int beforeSign = number.AsSpan(1).IndexOfAny('+', '-');
        return !number.AsSpan().ContainsAnyExcept(s_usual) && (beforeSign < 0 || number[beforeSign] is 'e' or 'E');
    }

    private static char LastMark(string text) => text.LastIndexOf(',') > text.LastIndexOf('.') ? ',' : '.';

    /// <summary>Without thousands separators, if they are properly placed, and with a decimal point.</summary>
    private static string Plain(string text, char decimalMark)
    {
        if (!text.AsSpan().ContainsAny(s_separators) && text.AsSpan().Count('.') <= (decimalMark == '.' ? 1 : 0))
        {
            return text;
        }

        Match grouped = Grouped().Match(text);
        bool strip = grouped.Success && (grouped.Groups[1].Value[0] != decimalMark || grouped.Groups[2].Length > 0);
        return (strip ? text.Replace(grouped.Groups[1].Value, "", StringComparison.Ordinal) : text).Replace(',', '.');
    }

    [GeneratedRegex(@"^\s*[-+\u2212]?[1-9]\d{0,2}[.,]\d{3}\s*$")]
    private static partial Regex InDoubt();

    [GeneratedRegex(@"^[-+\u2212]?[1-9]\d{0,2}([.,' \u00A0\u202F\u2019])\d{3}((?:\1\d{3})*)(?:(?!\1)[.,]\d+)?$")]
    private static partial Regex Grouped();
}
