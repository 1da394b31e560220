using HpcMopso.Simd;

namespace HpcMopso.Noise;

/// <summary>The standard normal distribution.</summary>
internal static class Normal
{
    /// <summary>P(Z ≤ z) to 1e-7, by formula 26.2.17 of Abramowitz and Stegun. NaN gives NaN.</summary>
    public static double Below(double z)
    {
        const double Certain = 9;
        if (!(Math.Abs(z) < Certain))
        {
            return Math.Clamp(z, 0, 1);
        }

        ReadOnlySpan<double> coefficients = [1.330274429, -1.821255978, 1.781477937, -0.356563782, 0.319381530];
        double t = 1 / (1 + (0.2316419 * Math.Abs(z)));
        double series = 0;
        foreach (double coefficient in coefficients)
        {
            series = (series + coefficient) * t;
        }

        double tail = series * PortableMath.Exp(-z * z / 2) / Math.Sqrt(2 * Math.PI);
        return z < 0 ? tail : 1 - tail;
    }
}
