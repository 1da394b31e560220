using System.Text.RegularExpressions;

namespace HpcMopso.Studies.Tables;

/// <summary>
/// Recognises rows such as "Total" and "Average", which sum the others up and are no designs. A design may be called
/// Max and numbers may add up by chance, so it mostly takes two signs: a label, numbers that fit, or missing cells.
/// </summary>
internal sealed partial class SummaryRows(int[] objectives)
{
    private const string Totals =
        "(grand |sub-?)?tota(l|ls|le|al|ux)|(gesamt|zwischen)?summe|(ins)?gesamt|итого|合計|合计";
    private const string Statistics =
        "sum|suma|somm[ae]|mean|average|avg|mittelwert|moyenne|media|promedio|среднее|平均|"
        + "median|min|minimum|max|maximum|std|stdev|count";
    private const int LeastSummed = 3;

    /// <summary>A sheet saves numbers as it shows them, so they may be rounded by this share.</summary>
    private const double Rounding = 0.005;
    private const double Exactly = 1e-9;

    private readonly double[] _sums = new double[objectives.Length];
    private readonly double[] _least = [.. objectives.Select(_ => double.PositiveInfinity)];
    private readonly double[] _most = [.. objectives.Select(_ => double.NegativeInfinity)];
    private string[] _previous = [];
    private long _count;

    public static bool IsLabel(string cell) => Statistic().IsMatch(cell.Trim());

    public static bool IsTotal(string cell) => Total().IsMatch(cell.Trim());

    /// <summary>Takes each row in turn. Its values are empty if they could not be read.</summary>
    public bool IsSummary(string[] cells, ReadOnlySpan<double> values)
    {
        string label = Array.Find(cells, cell => !string.IsNullOrWhiteSpace(cell))?.Trim() ?? "";
        bool isLabelled = char.IsLetter(label.FirstOrDefault()) && Statistic().IsMatch(label);
        bool isSum = _count >= 2 && Fits(values, _sums, divisor: 1, Rounding);
        if (_count > 0 && (isLabelled || isSum) && Confirms(cells, values, label, isLabelled, isSum))
        {
            return true;
        }

        for (int d = 0; d < values.Length; d++)
        {
            _sums[d] += values[d];
            _least[d] = Math.Min(_least[d], values[d]);
            _most[d] = Math.Max(_most[d], values[d]);
        }

        _count += values.IsEmpty ? 0 : 1;
        _previous = cells;
        return false;
    }

    private static bool Fits(ReadOnlySpan<double> values, double[] totals, double divisor, double share)
    {
        for (int d = 0; d < values.Length; d++)
        {
            if (!(Math.Abs(values[d] - (totals[d] / divisor)) < share * Math.Abs(values[d])))
            {
                return false;
            }
        }

        return !values.IsEmpty;
    }

    [GeneratedRegex($@"^({Totals})\s*:?$", RegexOptions.IgnoreCase)]
    private static partial Regex Total();

    [GeneratedRegex($@"^({Totals}|{Statistics})\s*:?$", RegexOptions.IgnoreCase)]
    private static partial Regex Statistic();

    private bool Confirms(string[] cells, ReadOnlySpan<double> values, string label, bool isLabelled, bool isSum)
    {
        bool lacksCells = cells
            .Zip(_previous)
            .Any(pair => string.IsNullOrWhiteSpace(pair.First) && !string.IsNullOrWhiteSpace(pair.Second));
        if (!isLabelled)
        {
            return lacksCells || (_count >= LeastSummed && values.Length > 1 && Fits(values, _sums, 1, Exactly));
        }

        // A column of choices may hold "mean" or "max" too, and then the row before has a word of the same kind.
        bool isChoice = _previous.Any(cell => Statistic().IsMatch(cell.Trim()));
        bool fits =
            Fits(values, _sums, _count, Rounding)
            || Fits(values, _least, 1, Rounding)
            || Fits(values, _most, 1, Rounding);
        return Total().IsMatch(label) || lacksCells || (!isChoice && _count >= 2 && (isSum || fits));
    }
}
