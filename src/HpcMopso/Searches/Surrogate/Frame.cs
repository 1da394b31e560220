using HpcMopso.Models;

namespace HpcMopso.Searches.Surrogate;

/// <summary>The extent of a front, which gives each objective a unit of its own.</summary>
/// <param name="Ideal">The best value of each objective.</param>
/// <param name="Range">From there to the worst ordinary one. It is positive.</param>
internal sealed record Frame(double[] Ideal, double[] Range)
{
    /// <summary>A member this many times as far out as the one before is a penalty, or barely non-dominated.</summary>
    private const double Gap = 10;

    /// <param name="front">Its members' objectives.</param>
    /// <param name="spreads">
    /// For each objective, how much it varies. A front of few members may be all but a point, so its range is at least
    /// a share of this.
    /// </param>
    public static Frame Of(IReadOnlyList<double[]> front, double[] spreads)
    {
        double[] ideal = new double[spreads.Length];
        double[] range = new double[spreads.Length];
        for (int d = 0; d < spreads.Length; d++)
        {
            double[] values =
            [
                .. front.Select(f => f[d]).Where(value => Math.Abs(value) < Warp.Largest).DefaultIfEmpty().Order(),
            ];
            int last = values.Length * 3 / 4;
            while (
                last + 1 < values.Length
                && (values[last] == values[0] || values[last + 1] - values[0] <= Gap * (values[last] - values[0]))
            )
            {
                last++;
            }

            ideal[d] = values[0];
            range[d] = Math.Max(values[last] - values[0], 2 * spreads[d] / (front.Count * front.Count));
        }

        return new Frame(ideal, range);
    }

    public double Scaled(double value, int objective) =>
        Math.Clamp((value - Ideal[objective]) / Range[objective], -1e6, 1e6);

    public double Raw(double scaled, int objective) => Ideal[objective] + (scaled * Range[objective]);
}
