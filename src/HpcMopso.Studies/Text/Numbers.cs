using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace HpcMopso.Studies.Text;

/// <summary>Numbers as text, the same in every locale.</summary>
internal static partial class Numbers
{
    /// <summary>The bytes that <see cref="Write"/> needs.</summary>
    public const int Room = ShortestDigits.Room;

    /// <summary>The shortest text that reads back as the same double, spelt as C and Python do.</summary>
    public static string Format(double value)
    {
        Span<byte> text = stackalloc byte[Room];
        return Encoding.ASCII.GetString(text[..Write(value, text)]);
    }

    /// <summary>To the digits of a format such as "g6".</summary>
    public static double Rounded(double value, string format) =>
        double.Parse(value.ToString(format, CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>The same as bytes. Returns how many.</summary>
    public static int Write(double value, Span<byte> text)
    {
        if (ShortestDigits.Takes(value))
        {
            return ShortestDigits.Write(value, text);
        }

        if (BitConverter.DoubleToInt64Bits(value) == 0)
        {
            text[0] = (byte)'0';
            return 1;
        }

        if (!double.IsFinite(value))
        {
            return Encoding.ASCII.GetBytes(
                double.IsNaN(value) ? "nan"
                    : value > 0 ? "inf"
                    : "-inf",
                text
            );
        }

        value.TryFormat(text, out int length, "R", CultureInfo.InvariantCulture);
        text[..length].Replace((byte)'E', (byte)'e');
        return length;
    }

    /// <summary>2 becomes 2.0, and 1e-07 becomes 1.0e-07. Fortran's F20.3 would read the first as 0.002.</summary>
    public static string WithPoint(string number)
    {
        int digits = $"{number}e".AsSpan().IndexOfAny('e', 'E');
        bool lacksOne = !number.Contains('.') && digits > 0 && char.IsAsciiDigit(number[digits - 1]);
        return lacksOne ? number.Insert(digits, ".0") : number;
    }

    /// <summary>A variable's value as its user writes it: a label, a whole number, a real, or nothing.</summary>
    public static string Format(Variable variable, double value) =>
        variable.Kind switch
        {
            _ when variable.IsInactiveAt(value) => "",
            VariableKind.Choice => variable.Labels[(int)value],
            _ when variable.IsDiscrete && long.CreateSaturating(value) == value => ((long)value).ToString(
                CultureInfo.InvariantCulture
            ),
            _ => Format(value),
        };

    /// <summary>
    /// With a decimal point. Also takes inf, nan, a typeset minus, and Fortran's 1.0D+02 and 1.0+100.
    /// </summary>
    public static bool TryParse(ReadOnlySpan<char> text, out double value)
    {
        if (double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
        {
            return true;
        }

        string plain = text.Length > 400 ? "" : text.Trim().ToString().Replace('\u2212', '-').ToLowerInvariant();
        plain = plain.TrimStart('+') switch
        {
            "inf" or "∞" => "Infinity",
            "-inf" or "-∞" => "-Infinity",
            "-nan" or "-nan(ind)" => "NaN",
            _ => FortranExponent().Replace(plain, "e"),
        };
        return double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out value);
    }

    /// <summary>
    /// Whether digits are not meant as a number: they have a leading zero, as in 007, or are very many.
    /// </summary>
    public static bool IsCode(string word) =>
        word is ['0', >= '0' and <= '9', ..] || (word.Length > 15 && word.All(char.IsAsciiDigit));

    /// <summary>A number if the word is one, and otherwise text.</summary>
    public static Extra AsExtra(string name, string word) =>
        !IsCode(word) && TryParse(word, out double value) ? new Extra(name, value) : new Extra(name, word);

    public static double[] ParseList(string option, string text)
    {
        double Parse(string item) =>
            TryParse(item, out double value)
                ? value
                : throw new ArgumentException(
                    $"{option} takes numbers separated by commas, but {Quote.Of(item)} is not one"
                );
        return Array.ConvertAll(text.Split(','), Parse);
    }

    [GeneratedRegex(@"(?<=[\d.])[dq](?=[+-]?\d+$)|(?<=\.\d+)(?=[+-]\d{3}$)")]
    private static partial Regex FortranExponent();
}
