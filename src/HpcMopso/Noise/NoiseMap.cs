using HpcMopso.Models;

namespace HpcMopso.Noise;

/// <summary>
/// One output's noise at each design, from the replicates: a design's own scatter is drawn towards its neighbourhood's,
/// and that towards the whole run's.
/// </summary>
internal sealed class NoiseMap
{
    // What the wider guess counts as, in degrees of freedom.
    private const double RunWeight = 15;
    private const double NeighbourhoodWeight = 15;

    /// <summary>For others, a design's variance counts up to this many times the gauge's.</summary>
    private const double MostVarianceRatio = 100;

    /// <summary>No place is taken to be quieter than this share of the run's variance.</summary>
    private const double LeastRatio = 1e-6;

    /// <param name="samples">The output's, by design.</param>
    /// <param name="homes">The designs' neighbourhoods.</param>
    /// <param name="unit">Of the output, in which variances are given.</param>
    /// <param name="gauge">A rough deviation of one result.</param>
    public NoiseMap(Sample[] samples, Neighbourhoods homes, double unit, double gauge)
    {
        double Squares(Sample sample) => Math.Min(sample.Scatter / unit * (sample.Scatter / unit), 1e100);
        double most = gauge > 0 ? MostVarianceRatio * (gauge / unit) * (gauge / unit) : 1;
        var byHome = new Replication[homes.Count];
        foreach ((int design, Sample sample) in samples.Index())
        {
            ref Replication home = ref byHome[homes.Of(design)];
            double squares = Math.Min(Squares(sample), most * sample.Freedom);
            home = new Replication(home.Squares + squares, home.Freedom + sample.Freedom);
        }

        Pooled = new Replication(byHome.Sum(home => home.Squares), byHome.Sum(home => home.Freedom));
        double variance = Pooled.Squares / Pooled.Freedom;
        double RatioAt(Sample sample, int design)
        {
            (double squares, double freedom) = byHome[homes.Of(design)];
            double nearby = (RunWeight + (squares / variance)) / (RunWeight + freedom);
            double own = Squares(sample) / variance;
            double ratio = ((NeighbourhoodWeight * nearby) + own) / (NeighbourhoodWeight + sample.Freedom);
            return Math.Clamp(ratio, LeastRatio, 1 / LeastRatio) / Math.Max(1, sample.Count);
        }

        Ratios =
            variance > 0
                ? [.. samples.Select(RatioAt)]
                : Array.ConvertAll(samples, sample => 1 / Math.Max(1, sample.Count));
    }

    /// <summary>Of the whole run.</summary>
    public Replication Pooled { get; }

    /// <summary>By design: the variance of its mean, as a multiple of that of a usual result.</summary>
    public double[] Ratios { get; }
}
