using System.Globalization;
using System.Text.RegularExpressions;

namespace HpcMopso.Studies.Text;

/// <summary>Spans of time as people write and read them.</summary>
internal static partial class Durations
{
    public const string Examples = "such as 90, 45m, 1h30m, 2d or 8:00:00";
    private static readonly (string Group, double Seconds)[] s_units =
    [
        ("d", 86_400),
        ("h", 3600),
        ("m", 60),
        ("s", 1),
    ];

    /// <summary>Null if it is none. A plain number is seconds.</summary>
    public static double? Parse(string text)
    {
        if (Numbers.TryParse(text, out double seconds))
        {
            return seconds;
        }

        Match parts = text.Contains(':') ? Clock().Match(text) : WithUnits().Match(text);
        double Count(string group) =>
            parts.Groups[group].Success ? double.Parse(parts.Groups[group].Value, CultureInfo.InvariantCulture) : 0;
        return parts.Length > 0 ? s_units.Sum(unit => Count(unit.Group) * unit.Seconds) : null;
    }

    public static string Format(double seconds) =>
        seconds switch
        {
            < 100 => $"{seconds:0} s",
            < 6000 => $"{seconds / 60:0} min",
            _ => $"{seconds / 3600:0.0} h",
        };

    [GeneratedRegex(@"^(?:(?<d>[0-9]+)-)?(?<h>[0-9]+):(?<m>[0-5][0-9]):(?<s>[0-5][0-9])$")]
    private static partial Regex Clock();

    [GeneratedRegex(
        @"^(?:(?<d>[0-9]+(?:\.[0-9]+)?) ?d ?)?(?:(?<h>[0-9]+(?:\.[0-9]+)?) ?h ?)?"
            + @"(?:(?<m>[0-9]+(?:\.[0-9]+)?) ?m(?:in)? ?)?(?:(?<s>[0-9]+(?:\.[0-9]+)?) ?s)?$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex WithUnits();
}
