using System.Runtime.CompilerServices;

namespace HpcMopso.Noise;

/// <summary>One output's values at one design, summed up by Welford's method.</summary>
/// <param name="Count">How many there are.</param>
/// <param name="Mean">Their mean. That of equal values is that very value.</param>
/// <param name="Scatter">The root of the sum of their squared deviations, which itself might overflow.</param>
/// <param name="EarlyMean">The mean of the first <see cref="Early"/> of them.</param>
internal readonly record struct Sample(double Count, double Mean, double Scatter, double EarlyMean)
{
    public const int Early = 2;

    public static Sample Empty => new(0, double.NaN, 0, double.NaN);

    /// <summary>
    /// Of the values after the early ones, which must exist. It had no part in their being asked for.
    /// </summary>
    public double LateMean => Mean + ((Mean - EarlyMean) * Early / (Count - Early));

    /// <summary>The degrees of freedom of its scatter.</summary>
    public double Freedom => double.IsFinite(Mean) ? Count - 1 : 0;

    public bool IsSound => Count is >= 0 and < 1e18 && double.IsNaN(Mean) == (Count == 0) && Scatter >= 0;

    /// <summary>√(a² + b²), for any that are not negative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Hypot(double a, double b)
    {
        double square = (a * a) + (b * b);
        if (square is > 1e-290 and < 1e290)
        {
            return Math.Sqrt(square);
        }

        (double least, double most) = a < b ? (a, b) : (b, a);
        double ratio = least == 0 ? 0 : least / most;
        return double.MinNative(most * Math.Sqrt(1 + (ratio * ratio)), double.MaxValue);
    }

    /// <summary>How far a further value lies out, as a draw of the noise. NaN if it says nothing of that.</summary>
    public double Residual(double value)
    {
        double gap = Math.Abs(value - Mean);
        return double.IsFinite(gap) ? gap * Math.Sqrt(Count / (Count + 1)) : double.NaN;
    }

    /// <summary>NaN is no value. The first infinite one stays the mean.</summary>
    public Sample With(double value)
    {
        if (double.IsNaN(value))
        {
            return this;
        }

        if (Count == 0)
        {
            return new Sample(1, value, 0, value);
        }

        double count = Count + 1;
        double residual = Residual(value);
        bool isOrdinary = !double.IsNaN(residual);
        double mean =
            isOrdinary ? Mean + ((value - Mean) / count)
            : double.IsFinite(Mean) ? Mean - (Mean / count) + (value / count)
            : Mean;
        return new Sample(
            count,
            mean,
            isOrdinary ? Hypot(Scatter, residual) : Scatter,
            count <= Early ? mean : EarlyMean
        );
    }
}
