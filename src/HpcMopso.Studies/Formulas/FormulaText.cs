using System.Text.RegularExpressions;

namespace HpcMopso.Studies.Formulas;

/// <summary>
/// A formula's text, and the place up to which it is read. Each way of taking first passes over blanks.
/// </summary>
internal sealed partial class FormulaText(string text)
{
    private const int Context = 40;
    private int _at;

    /// <summary>Where the next word begins.</summary>
    public int Place
    {
        get => _at = text.Length - text.AsSpan(_at).TrimStart().Length;
        set => _at = value;
    }

    public bool IsAtEnd => Place == text.Length;

    public bool Sees(string symbol) => text.AsSpan(Place).StartsWith(symbol, StringComparison.Ordinal);

    public bool Take(string symbol)
    {
        bool found = Sees(symbol);
        _at += found ? symbol.Length : 0;
        return found;
    }

    public void Require(string symbol)
    {
        if (!Take(symbol))
        {
            throw Unexpected($"'{symbol}'");
        }
    }

    /// <summary>A word that is not the start of a longer one.</summary>
    public bool TakeWord(string word) => Sees(word) && Word().Match(text, _at).Length == word.Length && Take(word);

    public string? TakeNumber() => Take(Number())?.Value;

    public string? TakeLabel() => Take(Label())?.Groups["label"].Value;

    public string? TakeName() => Take(Name())?.Groups["name"].Value;

    /// <summary>What may follow a name at once, and be a part of it: .area, or [0].</summary>
    public string? TakeSuffix()
    {
        Match suffix = Suffix().Match(text, _at);
        _at += suffix.Length;
        return suffix.Success ? suffix.Value.Replace("`", "", StringComparison.Ordinal) : null;
    }

    public ArgumentException Unexpected(string wanted)
    {
        if (IsAtEnd)
        {
            return Fault(_at, $"it ends where {wanted} should follow");
        }

        string hint = text[_at] switch
        {
            '=' => "; compare with ==, and put a limit in min, max or equals",
            '&' or '|' or '!' => "; write and, or and not",
            ',' => "; numbers take a decimal point",
            _ => "",
        };
        return Fault(_at, $"expected {wanted}, but found '{text[_at]}'{hint}");
    }

    public ArgumentException Fault(int place, string what)
    {
        int first = Math.Max(0, place - Context);
        string shown = string.Concat(text[first..Math.Min(text.Length, place + Context)].Select(Visible));
        return new ArgumentException(
            $"at character {place + 1}, {what}\n    {shown}\n    {"^".PadLeft(place - first + 1)}"
        );

        static char Visible(char c) => char.IsWhiteSpace(c) ? ' ' : c;
    }

    /// <summary>Gives a place to whatever some work refuses.</summary>
    public T At<T>(int place, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (ArgumentException error)
        {
            throw Fault(place, error.Message);
        }
    }

    [GeneratedRegex(@"\G([0-9]+\.?[0-9]*|\.[0-9]+)([eEdD][-+]?[0-9]+)?")]
    private static partial Regex Number();

    [GeneratedRegex(@"\G(?:""(?<label>[^""]*)""|'(?<label>[^']*)')")]
    private static partial Regex Label();

    [GeneratedRegex(@"\G(?:(?<name>[\p{L}_]\w*)|`(?<name>[^`]+)`)")]
    private static partial Regex Name();

    [GeneratedRegex(@"\G(?:\.(?:[\p{L}_]\w*|`[^`]+`)|\[[^\[\]]{1,200}\])")]
    private static partial Regex Suffix();

    [GeneratedRegex(@"\G\w+")]
    private static partial Regex Word();

    private Match? Take(Regex token)
    {
        Match match = token.Match(text, Place);
        _at += match.Length;
        return match.Success ? match : null;
    }
}
