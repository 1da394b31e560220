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
    private readonly float[] _levels = new float[objectives * Samples];
    private readonly float[] _weights = new float[Samples];
    private readonly Normal[] _normals = new Normal[objectives];
    private readonly GainCeiling _ceiling = new(objectives, NeighboursTogether(objectives));

    public ReadOnlySpan<float> Weights => _weights;

    public ReadOnlySpan<double> Places(int objective) => _places[objective];

    /// <summary>
    /// Samples the box from <paramref name="floor"/> to <paramref name="reference"/> in every objective.
    /// </summary>
    public void Sample(IReadOnlyList<double[]> front, double floor, double reference, RandomStream random)
    {
        double[] direction = new double[objectives];
        Vector256<double>[] gaps = Gaps(front, reference);
        for (int ray = 0; ray < Rays; ray++)
        {
            // The ray ends on a random place of one of the box's far faces. The cones behind equal areas have equal
            // volumes.
            random.Fill(direction);
            (int stratum, int face) = Math.DivRem(ray, objectives);
            direction[(face + 1) % objectives] = (stratum + random.Uniform()) / ((Rays + objectives - 1) / objectives);
            direction[face] = 1;
            Dense.Scale(direction, reference - floor);
            double reach = Math.Min(1, Reach(gaps, direction));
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

        _ceiling.SetWeights(_weights);
    }

    /// <summary>Puts the samples on the scale on which an objective is predicted.</summary>
    public void Map(int objective, Func<double, double> map)
    {
        for (int sample = 0; sample < _weights.Length; sample++)
        {
            _levels[(objective * Samples) + sample] = (float)Math.Clamp(map(_places[objective][sample]), -1e9, 1e9);
        }

        _ceiling.SetLevels(objective, _levels.AsSpan(objective * Samples, Samples));
    }

    /// <summary>For independent, nearly normal objectives. A gain that is below the bar may be given as 0.</summary>
    public double Gain(ReadOnlySpan<double> means, ReadOnlySpan<double> deviations, double bar = 0)
    {
        for (int d = 0; d < objectives; d++)
        {
            _normals[d] = new Normal((float)means[d], Odds.Slope / (float)Math.Max(deviations[d], 1e-9));
        }

        return bar > 0 && _ceiling.IsBelow(bar, _normals) ? 0 : SumOfSamples();
    }

    /// <summary>By depth, then by face, and then along the face.</summary>
    private static int[] NeighboursTogether(int objectives) =>
        [
            .. Enumerable
                .Range(0, Samples)
                .OrderBy(sample => (sample % Depths * objectives) + (sample / Depths % objectives)),
        ];

    private unsafe double SumOfSamples()
    {
        const int Vectors = Samples / 8;
        var longest = Vector256.Create(Odds.Longest);
        Vector256<float> sums = default;
        fixed (float* allLevels = _levels)
        fixed (float* allWeights = _weights)
        {
            // Four vectors at a time, so that their odds stay in registers.
            for (int i = 0; i < Vectors; i += 4)
            {
                Vector256<float>* levels = (Vector256<float>*)allLevels + i;
                Vector256<float> a = Vector256<float>.One,
                    b = a,
                    c = a,
                    d = a;
                foreach ((float ownMean, float ownSlope) in _normals)
                {
                    var mean = Vector256.Create(ownMean);
                    var slope = Vector256.Create(ownSlope);
                    a *= Odds.Against((levels[0] - mean) * slope);
                    b *= Odds.Against((levels[1] - mean) * slope);
                    c *= Odds.Against((levels[2] - mean) * slope);
                    d *= Odds.Against((levels[3] - mean) * slope);
                    levels += Vectors;
                }

                Vector256<float>* weights = (Vector256<float>*)allWeights + i;
                sums += weights[0] / Vector256.MinNative(a, longest);
                sums += weights[1] / Vector256.MinNative(b, longest);
                sums += weights[2] / Vector256.MinNative(c, longest);
                sums += weights[3] / Vector256.MinNative(d, longest);
            }
        }

        Vector128<float> halves = sums.GetLower() + sums.GetUpper();
        return (double)halves[0] + halves[1] + halves[2] + halves[3];
    }

    /// <summary>How far along a ray the front dominates.</summary>
    private static double Reach(ReadOnlySpan<Vector256<double>> gaps, double[] direction)
    {
        Vector256<double> reach = default;
        for (; !gaps.IsEmpty; gaps = gaps[direction.Length..])
        {
            var own = Vector256.Create(double.PositiveInfinity);
            for (int d = 0; d < direction.Length; d++)
            {
                own = Vector256.MinNative(own, gaps[d] / (direction[d] + 1e-300));
            }

            reach = Vector256.MaxNative(reach, own);
        }

        return Math.Max(Math.Max(reach[0], reach[1]), Math.Max(reach[2], reach[3]));
    }

    /// <summary>
    /// From the members to the reference, four members to a vector. Spare lanes are 0, and reach nowhere.
    /// </summary>
    private Vector256<double>[] Gaps(IReadOnlyList<double[]> front, double reference)
    {
        var gaps = new Vector256<double>[(front.Count + 3) / 4 * objectives];
        for (int member = 0; member < front.Count; member++)
        {
            for (int d = 0; d < objectives; d++)
            {
                ref Vector256<double> gap = ref gaps[(member / 4 * objectives) + d];
                gap = gap.WithElement(member % 4, reference - front[member][d]);
            }
        }

        return gaps;
    }
}
