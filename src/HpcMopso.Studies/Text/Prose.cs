namespace HpcMopso.Studies.Text;

/// <summary>Numbers and limits as a sentence has them.</summary>
internal static class Prose
{
    private const int UsualDigits = 5;
    private const int AllDigits = 17;

    /// <summary>With the digits that tell it from another, and with all of those before the point.</summary>
    public static string Number(double value, double other = double.NaN)
    {
        int digits = UsualDigits;
        while (digits < AllDigits && value != other && Rounded(value, digits) == Rounded(other, digits))
        {
            digits++;
        }

        return Numbers.Format(Rounded(value, digits));
    }

    public static string Range(double least, double most) =>
        least == most ? Number(least) : $"{Number(least, most)} to {Number(most, least)}";

    public static string Limits(double lower, double upper) =>
        lower == upper ? $"= {Numbers.Format(lower)}"
        : !double.IsFinite(lower) ? $"≤ {Numbers.Format(upper)}"
        : !double.IsFinite(upper) ? $"≥ {Numbers.Format(lower)}"
        : $"{Numbers.Format(lower)} to {Numbers.Format(upper)}";

    /// <summary>Only none is 0%, and only all is 100%.</summary>
    public static string Percent(double share) =>
        share is > 0 and < 0.005 ? "under 1%"
        : share is >= 0.995 and < 1 ? "over 99%"
        : $"{100 * share:0}%";

    public static string Count(long count, string thing) => $"{count} {thing}{(count == 1 ? "" : "s")}";

    private static double Rounded(double value, int digits)
    {
        if (!double.IsFinite(value))
        {
            return value;
        }

        int whole = Math.Abs(value) is >= 1 and < 1e15 ? 1 + (int)Math.Log10(Math.Abs(value)) : 0;
        return Numbers.Rounded(value, $"G{Math.Max(digits, whole)}");
    }
}
