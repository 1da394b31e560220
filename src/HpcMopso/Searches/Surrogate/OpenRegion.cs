using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Surrogate;

/// <summary>
/// Weighted samples of the region that no member dominates, for any number of objectives. The expected gain in
/// hypervolume of a point is the sum of their weights, each times the chance that the point dominates it. They lie on
/// random rays from the reference point, ever more densely towards the front, so that small gains are resolved too.
/// </summary>
internal sealed class OpenRegion(int objectives)
{
    private const int Rays = 256;
    private const int Depths = 4;
    private const int Samples = Rays * Depths;

    /// <summary>The logarithm of the least depth, as a share of the greatest.</summary>
    private const double LogOfLeastDepth = -6;

    // By objective and sample: the sample's place in the frame, and then on the scale of that objective's model.
    private readonly double[][] _places = [.. Enumerable.Range(0, objectives).Select(_ => new double[Samples])];
    private readonly float[][] _levels = [.. Enumerable.Range(0, objectives).Select(_ => new float[Samples])];
    private readonly float[] _weights = new float[Samples];
    private readonly float[] _odds = new float[Samples];

    public ReadOnlySpan<float> Weights => _weights;

    public ReadOnlySpan<double> Places(int objective) => _places[objective];

    /// <summary>
    /// Samples the box from <paramref name="floor"/> to <paramref name="reference"/> in every objective.
    /// </summary>
    public void Sample(IReadOnlyList<double[]> front, double floor, double reference, RandomStream random)
    {
        double[] direction = new double[objectives];
        for (int ray = 0; ray < Rays; ray++)
        {
            // The ray ends on a random place of one of the box's far faces. The cones behind equal areas have equal
            // volumes.
            random.Fill(direction);
            (int stratum, int face) = Math.DivRem(ray, objectives);
            direction[(face + 1) % objectives] = (stratum + random.Uniform()) / ((Rays + objectives - 1) / objectives);
            direction[face] = 1;
            Dense.Scale(direction, reference - floor);
            double reach = Math.Min(1, Reach(front, reference, direction));
            for (int depth = 0; depth < Depths; depth++)
            {
                double beyond = (1 - reach) * PortableMath.Exp(LogOfLeastDepth * (depth + random.Uniform()) / Depths);
                double weight = beyond * -LogOfLeastDepth * objectives / (Rays * Depths);
                int sample = (ray * Depths) + depth;
                for (int d = 0; d < objectives; d++)
                {
                    _places[d][sample] = reference - ((reach + beyond) * direction[d]);
                    weight *= (reference - floor) * (d > 0 ? reach + beyond : 1);
                }

                _weights[sample] = (float)weight;
            }
        }
    }

    /// <summary>Puts the samples on the scale on which an objective is predicted.</summary>
    public void Map(int objective, Func<double, double> map)
    {
        for (int sample = 0; sample < _weights.Length; sample++)
        {
            _levels[objective][sample] = (float)Math.Clamp(map(_places[objective][sample]), -1e9, 1e9);
        }
    }

    /// <summary>For independent, nearly normal objectives.</summary>
    public double Gain(ReadOnlySpan<double> means, ReadOnlySpan<double> deviations)
    {
        Span<Vector256<float>> odds = MemoryMarshal.Cast<float, Vector256<float>>(_odds.AsSpan());
        odds.Fill(Vector256<float>.One);
        for (int d = 0; d < objectives; d++)
        {
            ReadOnlySpan<Vector256<float>> levels = MemoryMarshal.Cast<float, Vector256<float>>(_levels[d]);
            var mean = Vector256.Create((float)means[d]);
            var slope = Vector256.Create(Odds.Slope / (float)Math.Max(deviations[d], 1e-9));
            for (int i = 0; i < odds.Length; i++)
            {
                odds[i] *= Odds.Against((levels[i] - mean) * slope);
            }
        }

        // Longer odds would give slow denormals.
        var longest = Vector256.Create(1e24f);
        ReadOnlySpan<Vector256<float>> weights = MemoryMarshal.Cast<float, Vector256<float>>(_weights);
        Vector256<float> sums = default;
        for (int i = 0; i < odds.Length; i++)
        {
            sums += weights[i] / Vector256.MinNative(odds[i], longest);
        }

        Vector128<float> halves = sums.GetLower() + sums.GetUpper();
        return (double)halves[0] + halves[1] + halves[2] + halves[3];
    }

    /// <summary>How far along a ray the front dominates.</summary>
    private static double Reach(IReadOnlyList<double[]> front, double reference, double[] direction)
    {
        double reach = 0;
        foreach (double[] member in front)
        {
            double own = double.PositiveInfinity;
            for (int d = 0; d < direction.Length; d++)
            {
                own = double.MinNative(own, (reference - member[d]) / (direction[d] + 1e-300));
            }

            reach = double.MaxNative(reach, own);
        }

        return reach;
    }
}
