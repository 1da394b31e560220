using HpcMopso.Simd;

namespace HpcMopso.Searches.Default.Strategy;

/// <summary>
/// The weights and learning rates of CMA-ES for one size of generation, after table 1 of Hansen's tutorial (2016).
/// </summary>
internal sealed class Rates
{
    public Rates(int axes, int offspring, double pace)
    {
        double n = axes;
        double[] raw =
        [
            .. Enumerable.Range(1, offspring).Select(rank => PortableMath.Log((offspring + 1) / (2.0 * rank))),
        ];
        double positive = raw.Where(weight => weight > 0).Sum();
        double negative = -raw.Where(weight => weight < 0).Sum();
        Parents = positive * positive / raw.Where(weight => weight > 0).Sum(weight => weight * weight);

        StepPath = (Parents + 2) / (n + Parents + 5);
        Damping = 1 + StepPath + (2 * Math.Max(0, Math.Sqrt((Parents - 1) / (n + 1)) - 1));
        ShapePath = (4 + (Parents / n)) / (n + 4 + (2 * Parents / n));
        RankOne = pace * 2 / (((n + 1.3) * (n + 1.3)) + Parents);
        RankMu = Math.Min(1 - RankOne, pace * 2 * (Parents - 1.75 + (1 / Parents)) / (((n + 2) * (n + 2)) + Parents));

        double shrinking = Math.Min(1 + (RankOne / RankMu), (1 - RankOne - RankMu) / (n * RankMu));
        Weights = Array.ConvertAll(raw, weight => weight > 0 ? weight / positive : shrinking * weight / negative);
        Kept = 1 - RankOne - (RankMu * (1 - shrinking));
    }

    /// <summary>By rank. The better half sum to 1; the rest are negative, and shrink the shape.</summary>
    public double[] Weights { get; }

    /// <summary>μ_eff, the number of parents that the weights amount to.</summary>
    public double Parents { get; }

    /// <summary>c_σ.</summary>
    public double StepPath { get; }

    /// <summary>d_σ.</summary>
    public double Damping { get; }

    /// <summary>c_c.</summary>
    public double ShapePath { get; }

    /// <summary>c_1.</summary>
    public double RankOne { get; }

    /// <summary>c_μ.</summary>
    public double RankMu { get; }

    /// <summary>The share of the old shape that a generation keeps.</summary>
    public double Kept { get; }
}
