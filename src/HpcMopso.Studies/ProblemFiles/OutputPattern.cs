using System.Text.RegularExpressions;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.ProblemFiles;

/// <summary>A regular expression whose first group is a value, and the ways in which it can misread a number.</summary>
internal sealed partial class OutputPattern
{
    private const int Longest = 10_000;
    private const RegexOptions Options = RegexOptions.Multiline | RegexOptions.CultureInvariant;
    private const string NoNumber = @"(?:nan|inf(?:inity)?)\b";
    private const string AnyNumber = @"\*{3,}|\.?[0-9][0-9.]*(?:[ed][-+]?[0-9]+)?";

    /// <summary>This many characters beside a group show whether its number goes on.</summary>
    private const int Beside = 12;
    private readonly PatternParts? _parts;

    private OutputPattern(string pattern)
    {
        Regex = Compile(pattern);
        _parts = Regex.GetGroupNumbers().Length == 2 ? PatternParts.Of($"{Regex}") : null;
    }

    /// <summary>The longest search of one stretch of a file.</summary>
    public static TimeSpan Patience { get; } = TimeSpan.FromSeconds(5);

    public Regex Regex { get; }

    /// <summary>
    /// The same with nan or inf in place of its group; and after a label, any number or Fortran's stars. Null if the
    /// group would take those itself.
    /// </summary>
    public Regex? Loose => field ??= Loosened();

    public static OutputPattern Read(TomlEntry entry, string output)
    {
        OutputPattern pattern = entry.Checked(() => new OutputPattern(entry.Text), $"in the pattern of '{output}', ");
        return pattern.Regex.GetGroupNumbers().Length >= 2
            ? pattern
            : throw entry.Error($"the pattern of '{output}' needs brackets round the value, as in 'sag = (\\S+)'");
    }

    /// <summary>The whole number of which a group holds only a part, or null if none is cut short.</summary>
    public string? NumberAround(Match match, Group group, string text)
    {
        if (group.ValueSpan is not [var first, ..] || !Numbers.TryParse(group.ValueSpan, out _))
        {
            return null;
        }

        int end = group.Index + group.Length;
        string before = text[Math.Max(0, group.Index - Beside)..group.Index];
        string after = text[end..Math.Min(text.Length, end + Beside)];
        bool isRestSpeltOut = end < match.Index + match.Length && !StartsWithWildcard().IsMatch(_parts?.After ?? "");

        // Fields of a fixed width may touch each other.
        bool hasWidth = $"{Regex}".Contains("})", StringComparison.Ordinal);
        Regex rest = hasWidth ? Exponent() : RestOfNumber();
        string lostEnd = isRestSpeltOut || char.IsWhiteSpace(group.ValueSpan[^1]) ? "" : rest.Match(after).Value;
        bool mayLoseStart = !hasWidth && (char.IsAsciiDigit(first) || first == '.') && SkipsAnything();
        string lostStart = mayLoseStart ? StartOfNumber().Match(before).Value : "";
        string whole = lostStart + group.Value.Trim() + lostEnd;
        return lostStart + lostEnd != "" && Numbers.TryParse(whole, out _) ? whole : null;
    }

    /// <summary>Matching takes linear time, unless the pattern needs look-arounds or back-references.</summary>
    private static Regex Compile(string pattern)
    {
        if (pattern.Length > Longest)
        {
            throw new ArgumentException($"there may be at most {Longest} characters");
        }

        // Named groups would be numbered after all the others, and Python's spelling of them is unknown here.
        string plain = NamedGroup().Replace(pattern, "(");
        try
        {
            return new Regex(plain, Options | RegexOptions.NonBacktracking, Patience);
        }
        catch (NotSupportedException)
        {
            return new Regex(plain, Options, Patience);
        }
        catch (RegexParseException error)
        {
            string fault = Names.Of(error.Error).Replace('-', ' ');
            throw new ArgumentException($"at character {error.Offset} of {Quote.Of(plain)}: {fault}", error);
        }
    }

    private bool SkipsAnything() => _parts != null && EndsWithWildcard().IsMatch(_parts.Before);

    private Regex? Loosened()
    {
        if (_parts == null || _parts.Group is @"\S+" or ".+" or ".*" || _parts.Group.Contains('|'))
        {
            return null;
        }

        bool hasLabel = Escape().Replace(_parts.Before, "").Any(char.IsLetter);
        string values = hasLabel ? $"{NoNumber}|{AnyNumber}" : NoNumber;
        return Compile($"{_parts.Before}((?i:[-+]?(?:{values}))){_parts.After}");
    }

    [GeneratedRegex(@"^[eEdD][-+]?[0-9]+")]
    private static partial Regex Exponent();

    [GeneratedRegex(@"^[0-9]*(?:\.[0-9]+)?(?:\.?[eEdD][-+]?[0-9]+)?")]
    private static partial Regex RestOfNumber();

    [GeneratedRegex(@"(?:(?<![-\w])-)?(?:(?<![\w.])[0-9]+\.?[0-9]*(?:[eEdD][-+]?[0-9]*)?)?\z")]
    private static partial Regex StartOfNumber();

    [GeneratedRegex(@"^(?:\.|\\[Sw]|\[\^)")]
    private static partial Regex StartsWithWildcard();

    [GeneratedRegex(@"(?:^|(?:(?<!\\)\.|\\[DWS]|\[\^[^\]]*\])[*+]\??)\z")]
    private static partial Regex EndsWithWildcard();

    [GeneratedRegex(@"\\.|\[[^\]]*\]|\(\?\w+")]
    private static partial Regex Escape();

    [GeneratedRegex(@"(?<!\\)\(\?P?<\w+>")]
    private static partial Regex NamedGroup();
}
