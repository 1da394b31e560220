using HpcMopso.Simd;

namespace HpcMopso.Models;

/// <summary>
/// The negative log posterior of a kernel's parameters. Their priors are bell-shaped. The lengths share a mean, as do
/// the effects, so that what is learnt of one axis says something of the rest.
/// </summary>
internal sealed class Posterior(GaussianProcess process, double[] values, bool expectsNoise = false) : ISmooth
{
    private const double Extreme = 25;

    // With less noise than e^this, rounding soon breaks the factorisation. A thorough tuning goes to the very edge.
    private const double LeastNoise = -23;
    private const double LeastThoroughNoise = -29;

    /// <summary>A thorough tuning widens the priors of the families' means by this.</summary>
    private const double Looseness = 3;

    // Of many axes few may matter, so from this number on each one's prior is Student's, with heavy tails.
    private const int ManyAxes = 20;
    private const double Freedom = 3;

    // The priors of the logarithms, as deviations: of a family's mean, and of each member round that.
    private const double LengthsSpread = 0.5;
    private const double LengthSpread = 1;
    private const double EffectsSpread = 2.5;
    private const double EffectSpread = 1.2;
    private const double ReachSpread = 1;
    private const double NoiseSpread = 4;

    /// <summary>The mean of the noise's prior, where noise is expected.</summary>
    public const double UsualNoise = -4;
    private const double UsualNoiseSpread = 2;

    /// <summary>
    /// Lengths of half the cube's diagonal, effects that outweigh the joint part, a reach of 1, and hardly any noise.
    /// </summary>
    public static double[] PriorMeans(int axes) =>
        [
            .. Enumerable.Repeat(PortableMath.Log(0.5 * Math.Sqrt(axes)), axes),
            .. Enumerable.Repeat(PortableMath.Log(3.0 / axes), axes),
            0,
            -12,
        ];

    public bool IsThorough { get; init; }

    public static bool Allows(ReadOnlySpan<double> parameters, double leastNoise = LeastNoise) =>
        Values.Within(parameters[..^1], -Extreme, Extreme) && Values.Within(parameters[^1..], leastNoise, Extreme);

    public double Value(ReadOnlySpan<double> x)
    {
        if (!Allows(x, IsThorough ? LeastThoroughNoise : LeastNoise))
        {
            return double.PositiveInfinity;
        }

        process.Kernel.Set(x);
        return process.Factor() ? process.Condition(values) + Prior(x, new double[x.Length]) : double.PositiveInfinity;
    }

    public void Gradient(ReadOnlySpan<double> x, Span<double> gradient)
    {
        process.Gradient(gradient);
        Prior(x, gradient);
    }

    /// <summary>Adds its slopes to the gradient.</summary>
    private double Prior(ReadOnlySpan<double> x, Span<double> gradient)
    {
        int axes = (x.Length - 2) / 2;
        double[] means = PriorMeans(axes);
        (double noise, double noiseSpread) = expectsNoise ? (UsualNoise, UsualNoiseSpread) : (means[^1], NoiseSpread);
        double looseness = IsThorough ? Looseness : 1;
        return Family(x[..axes], means[0], looseness * LengthsSpread, LengthSpread, gradient)
            + Family(x[axes..^2], means[axes], looseness * EffectsSpread, EffectSpread, gradient[axes..])
            + Family(x[^2..^1], means[^2], ReachSpread, 1, gradient[^2..])
            + Family(x[^1..], noise, noiseSpread, 1, gradient[^1..]);
    }

    /// <summary>Their mean is normal round a centre, and each lies round that mean.</summary>
    private static double Family(
        ReadOnlySpan<double> x,
        double centre,
        double ofMean,
        double ofEach,
        Span<double> gradient
    )
    {
        double mean = 0;
        foreach (double value in x)
        {
            mean += value / x.Length;
        }

        double shift = (mean - centre) / ofMean;
        double penalty = shift * shift / 2;
        double pulls = 0;
        for (int k = 0; k < x.Length; k++)
        {
            double own = (x[k] - mean) / ofEach;
            double swell = x.Length < ManyAxes ? 1 : 1 + (own * own / Freedom);
            penalty += x.Length < ManyAxes ? own * own / 2 : Freedom / 2 * PortableMath.Log(swell);
            gradient[k] += own / ofEach / swell;
            pulls += own / ofEach / swell;
        }

        for (int k = 0; k < x.Length; k++)
        {
            gradient[k] += ((shift / ofMean) - pulls) / x.Length;
        }

        return penalty;
    }
}
