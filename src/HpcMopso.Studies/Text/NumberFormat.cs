using System.Globalization;
using System.Text.RegularExpressions;

namespace HpcMopso.Studies.Text;

/// <summary>A field of an input deck, described as in Python: 10.4f, &lt;8d, +.6E. D is Fortran's exponent.</summary>
internal sealed partial class NumberFormat
{
    private const int UsualPrecision = 6;
    private const int AllDigits = 17;
    private readonly string _alignment;
    private readonly string _sign;
    private readonly bool _padsWithZeros;
    private readonly int? _precision;

    public NumberFormat(string text)
    {
        Match parts = Form().Match(text);
        if (!parts.Success)
        {
            throw new ArgumentException($"{Quote.Of(text)} is no format; write one such as 10.4f, 12.5e, 8d or 8");
        }

        int? Whole(string name) =>
            parts.Groups[name].Success ? int.Parse(parts.Groups[name].Value, CultureInfo.InvariantCulture) : null;
        _alignment = parts.Groups["align"].Value;
        _sign = parts.Groups["sign"].Value;
        _padsWithZeros = parts.Groups["zeros"].Success;
        _precision = Whole("precision");
        Width = Whole("width");
        Type = parts.Groups["type"].Value.FirstOrDefault();
    }

    public int? Width { get; }

    /// <summary>Its letter, or '\0'.</summary>
    public char Type { get; }

    /// <summary>Whether it says how to spell a number, and not just how much room there is.</summary>
    public bool IsNumeric => Type is not ('\0' or 's') || _precision != null;

    /// <summary>Scientific notation as in C, with at least two digits of exponent.</summary>
    public static string Scientific(double value, int precision)
    {
        string text = value.ToString($"e{precision}", CultureInfo.InvariantCulture);
        return text[^3] == '0' ? text.Remove(text.Length - 3, 1) : text;
    }

    /// <summary>A finite number. It may come out wider than the field.</summary>
    /// <param name="value">The number.</param>
    /// <param name="isReal">Whether others in its place may have fractions, so that it needs a decimal point.</param>
    public string Apply(double value, bool isReal = false)
    {
        string digits = Spell(Math.Abs(value), room: Width - (value < 0 ? 1 : _sign.Length));
        digits = isReal && !IsNumeric ? Numbers.WithPoint(digits) : digits;
        string sign = value < 0 ? "-" : _sign;
        string filled = _padsWithZeros ? digits.PadLeft(Math.Max(0, (Width ?? 0) - sign.Length), '0') : digits;
        return Pad(sign + filled, left: _alignment == "<");
    }

    public string Apply(string label, bool isNumber) =>
        Pad(label, left: _alignment == "" ? !isNumber : _alignment == "<");

    private static string General(double value, int digits)
    {
        string[] parts = Scientific(value, digits - 1).Split('e');
        int exponent = int.Parse(parts[1], CultureInfo.InvariantCulture);
        static string Trimmed(string number) => number.Contains('.') ? number.TrimEnd('0').TrimEnd('.') : number;
        return exponent >= -4 && exponent < digits
            ? Trimmed(Fixed(value, digits - 1 - exponent))
            : $"{Trimmed(parts[0])}e{parts[1]}";
    }

    private static string Fixed(double value, int decimals) =>
        value.ToString($"F{decimals}", CultureInfo.InvariantCulture);

    /// <summary>As many digits as fit. There is always a point, without which Fortran would assume decimals.</summary>
    private static string Fitted(double value, int room)
    {
        static string WithPoint(string number) =>
            number.Contains('.') ? number : number.Insert((number + "e").IndexOf('e'), ".");
        return Enumerable
            .Range(1, AllDigits)
            .Reverse()
            .Select(digits => General(value, digits))
            .Prepend(Numbers.Format(value))
            .Select(WithPoint)
            .FirstOrDefault(text => text.Length <= room, WithPoint(General(value, 1)));
    }

    [GeneratedRegex(
        @"^(?<align>[<>])?(?:(?<sign>[+ ])|-)?(?<zeros>0)?(?<width>[1-9][0-9]{0,2})?"
            + @"(?:\.(?<precision>[0-9]{1,2}))?(?<type>[fFeEDgGds])?$"
    )]
    private static partial Regex Form();

    private string Spell(double size, int? room)
    {
        int precision = _precision ?? UsualPrecision;
        return Type switch
        {
            'f' or 'F' => Fixed(size, precision),
            'd' => Fixed(size, 0),
            'e' or 'E' or 'D' => Scientific(size, precision).Replace('e', Type),
            'G' => General(size, Math.Max(1, precision)).Replace('e', 'E'),
            _ when IsNumeric => General(size, Math.Max(1, precision)),
            _ => room == null ? Numbers.Format(size) : Fitted(size, room.Value),
        };
    }

    private string Pad(string text, bool left) => left ? text.PadRight(Width ?? 0) : text.PadLeft(Width ?? 0);
}
