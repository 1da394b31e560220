using HpcMopso.Models;
using HpcMopso.Problems;

namespace HpcMopso.Noise;

/// <summary>Says of each design what its neighbours suggest for one output, without its own results.</summary>
internal sealed class NeighbourModel
{
    private const int MostAxes = 100;
    private const int LeastDesigns = 6;

    // A design costs about b·(b + AxisCost·axes) for a basis of b, which shrinks to keep their sum within this.
    private const double Work = 5e7;
    private const double AxisCost = 10;
    private const int LeastInBasis = 23;
    private const int MostInBasis = 127;

    private const int TuningSteps = 15;
    private const double WellShare = 0.6;

    private NeighbourModel(Belief[] beliefs, double noiseVariance) =>
        (Beliefs, NoiseVariance) = (beliefs, noiseVariance);

    public Belief[] Beliefs { get; }

    /// <summary>Of a usual result, by the replicates and the model's residuals together.</summary>
    public double NoiseVariance { get; }

    /// <summary>Null if there can be no model.</summary>
    /// <param name="space">The designs' space.</param>
    /// <param name="units">The designs, row-major.</param>
    /// <param name="data">
    /// Their means, with variances as multiples of a usual result's; infinite to leave one out.
    /// </param>
    /// <param name="replication">What all their replicates say of a usual result.</param>
    public static NeighbourModel? Fit(SearchSpace space, double[] units, Belief[] data, Replication replication)
    {
        int axes = space.Axes;
        int[] basis = BasisOf(data, BasisSize(data.Length, axes));
        if (axes is 0 or > MostAxes || basis.Length < LeastDesigns)
        {
            return null;
        }

        var process = new GaussianProcess([.. Enumerable.Range(0, axes).Select(space.IsOrdered)], basis.Length)
        {
            Replication = replication,
        };
        Array.ForEach(basis, row => process.Add(units.AsSpan(row * axes, axes), data[row].Variance));
        double[] parameters = Posterior.PriorMeans(axes);
        parameters[^1] = Posterior.UsualNoise;
        var posterior = new Posterior(process, Array.ConvertAll(basis, row => data[row].Mean), expectsNoise: true);
        Descent.Improve(posterior, parameters, TuningSteps);
        if (!double.IsFinite(posterior.Value(parameters)))
        {
            return null;
        }

        double amplitude = process.Amplitude;
        double noise = process.NoiseVariance;
        Belief[] scaled = Array.ConvertAll(data, own => new Belief(own.Mean, own.Variance * noise / amplitude));
        Belief[]? beliefs = new SparseProcess(process.Kernel, process.Points).LeaveOneOut(units, scaled);
        return beliefs == null
            ? null
            : new NeighbourModel(
                Array.ConvertAll(beliefs, belief => belief with { Variance = belief.Variance * amplitude }),
                noise
            );
    }

    private static int BasisSize(int designs, int axes)
    {
        double half = AxisCost * axes / 2;
        return (int)Math.Clamp(Math.Sqrt((half * half) + (Work / designs)) - half, LeastInBasis, MostInBasis);
    }

    /// <summary>The best-measured designs, which are near the front, and an even sample of the rest.</summary>
    private static int[] BasisOf(Belief[] data, int size)
    {
        IEnumerable<int> all = Enumerable.Range(0, data.Length).Where(row => double.IsFinite(data[row].Variance));
        int[] best = [.. all.OrderBy(row => data[row].Variance).Take((int)(WellShare * size))];
        int[] rest = [.. all.Except(best)];
        int more = Math.Min(rest.Length, size - best.Length);
        return [.. best, .. Enumerable.Range(0, more).Select(i => rest[(long)i * rest.Length / more])];
    }
}
