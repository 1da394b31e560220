using HpcMopso.Simd;

namespace HpcMopso.Problems.Catalogues;

/// <summary>Turns a catalogue's columns into axes of the unit cube, whatever their units.</summary>
internal static class RowPlaces
{
    /// <summary>A text with more values than this is a name or a remark, and says nothing of other rows.</summary>
    private const int MostKinds = 16;

    /// <summary>More axes than this are replaced by their principal components.</summary>
    private const int MostAxes = 64;
    private const int Components = 32;

    /// <summary>If nine tenths of the rows lie within this share of an axis, they go by rank.</summary>
    private const double Crowded = 0.1;

    /// <summary>Positive numbers go by their logarithm if their median lies below this share of their range.</summary>
    private const double Skewed = 0.25;

    /// <summary>For each axis, a place for each row.</summary>
    public static double[][] Of(IReadOnlyList<CatalogueColumn> columns)
    {
        double[][] axes =
        [
            .. columns.SelectMany(column => column.Texts is { } texts ? OfTexts(texts) : OfNumbers(column.Numbers!)),
        ];
        return axes.Length <= MostAxes ? axes : [.. PrincipalComponents.Of(axes, Components).SelectMany(OfNumbers)];
    }

    /// <summary>An axis for each kind; or one for two.</summary>
    private static IEnumerable<double[]> OfTexts(IReadOnlyList<string> texts)
    {
        string[] kinds = [.. texts.Distinct().Take(MostKinds + 1)];
        bool isTelling = kinds.Length is > 1 and <= MostKinds && kinds.Length < texts.Count;
        return kinds
            .Take(
                !isTelling ? 0
                : kinds.Length == 2 ? 1
                : kinds.Length
            )
            .Select(kind => texts.Select(text => text == kind ? 0.75 : 0.25).ToArray());
    }

    /// <summary>One axis, or none if all are equal. A missing number counts as the median.</summary>
    private static IEnumerable<double[]> OfNumbers(IReadOnlyList<double> numbers)
    {
        double[] sorted = [.. numbers.Where(double.IsFinite)];
        Array.Sort(sorted);
        if (sorted.Length == 0 || sorted[0] == sorted[^1])
        {
            return [];
        }

        // Halves cannot overflow when they are subtracted.
        static double Share(double value, double least, double most) =>
            most / 2 == least / 2 ? (value > least ? 1 : 0) : ((value / 2) - (least / 2)) / ((most / 2) - (least / 2));
        double median = sorted[sorted.Length / 2];
        bool isLog = sorted[0] > 0 && Share(median, sorted[0], sorted[^1]) < Skewed;
        double Scaled(double value) => isLog ? PortableMath.Log(value) : value;
        (double least, double most) = (Scaled(sorted[0]), Scaled(sorted[^1]));
        double Evenly(double value) => Values.Clip(Share(Scaled(value), least, most));

        int tail = sorted.Length / 20;
        bool isCrowded = Evenly(sorted[^(tail + 1)]) - Evenly(sorted[tail]) < Crowded;
        double[] distinct = isCrowded ? [.. sorted.Distinct()] : [];
        double Place(double value) =>
            isCrowded ? Array.BinarySearch(distinct, value) / (distinct.Length - 1.0) : Evenly(value);
        return
        [
            [.. numbers.Select(n => Place(double.IsNaN(n) ? median : Math.Clamp(n, sorted[0], sorted[^1])))],
        ];
    }
}
