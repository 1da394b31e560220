using HpcMopso.Models;
using HpcMopso.Simd;

namespace HpcMopso.Noise;

/// <summary>
/// How far designs lie from what a model says of them, beyond their noise and the doubt that it owns to.
/// </summary>
internal static class Misfit
{
    // The variances that are tried, as powers of two times the noise's.
    private const int LeastPower = -12;
    private const int Powers = 19;

    /// <summary>Its mean and its variance, averaged over those that are tried by their likelihood.</summary>
    /// <param name="residuals">Each design's mean less the model's, with the variance that the two account for.</param>
    /// <param name="noiseVariance">Of a usual result.</param>
    public static Belief Of(Belief[] residuals, double noiseVariance)
    {
        if (residuals.Length == 0)
        {
            return default;
        }

        (Belief Misfit, double Cost)[] tried =
        [
            .. Enumerable.Range(LeastPower, Powers).Select(power => Try(residuals, Math.ScaleB(noiseVariance, power))),
        ];
        double least = tried.Min(one => one.Cost);
        (double total, double mean, double logVariance) = (0, 0, 0);
        foreach ((Belief misfit, double cost) in tried)
        {
            double likelihood = PortableMath.Exp(Math.Max((least - cost) / 2, -100));
            total += likelihood;
            mean += likelihood * misfit.Mean;
            logVariance += likelihood * PortableMath.Log(misfit.Variance);
        }

        return new Belief(mean / total, PortableMath.Exp(logVariance / total));
    }

    /// <summary>The cost is twice the negative log likelihood. The mean is expected within the deviation.</summary>
    private static (Belief Misfit, double Cost) Try(Belief[] residuals, double variance)
    {
        (double precision, double weighted, double cost) = (1 / variance, 0, 0);
        foreach ((double gap, double accounted) in residuals)
        {
            double total = accounted + variance;
            precision += 1 / total;
            weighted += gap / total;
            cost += PortableMath.Log(total) + (gap * gap / total);
        }

        double mean = weighted / precision;
        cost += PortableMath.Log(precision * variance) - (mean * weighted);
        return (new Belief(mean, variance + (1 / precision)), cost);
    }
}
