using System.Runtime.InteropServices;
using HpcMopso.Simd;
using Wide = System.Runtime.Intrinsics.Vector256<double>;

namespace HpcMopso.Models;

/// <summary>The squared deviations of replicates from their means, summed, and their degrees of freedom.</summary>
internal readonly record struct Replication(double Squares, double Freedom);

/// <summary>
/// Gaussian-process regression (Rasmussen and Williams, 2006). The level and the amplitude take their likeliest values
/// in closed form, so the values' units do not matter.
/// </summary>
internal sealed class GaussianProcess(IReadOnlyList<bool> ordered, int capacity)
{
    /// <summary>Points are predicted in groups of this many.</summary>
    public const int Group = PointColumns.Pair;

    private readonly int _stride = PointColumns.Padded(capacity);

    // L with L·Lᵀ = K, the kernel's matrix with its noise.
    private readonly double[] _factor = GC.AllocateUninitializedArray<double>(PointColumns.Padded(capacity) * capacity);

    // K⁻¹·1 and K⁻¹·(values − level).
    private readonly double[] _ones = new double[capacity];
    private readonly double[] _weights = new double[capacity];
    private readonly double[] _row = new double[PointColumns.Padded(capacity)];

    // The points that are being predicted, and for each point of the model two vectors of its k with them.
    private readonly PointColumns _group = new(ordered.Count, Group);
    private readonly Wide[] _lanes = new Wide[2 * (capacity + 1)];

    // By point: its noise's variance, as a multiple of the kernel's.
    private readonly double[] _noises = [.. Enumerable.Repeat(1.0, capacity)];

    // By point: a variance that is known, and comes on top of that.
    private double[] _knownNoises = [];
    private double[] _inverse = [];
    private double _level;
    private double _amplitude;
    private double _halfLogDeterminant;

    // The points that have values. Those after them are only assumed.
    private int _known;

    // What the factor is of.
    private (long Edition, double[]? Settings) _factored;

    public Kernel Kernel { get; } = new(ordered);

    public PointColumns Points { get; } = new(ordered.Count, capacity);

    /// <summary>What replicates say of the noise, where the values are their means.</summary>
    public Replication Replication { get; set; }

    /// <summary>Null if the values are to decide it.</summary>
    public double? KnownAmplitude { get; init; }

    /// <summary>The variance for which the kernel's 1 stands, as it was last conditioned.</summary>
    public double Amplitude => _amplitude;

    /// <summary>The same of the noise.</summary>
    public double NoiseVariance => _amplitude * KernelNoise;

    private double KernelNoise => Kernel.Variance * Kernel.NoiseShare;

    /// <summary>Adds a point whose noise has this multiple of the usual variance.</summary>
    public void Add(ReadOnlySpan<double> point, double noise = 1)
    {
        _noises[Points.Count] = noise;
        Points.Add(point);
    }

    /// <summary>Gives the first points these variances, in the kernel's units, beside their usual noise.</summary>
    public void SetKnownNoises(double[] variances)
    {
        _knownNoises = variances;
        _factored = default;
    }

    /// <summary>After a change of the points or the kernel. False if rounding has made the matrix singular.</summary>
    public bool Factor()
    {
        if (_factored.Edition == Points.Edition && Kernel.Settings.AsSpan().SequenceEqual(_factored.Settings))
        {
            return true;
        }

        _factored = default;
        _known = Points.Count;
        for (int i = 0; i < _known; i++)
        {
            WriteKernelRow(i);
        }

        if (!Cholesky.Factor(_factor, _stride, _known))
        {
            return false;
        }

        _halfLogDeterminant = 0;
        for (int i = 0; i < _known; i++)
        {
            _halfLogDeterminant += PortableMath.Log(_factor[(i * _stride) + i]);
        }

        _ones.AsSpan(0, _known).Fill(1);
        Cholesky.Solve(_factor, _stride, _ones.AsSpan(0, _known));
        _factored = (Points.Edition, Kernel.Settings);
        return true;
    }

    /// <summary>
    /// Sets the kernel and factors. Points that all but coincide need more noise, which it then adds.
    /// </summary>
    public bool FactorWithEnoughNoise(double[] parameters)
    {
        for (Kernel.Set(parameters); !Factor(); Kernel.Set(parameters))
        {
            if (parameters[^1] >= 0)
            {
                return false;
            }

            parameters[^1] += 2;
        }

        return true;
    }

    /// <summary>Takes a value for each point, and returns their negative log likelihood, but for a constant.</summary>
    public double Condition(ReadOnlySpan<double> values)
    {
        double total = 0;
        foreach (double weight in _ones.AsSpan(0, _known))
        {
            total += weight;
        }

        _level = Dense.Dot(values, _ones) / total;
        Span<double> weights = _weights.AsSpan(0, _known);
        for (int i = 0; i < _known; i++)
        {
            _row[i] = weights[i] = values[i] - _level;
        }

        Cholesky.Solve(_factor, _stride, weights);
        if (KnownAmplitude is { } known)
        {
            _amplitude = known;
            return (0.5 * Dense.Dot(weights, _row) / known) + _halfLogDeterminant;
        }

        (double squares, double freedom) = Replication;
        double count = _known + freedom;
        _amplitude = Math.Max((Dense.Dot(weights, _row) + (squares / KernelNoise)) / count, 1e-30);
        double ofReplicates = 0.5 * freedom * PortableMath.Log(KernelNoise);
        return (0.5 * count * PortableMath.Log(_amplitude)) + _halfLogDeterminant + ofReplicates;
    }

