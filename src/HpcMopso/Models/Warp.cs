using HpcMopso.Simd;

namespace HpcMopso.Models;

/// <summary>
/// An increasing map of an output onto the scale that is modelled. With u = (y − origin)/unit it is u, or a logarithm
/// that sets in at |u| = knee; or for a negative knee a square, which rounds the tip of a norm. Values beyond a wide
/// gap, as penalties and infinities are, count as just beyond the rest.
/// </summary>
internal readonly record struct Warp(
    double Origin,
    double Unit,
    double Least,
    double Most,
    bool BendsBelow,
    double Knee
)
{
    /// <summary>A value this many times as far out as the one before lies beyond a gap.</summary>
    private const double Gap = 50;
    private const double WideGap = 1e4;
    private const double Varied = 1.2;

    /// <summary>A distance below this share of others is rounding.</summary>
    private const double Rounding = 1e-12;
    private const int LeastOrdinary = 4;

    /// <summary>Values are cut off here, where their differences are still finite.</summary>
    public const double Largest = 1e306;

    /// <summary>The knees from this one on are squares.</summary>
    public const int Logarithms = 5;

    /// <summary>The strengths to choose from. The first is no bend.</summary>
    public static IReadOnlyList<double> Knees { get; } = [double.PositiveInfinity, 4, 1, 0.25, 0.05, -2, -0.5];

    /// <summary>The rank of one of the knees among those of its kind.</summary>
    public static int StrengthOf(int knee) => knee < Logarithms ? knee : knee + 1 - Logarithms;

    /// <param name="values">The data, which hold no NaN.</param>
    /// <param name="centre">Where precision matters, with the bend on both sides; or null for the least value.</param>
    public static Warp For(ReadOnlySpan<double> values, double? centre)
    {
        double[] sorted = Sorted(values, value => Math.Clamp(value, -Largest, Largest));
        double median = sorted[sorted.Length / 2];
        double least = median - Extent(Positive(sorted, value => median - value), sorted.Length / 4);
        double lowest = Math.Max(least, sorted[0]);
        double most = lowest + Extent(Positive(sorted, value => value - lowest), sorted.Length / 10);
        double origin = centre == null ? lowest : Math.Clamp(centre.Value, lowest, Math.Min(most, sorted[^1]));
        double[] distances = Positive(sorted, value => value >= least && value <= most ? Math.Abs(value - origin) : 0);
        distances = Array.FindAll(distances, distance => distance > Rounding * distances[^1]);
        double unit = distances.Length > 0 ? distances[distances.Length / 2] : (origin == 0 ? 1 : Math.Abs(origin));
        return new Warp(origin, unit, least, most, BendsBelow: centre != null, Knees[0]);
    }

    /// <summary>Maps a value of the data.</summary>
    public double OfData(double y) => Of(Math.Clamp(y, Least, Most));

    public double Of(double y)
    {
        double u = (y - Origin) / Unit;
        return IsStraightAt(u) ? u
            : Knee < 0 ? u - (u * u / (2 * Knee))
            : double.CopySign(Knee * PortableMath.Log(1 + (Math.Abs(u) / Knee)), u);
    }

    public double Back(double z)
    {
        double u =
            IsStraightAt(z) ? z
            : Knee < 0 ? 2 * z / (1 + Math.Sqrt(1 - (2 * z / Knee)))
            : double.CopySign(Knee * (PortableMath.Exp(Math.Abs(z) / Knee) - 1), z);
        return Origin + (u * Unit);
    }

    /// <summary>The logarithm of its slope in u, with which likelihoods under two warps can be compared.</summary>
    public double LogSlope(double y)
    {
        double u = (Math.Clamp(y, Least, Most) - Origin) / Unit;
        return IsStraightAt(u) ? 0 : -Math.Sign(Knee) * PortableMath.Log(1 + Math.Abs(u / Knee));
    }

    private static double[] Sorted(ReadOnlySpan<double> values, Converter<double, double> map)
    {
        double[] mapped = Array.ConvertAll(values.ToArray(), map);
        Array.Sort(mapped);
        return mapped;
    }

    /// <summary>The distances that are above 0, in ascending order.</summary>
    private static double[] Positive(double[] values, Converter<double, double> distance) =>
        Array.FindAll(Sorted(values, distance), gap => gap > 0);

    /// <summary>
    /// A little more than the last of some ascending distances before a gap. The first few are taken on trust.
    /// </summary>
    private static double Extent(double[] distances, int trusted)
    {
        int last = Math.Min(distances.Length - 1, Math.Max(LeastOrdinary, trusted) - 1);
        while (last > 0 && distances[last] >= Largest / 2)
        {
            last--;
        }

        while (last + 1 < distances.Length && !EndsAtAGap(distances, last))
        {
            last++;
        }

        return last < 0 ? 0 : 1.25 * distances[last];
    }

    /// <summary>
    /// Penalties are alike, or few, or far out. Varied values are ordinary if nearly all below them are rounding, or
    /// are a few that crowd round the least.
    /// </summary>
    private static bool EndsAtAGap(double[] distances, int last)
    {
        double ratio = distances[last + 1] / distances[last];
        int beyond = distances.Length - last - 1;
        bool areVaried = distances[last + 1 + (beyond * 3 / 4)] > Varied * distances[last + 1 + (beyond / 4)];
        int lastOfMost = Math.Max(0, last + 1 - LeastOrdinary);
        bool isRounding = distances[lastOfMost] < Rounding * distances[last + 1 + (beyond / 2)];
        bool isBelowThem = isRounding || (ratio < WideGap && beyond > last);
        return ratio > Gap && !(areVaried && beyond >= LeastOrdinary && isBelowThem);
    }

    private bool IsStraightAt(double u) => !double.IsFinite(u) || double.IsInfinity(Knee) || (u < 0 && !BendsBelow);
}
