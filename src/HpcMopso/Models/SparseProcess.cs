using System.Runtime.InteropServices;
using HpcMopso.Simd;
using Wide = System.Runtime.Intrinsics.Vector256<double>;

namespace HpcMopso.Models;

/// <summary>What is believed of a number.</summary>
internal readonly record struct Belief(double Mean, double Variance);

/// <summary>
/// A Gaussian process for thousands of points, through a few of them (FITC: Snelson and Ghahramani, 2006). A point's
/// features are φ = L⁻¹·k, where L·Lᵀ is the kernel's matrix of those few, and the process is a linear model of them.
/// What the features leave of a point's variance is its own. With every point among the few, it is exact.
/// </summary>
internal sealed class SparseProcess
{
    private const int Group = PointColumns.Pair;

    /// <summary>The products of features are summed over this many points at a time, which stay in the cache.</summary>
    private const int Block = 64;
    private const double Jitter = 1e-8;

    /// <summary>A further feature, for the level. The values should be within some amplitudes of 0.</summary>
    private const double LevelFeature = 10;

    private readonly Kernel _kernel;
    private readonly PointColumns _basis;
    private readonly PointColumns _group;
    private readonly int _width;
    private readonly int _stride;
    private readonly double[] _factor;
    private readonly Wide[] _lanes;

    public SparseProcess(Kernel kernel, PointColumns basis)
    {
        (_kernel, _basis) = (kernel, basis);
        _group = new PointColumns(basis[0].Length, Group);
        _width = basis.Count + 1;
        _stride = PointColumns.Padded(_width);
        _factor = new double[_stride * _stride];
        _lanes = new Wide[2 * (_width + 1)];
    }

    private Span<double> Lanes => MemoryMarshal.Cast<Wide, double>(_lanes.AsSpan(0, 2 * _width));

    /// <summary>
    /// For each point, what all the others say of its value without noise. Variances are in the kernel's units. Null if
    /// rounding has made a matrix singular.
    /// </summary>
    /// <param name="points">Row-major.</param>
    /// <param name="data">Each point's value, and the variance of its noise.</param>
    public Belief[]? LeaveOneOut(ReadOnlySpan<double> points, Belief[] data)
    {
        if (!FactorBasis())
        {
            return null;
        }

        int padded = PointColumns.Padded(data.Length);
        double[] features = GC.AllocateUninitializedArray<double>(padded * _width);
        double[] leftOver = new double[padded];
        for (int first = 0; first < data.Length; first += Group)
        {
            FindFeatures(points, first, Math.Min(Group, data.Length - first), leftOver.AsSpan(first, Group));
            Lanes.CopyTo(features.AsSpan(first * _width));
        }

        double[] precisions = new double[padded];
        for (int i = 0; i < data.Length; i++)
        {
            precisions[i] = 1 / (leftOver[i] + data[i].Variance);
        }

        double[] weights = new double[_width];
        SumProducts(features, precisions, data, weights);
        if (!Cholesky.Factor(_factor, _stride, _width))
        {
            return null;
        }

        Cholesky.Solve(_factor, _stride, weights);
        var beliefs = new Belief[data.Length];
        Span<Wide> sums = stackalloc Wide[4];
        ReadOnlySpan<double> means = MemoryMarshal.Cast<Wide, double>(sums[..2]);
        ReadOnlySpan<double> variances = MemoryMarshal.Cast<Wide, double>(sums[2..]);
        for (int first = 0; first < data.Length; first += Group)
        {
            features.AsSpan(first * _width, Group * _width).CopyTo(Lanes);
            (sums[0], sums[1]) = LanePairs.Dot(weights, _lanes);
            (sums[2], sums[3]) = LanePairs.SolveAndSquare(_factor, _stride, _width, _lanes);
            for (int i = first; i < Math.Min(first + Group, data.Length); i++)
            {
                double leverage = Math.Min(variances[i - first] * precisions[i], 1 - 1e-12);
                double mean = (means[i - first] - (leverage * data[i].Mean)) / (1 - leverage);
                beliefs[i] = new Belief(mean, (variances[i - first] / (1 - leverage)) + leftOver[i]);
            }
        }

        return beliefs;
    }

    private bool FactorBasis()
    {
        for (int i = 0; i < _basis.Count; i++)
        {
            Span<double> row = _factor.AsSpan(i * _stride, PointColumns.Padded(i + 1));
            _kernel.Row(_basis[i], _basis, row);
            row[i] = _kernel.Variance * (1 + Jitter);
        }

        return Cholesky.Factor(_factor, _stride, _basis.Count);
    }

    /// <summary>Leaves those of a group of points in the lanes.</summary>
    private void FindFeatures(ReadOnlySpan<double> points, int first, int count, Span<double> leftOver)
    {
        int axes = _basis[0].Length;
        _group.Clear();
        for (int i = first; i < first + count; i++)
        {
            _group.Add(points.Slice(i * axes, axes));
        }

        _kernel.Columns(_basis, _group.BundlePair(0), _lanes.AsSpan(0, 2 * _basis.Count));
        Span<Wide> explained = MemoryMarshal.Cast<double, Wide>(leftOver);
        (explained[0], explained[1]) = LanePairs.SolveAndSquare(_factor, _stride, _basis.Count, _lanes);
        Lanes[^Group..].Fill(LevelFeature * Math.Sqrt(_kernel.Variance));
        foreach (ref double variance in leftOver)
        {
            variance = Math.Max(_kernel.Variance - variance, Jitter * _kernel.Variance);
        }
    }

    /// <summary>
    /// Writes I + Σ p·φ·φᵀ in place of the factor, and Σ p·y·φ, for the precisions p and the values y.
    /// </summary>
    private void SumProducts(double[] features, double[] precisions, Belief[] data, double[] weighted)
    {
        Array.Clear(_factor);
        double[] block = new double[_stride * Block];
        double[] values = new double[Block];
        for (int first = 0; first < data.Length; first += Block)
        {
            Array.Clear(block);
            for (int i = first; i < Math.Min(first + Block, data.Length); i++)
            {
                double root = Math.Sqrt(precisions[i]);
                ReadOnlySpan<double> own = features.AsSpan((i / Group * Group * _width) + (i % Group));
                values[i - first] = root * data[i].Mean;
                for (int feature = 0; feature < _width; feature++)
                {
                    block[(feature * Block) + i - first] = root * own[feature * Group];
                }
            }

            for (int feature = 0; feature < _width; feature++)
            {
                ReadOnlySpan<double> row = block.AsSpan(feature * Block, Block);
                Span<Wide> sums = MemoryMarshal.Cast<double, Wide>(_factor.AsSpan(feature * _stride, _stride));
                weighted[feature] += Dense.Dot(row, values);
                for (int other = 0; other <= feature; other += Wide.Count)
                {
                    sums[other / Wide.Count] += Cholesky.FourDots(row, block.AsSpan(other * Block), Block);
                }
            }
        }

        for (int feature = 0; feature < _width; feature++)
        {
            _factor[feature * (_stride + 1)] += 1;
        }
    }
}