    /// <summary>The gradient of that in the kernel's parameters: ½ Σ (K⁻¹ − α·αᵀ/amplitude)ᵢⱼ · ∂Kᵢⱼ.</summary>
    public void Gradient(Span<double> gradient)
    {
        Invert();
        Kernel.ClearSlopes();
        double ownWeight = (Replication.Freedom - (Replication.Squares / NoiseVariance)) / (2 * KernelNoise);
        for (int i = 0; i < _known; i++)
        {
            Span<double> row = _row.AsSpan(0, PointColumns.Padded(i + 1));
            row.Clear();
            _inverse.AsSpan(i * _stride, i + 1).CopyTo(row);
            Dense.AddScaled(row, -_weights[i] / _amplitude, _weights.AsSpan(0, i + 1));
            row[i] /= 2;
            ownWeight += row[i] * _noises[i];
            Kernel.AddSlopes(Points[i], Points, row);
        }

        Kernel.WriteSlopes(ownWeight, gradient);
    }

    /// <summary>For each point, its value less what all the others predict for it.</summary>
    public void LeaveOneOut(Span<double> errors)
    {
        Invert();
        for (int i = 0; i < _known; i++)
        {
            errors[i] = _weights[i] / _inverse[(i * _stride) + i];
        }
    }

    /// <summary>For each point, what those before it predict of its value, noise and all.</summary>
    public Belief[] FromEarlier(ReadOnlySpan<double> values)
    {
        double[] surprises = Array.ConvertAll(values.ToArray(), value => value - _level);
        Cholesky.SolveLower(_factor, _stride, surprises);
        var beliefs = new Belief[_known];
        for (int i = 0; i < _known; i++)
        {
            double pivot = _factor[i * (_stride + 1)];
            beliefs[i] = new Belief(values[i] - (surprises[i] * pivot), _amplitude * pivot * pivot);
        }

        return beliefs;
    }

    /// <summary>
    /// Assumes that a point has been seen to be as predicted. That changes no mean, and lowers the deviations near it.
    /// </summary>
    public void Assume(ReadOnlySpan<double> point)
    {
        if (Points.Count == capacity)
        {
            return;
        }

        Add(point);
        if (!Extend(Points.Count - 1))
        {
            // It adds nothing to the points before, and a vast noise says so.
            _factor[(Points.Count - 1) * (_stride + 1)] = 1e10;
        }
    }

    /// <summary>The prediction alone, which costs far less without its deviation.</summary>
    public double Mean(ReadOnlySpan<double> point)
    {
        Kernel.Row(point, Points, _row.AsSpan(0, PointColumns.Padded(Points.Count)));
        return _level + Dense.Dot(_weights.AsSpan(0, _known), _row);
    }

    /// <summary>
    /// For up to a <see cref="Group"/> of points, row-major: the means, and the deviations without the noise.
    /// </summary>
    public void Predict(ReadOnlySpan<double> points, Span<double> means, Span<double> deviations)
    {
        _group.Clear();
        for (int lane = 0; lane < means.Length; lane++)
        {
            _group.Add(points.Slice(lane * ordered.Count, ordered.Count));
        }

        Span<Wide> lanes = _lanes.AsSpan(0, 2 * Points.Count);
        Kernel.Columns(Points, _group.BundlePair(0), lanes);
        Span<Wide> sums = stackalloc Wide[4];
        (sums[0], sums[1]) = LanePairs.Dot(_weights.AsSpan(0, _known), lanes);
        (sums[2], sums[3]) = LanePairs.SolveAndSquare(_factor, _stride, Points.Count, _lanes);
        ReadOnlySpan<double> shifts = MemoryMarshal.Cast<Wide, double>(sums[..2]);
        ReadOnlySpan<double> explained = MemoryMarshal.Cast<Wide, double>(sums[2..]);
        for (int lane = 0; lane < means.Length; lane++)
        {
            means[lane] = _level + shifts[lane];
            deviations[lane] = Math.Sqrt(
                _amplitude * Math.Max(Kernel.Variance - explained[lane], 1e-14 * Kernel.Variance)
            );
        }
    }

    /// <summary>Adds a row to the Cholesky factor.</summary>
    private bool Extend(int i)
    {
        Span<double> row = WriteKernelRow(i);
        Cholesky.SolveLower(_factor, _stride, row[..i]);
        double pivot = row[i] - Dense.Dot(row[..i], row);
        row[i] = Math.Sqrt(pivot);
        return pivot > 0;
    }

    /// <summary>Row i of K, in the place of the factor's.</summary>
    private Span<double> WriteKernelRow(int i)
    {
        Span<double> row = _factor.AsSpan(i * _stride, PointColumns.Padded(i + 1));
        Kernel.Row(Points[i], Points, row);
        row[i] = Kernel.Variance * (1 + (Kernel.NoiseShare * _noises[i]));
        row[i] += i < _knownNoises.Length ? _knownNoises[i] : 0;
        return row;
    }

    private void Invert()
    {
        _inverse = _inverse.Length > 0 ? _inverse : GC.AllocateUninitializedArray<double>(_factor.Length);
        Cholesky.Invert(_factor, _stride, _known, _inverse);
    }
}
