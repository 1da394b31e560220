using HpcMopso.Simd;

namespace HpcMopso.Noise;

/// <summary>
/// The scale on which an output is estimated. It is straight round the front, so that means stay means, and
/// logarithmic far from it, so that poor designs and penalties do not swamp a model.
/// </summary>
/// <param name="Centre">It is mapped to 0.</param>
/// <param name="Unit">It is straight up to this far from the centre.</param>
internal readonly record struct SoftScale(double Centre, double Unit)
{
    /// <summary>The straight part is this many times as wide as the front.</summary>
    private const double Margin = 2;

    /// <summary>Anything further out counts as this far.</summary>
    private const double Farthest = 50;
    private const int Sampled = 200;

    /// <param name="leading">The values of the best designs.</param>
    /// <param name="all">Those of all designs.</param>
    /// <param name="noise">The deviation of one result.</param>
    public static SoftScale Of(double[] leading, double[] all, double noise)
    {
        (double least, double most) = (leading.Min(), leading.Max());
        double centre = (least / 2) + (most / 2);
        int stride = 1 + (all.Length / Sampled);
        double[] distances =
        [
            .. all.Where((_, i) => i % stride == 0).Select(value => Math.Abs((value / 2) - (centre / 2))),
        ];
        Array.Sort(distances);
        double reach = Math.Max((most / 2) - (least / 2), distances[distances.Length / 4]);
        double unit = Math.Min((Margin * reach) + (3 * noise), double.MaxValue);
        return new SoftScale(centre, unit > 0 ? unit : Math.Max(distances[^1], double.Epsilon));
    }

    /// <summary>Whether a value is too far out to be told from others that are.</summary>
    public bool IsBeyond(double value) => !(Math.Abs(value - Centre) / Unit < Farthest);

    public double Map(double value)
    {
        double u = Math.Clamp((value - Centre) / Unit, -Farthest, Farthest);
        return Math.Abs(u) <= 1 ? u : double.CopySign(1 + PortableMath.Log(Math.Abs(u)), u);
    }

    public double Back(double z) => Centre + (Math.Abs(z) <= 1 ? z * Unit : double.CopySign(UnitAt(z), z));

    /// <summary>The slope of <see cref="Back"/>.</summary>
    public double UnitAt(double z) => Math.Abs(z) <= 1 ? Unit : Unit * PortableMath.Exp(Math.Abs(z) - 1);
}
