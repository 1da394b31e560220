using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace HpcMopso.Simd;

/// <summary>
/// Elementary functions from +, −, × and ÷ alone, good to a few units in the last place. The C library's versions round
/// differently from one CPU to the next, which would give one seed several runs.
/// </summary>
internal static class PortableMath
{
    private const double Ln2High = 6.93147180369123816490e-01;
    private const double Ln2Low = 1.90821492927058770002e-10;

    /// <summary>
    /// Adding and subtracting this rounds to the nearest integer, and leaves it in the sum's low bits.
    /// </summary>
    private const double Rounder = 6755399441055744;

    // The bits of 1, and how much those of a number grow as it doubles.
    private const long BitsOfOne = 0x3FF0000000000000;
    private const double Octave = 1L << 52;

    /// <summary>For finite x ≥ 0: the exponent, plus the series of 2·atanh(s) with s = (m − 1)/(m + 1).</summary>
    public static double Log(double x)
    {
        if (x < 1e-300)
        {
            return x == 0 ? double.NegativeInfinity : Log(x * (1L << 60) * (1L << 60)) - (120 * (Ln2High + Ln2Low));
        }

        long bits = BitConverter.DoubleToInt64Bits(x);
        long exponent = (bits - 0x3FE6A09E667F3BCD) >> 52;
        double m = BitConverter.Int64BitsToDouble(bits - (exponent << 52));
        double s = (m - 1) / (m + 1);
        double z = s * s;
        double w = z * z;
        double even = (2.0 / 3) + (w * ((2.0 / 7) + (w * ((2.0 / 11) + (w * ((2.0 / 15) + (w * (2.0 / 19))))))));
        double odd = (2.0 / 5) + (w * ((2.0 / 9) + (w * ((2.0 / 13) + (w * ((2.0 / 17) + (w * (2.0 / 21))))))));
        return (exponent * Ln2High) + ((2 * s) + ((s * z * (even + (z * odd))) + (exponent * Ln2Low)));
    }

    /// <summary>A power of two times the Taylor series of the remainder.</summary>
    public static double Exp(double x)
    {
        x = Math.Clamp(x, -800, 800);
        double n = (x * 1.4426950408889634) + Rounder - Rounder;
        double r = x - (n * Ln2High) - (n * Ln2Low);
        double z = r * r;
        double even =
            (1.0 / 2)
            + (
                z
                * (
                    (1.0 / 24)
                    + (z * ((1.0 / 720) + (z * ((1.0 / 40320) + (z * ((1.0 / 3628800) + (z * (1.0 / 479001600))))))))
                )
            );
        double odd =
            (1.0 / 6)
            + (
                z
                * (
                    (1.0 / 120)
                    + (
                        z
                        * ((1.0 / 5040) + (z * ((1.0 / 362880) + (z * ((1.0 / 39916800) + (z * (1.0 / 6227020800)))))))
                    )
                )
            );
        long half = (long)n >> 1;
        return (1 + (r + (z * (even + (r * odd))))) * PowerOfTwo(half) * PowerOfTwo((long)n - half);
    }

    /// <summary>exp(−x) for x ≥ 0, to about 1e-13. It stops falling at x = 700.</summary>
    public static void Decay(ReadOnlySpan<Vector256<double>> x, Span<Vector256<double>> decays)
    {
        // Four go through each step together, since a step waits for the one before. The last may be done again.
        ReadOnlySpan<double> terms =
        [
            1.0 / 362880,
            1.0 / 40320,
            1.0 / 5040,
            1.0 / 720,
            1.0 / 120,
            1.0 / 24,
            1.0 / 6,
            0.5,
            1,
            1,
        ];
        int last = x.Length - 1;
        for (int i = 0; i <= last; i += 4)
        {
            (int j, int k, int l) = (Math.Min(i + 1, last), Math.Min(i + 2, last), Math.Min(i + 3, last));
            Vector256<double> a = Reduced(x[i], out Vector256<long> powerA);
            Vector256<double> b = Reduced(x[j], out Vector256<long> powerB);
            Vector256<double> c = Reduced(x[k], out Vector256<long> powerC);
            Vector256<double> d = Reduced(x[l], out Vector256<long> powerD);
            Vector256<double> sumA = Vector256.Create(1.0 / 3628800),
                sumB = sumA,
                sumC = sumA,
                sumD = sumA;
            foreach (double term in terms)
            {
                var wide = Vector256.Create(term);
                sumA = (sumA * a) + wide;
                sumB = (sumB * b) + wide;
                sumC = (sumC * c) + wide;
                sumD = (sumD * d) + wide;
            }

            decays[i] = (sumA.AsInt64() + powerA).AsDouble();
            decays[j] = (sumB.AsInt64() + powerB).AsDouble();
            decays[k] = (sumC.AsInt64() + powerC).AsDouble();
            decays[l] = (sumD.AsInt64() + powerD).AsDouble();
        }
    }

