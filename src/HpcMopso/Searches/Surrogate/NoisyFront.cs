using HpcMopso.Archives;
using HpcMopso.Noise;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Surrogate;

/// <summary>What noise changes in the search for a point: the front to gain on, and its frame.</summary>
internal sealed class NoisyFront(SearchContext run, Evidence evidence, Forecast forecast)
{
    // A range is at least this share of the way from the front to the median of this many first designs.
    private const double LeastRangeShare = 0.3;
    private const int FirstDesigns = 12;

    private readonly Measurements _table = run.Measurements!;

    /// <summary>False once replicates have shown every objective to be exact.</summary>
    public bool IsNoisy => Array.Exists(forecast.Objectives, model => model.ExpectsNoise);

    /// <summary>
    /// The front by the models' means at the designs that they were fitted to, and the points of those on it. Members
    /// beyond those designs keep their cautious values.
    /// </summary>
    public (List<double[]> Front, List<double[]> Units) Among(int[] fitted)
    {
        List<(double[] Unit, double[] F)> designs = [];
        foreach (int row in fitted)
        {
            Observation design = _table[row];
            if (!Values.AnyNaN(design.Score.Objectives) && forecast.IsLikelyFeasible(design.Unit))
            {
                designs.Add((design.Unit.ToArray(), forecast.Expected(design.Unit, design.Score.Objectives)));
            }
        }

        var best = designs.FindAll(own => !designs.Exists(other => Dominance.Strictly(other.F, own.F)));
        IEnumerable<double[]> beyond = evidence
            .Members()
            .Where(slot => Array.BinarySearch(fitted, _table.DesignIn(slot)) < 0)
            .Select(slot => run.Archive.Objectives(slot).ToArray());
        return ([.. best.Select(design => design.F), .. beyond], best.ConvertAll(design => design.Unit));
    }

    /// <summary>
    /// Smooth means can put many members into one corner, and a frame round those would keep the search there.
    /// </summary>
    public Frame Widened(Frame frame)
    {
        double RangeOf(double range, int d)
        {
            IEnumerable<int> designs = Enumerable.Range(0, Math.Min(FirstDesigns, _table.Count));
            double[] first =
            [
                .. designs.Select(design => _table.Samples(design)[d].Mean).Where(double.IsFinite).Order(),
            ];
            double median = first.ElementAtOrDefault(first.Length / 2);
            bool isOrdinary = first.Length > 0 && median <= forecast.Objectives[d].Warp.Most;
            return isOrdinary ? Math.Max(range, LeastRangeShare * (median - frame.Ideal[d])) : range;
        }

        return IsNoisy ? frame with { Range = [.. frame.Range.Select(RangeOf)] } : frame;
    }
}