    /// <summary>2^−times, for |times| ≤ 1000. It is exact at whole numbers, and a straight line between them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double RoughlyHalved(double times) =>
        BitConverter.Int64BitsToDouble(BitsOfOne - double.ConvertToIntegerNative<long>(times * Octave));

    /// <summary>log₂ x for x ≥ 1, as roughly.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double RoughLog2(double x) => (BitConverter.DoubleToInt64Bits(x) - BitsOfOne) * (1 / Octave);

    /// <summary>For x &gt; 0, or x = 0 and y &gt; 0.</summary>
    public static double Pow(double x, double y) => Exp(y * Log(x));

    /// <summary>For |t| ≤ π/2: the Taylor series.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Sin(Vector256<double> t)
    {
        Vector256<double> z = t * t;
        Vector256<double> w = z * z;
        Vector256<double> odd = Horner(
            w,
            1.0 / 6,
            1.0 / 5040,
            1.0 / 39916800,
            1.0 / 1307674368000,
            1.0 / 121645100408832000
        );
        Vector256<double> even = Horner(
            w,
            1.0 / 120,
            1.0 / 362880,
            1.0 / 6227020800,
            1.0 / 355687428096000,
            1.0 / 51090942171709440000.0
        );
        return t - (t * z * (odd - (z * even)));
    }

    /// <summary>
    /// For 0 ≤ t ≤ π. As in the C library, the cosine of the double nearest π/2 is 6e-17, not 0. That keeps the points
    /// on a bound of DTLZ2 as distinct as they are in other implementations, and so the archive as large.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Cos(Vector256<double> t) =>
        Sin(Vector256.Create(Math.PI / 2) - t + Vector256.Create(6.123233995736766e-17));

    /// <summary>sin(πx), for |x| &lt; 2^51.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> SinPi(Vector256<double> x)
    {
        Vector256<double> shifted = x + Vector256.Create(Rounder);
        return Sin((x - (shifted - Vector256.Create(Rounder))) * Math.PI) ^ (shifted.AsUInt64() << 63).AsDouble();
    }

    /// <summary>1 − cos(2πx), as 2·sin²(πx), which is never negative and keeps its precision near zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Ripple(Vector256<double> x)
    {
        Vector256<double> sine = SinPi(x);
        return (sine + sine) * sine;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Horner(
        Vector256<double> x,
        double c0,
        double c1,
        double c2,
        double c3,
        double c4
    ) =>
        Vector256.Create(c0)
        + (x * (Vector256.Create(c1) + (x * (Vector256.Create(c2) + (x * (Vector256.Create(c3) + (x * c4)))))));

    /// <summary>The r with exp(−x) = 2ⁿ·exp(r), and n as it is added to the bits of a double.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Reduced(Vector256<double> x, out Vector256<long> power)
    {
        x = Vector256.MinNative(x, Vector256.Create(700.0));
        Vector256<double> shifted = Vector256.Create(Rounder) - (x * 1.4426950408889634);
        Vector256<double> n = shifted - Vector256.Create(Rounder);
        power = shifted.AsInt64() << 52;
        return -x - (n * Ln2High) - (n * Ln2Low);
    }

    private static double PowerOfTwo(long exponent) => BitConverter.Int64BitsToDouble((exponent + 1023) << 52);
}
