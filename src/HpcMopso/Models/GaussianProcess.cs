using System.Runtime.InteropServices;
using HpcMopso.Simd;
using Wide = System.Runtime.Intrinsics.Vector256<double>;

namespace HpcMopso.Models;

/// <summary>
/// Gaussian-process regression (Rasmussen and Williams, 2006). The level and the amplitude take their likeliest values
/// in closed form, so the values' units do not matter.
/// </summary>
internal sealed class GaussianProcess(IReadOnlyList<bool> ordered, int capacity)
{
    /// <summary>Points are predicted in groups of this many.</summary>
    public const int Group = 8;

    private readonly int _stride = PointColumns.Padded(capacity);

    // L with L·Lᵀ = K, the kernel's matrix with its noise.
    private readonly double[] _factor = new double[PointColumns.Padded(capacity) * capacity];

    // K⁻¹·1 and K⁻¹·(values − level).
    private readonly double[] _ones = new double[capacity];
    private readonly double[] _weights = new double[capacity];
    private readonly double[] _row = new double[PointColumns.Padded(capacity)];
    private readonly double[] _lanes = new double[Group * capacity];
    private double[] _inverse = [];
    private double _level;
    private double _amplitude;
    private double _halfLogDeterminant;

    // The points that have values. Those after them are only assumed.
    private int _known;

    public Kernel Kernel { get; } = new(ordered);

    public PointColumns Points { get; } = new(ordered.Count, capacity);

    /// <summary>After a change of the points or the kernel. False if rounding has made the matrix singular.</summary>
    public bool Factor()
    {
        _known = Points.Count;
        _halfLogDeterminant = 0;
        for (int i = 0; i < _known; i++)
        {
            if (!Extend(i))
            {
                return false;
            }

            _halfLogDeterminant += PortableMath.Log(_factor[(i * _stride) + i]);
        }

        _ones.AsSpan(0, _known).Fill(1);
        Dense.Solve(_factor, _stride, _ones.AsSpan(0, _known));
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

        Dense.Solve(_factor, _stride, weights);
        _amplitude = Math.Max(Dense.Dot(weights, _row) / _known, 1e-30);
        return (0.5 * _known * PortableMath.Log(_amplitude)) + _halfLogDeterminant;
    }

    /// <summary>The gradient of that in the kernel's parameters: ½ Σ (K⁻¹ − α·αᵀ/amplitude)ᵢⱼ · ∂Kᵢⱼ.</summary>
    public void Gradient(Span<double> gradient)
    {
        Invert();
        Kernel.ClearSlopes();
        double ownWeight = 0;
        for (int i = 0; i < _known; i++)
        {
            Span<double> row = _row.AsSpan(0, PointColumns.Padded(i + 1));
            row.Clear();
            _inverse.AsSpan(i * _stride, i + 1).CopyTo(row);
            Dense.AddScaled(row, -_weights[i] / _amplitude, _weights.AsSpan(0, i + 1));
            row[i] /= 2;
            ownWeight += row[i];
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

    /// <summary>
    /// Assumes that a point has been seen to be as predicted. That changes no mean, and lowers the deviations near it.
    /// </summary>
    public void Assume(ReadOnlySpan<double> point)
    {
        if (Points.Count == capacity)
        {
            return;
        }

        Points.Add(point);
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
        int n = Points.Count;
        int axes = ordered.Count;
        Span<double> lanes = _lanes.AsSpan(0, Group * n);
        lanes.Clear();
        for (int lane = 0; lane < means.Length; lane++)
        {
            Kernel.Row(points.Slice(lane * axes, axes), Points, _row.AsSpan(0, PointColumns.Padded(n)));
            means[lane] = _level + Dense.Dot(_weights.AsSpan(0, _known), _row);
            for (int i = 0; i < n; i++)
            {
                lanes[(i * Group) + lane] = _row[i];
            }
        }

        (Wide low, Wide high) = Explained(MemoryMarshal.Cast<double, Wide>(lanes));
        for (int lane = 0; lane < means.Length; lane++)
        {
            double explained = lane < Wide.Count ? low[lane] : high[lane - Wide.Count];
            deviations[lane] = Math.Sqrt(_amplitude * Math.Max(Kernel.Variance - explained, 1e-14 * Kernel.Variance));
        }
    }

    /// <summary>Adds a row to the Cholesky factor.</summary>
    private bool Extend(int i)
    {
        Span<double> row = _factor.AsSpan(i * _stride, PointColumns.Padded(i + 1));
        Kernel.Row(Points[i], Points, row);
        Dense.SolveLower(_factor, _stride, row[..i]);
        double pivot = (Kernel.Variance * (1 + Kernel.NoiseShare)) - Dense.Dot(row[..i], row);
        row[i] = Math.Sqrt(pivot);
        return pivot > 0;
    }

    /// <summary>
    /// |L⁻¹·k|² for a k in each lane. Two sums for each half run side by side, so that neither waits.
    /// </summary>
    private unsafe (Wide Low, Wide High) Explained(Span<Wide> lanes)
    {
        Wide low = default;
        Wide high = default;
        fixed (Wide* v = lanes)
        fixed (double* factor = _factor)
        {
            for (int i = 0; i < lanes.Length / 2; i++)
            {
                double* row = factor + (i * _stride);
                Wide evenLow = v[2 * i];
                Wide evenHigh = v[(2 * i) + 1];
                Wide oddLow = default;
                Wide oddHigh = default;
                int j = 0;
                for (Wide* pair = v; j + 1 < i; j += 2, pair += 4)
                {
                    evenLow -= pair[0] * row[j];
                    evenHigh -= pair[1] * row[j];
                    oddLow -= pair[2] * row[j + 1];
                    oddHigh -= pair[3] * row[j + 1];
                }

                if (j < i)
                {
                    evenLow -= v[2 * j] * row[j];
                    evenHigh -= v[(2 * j) + 1] * row[j];
                }

                v[2 * i] = (evenLow + oddLow) * (1 / row[i]);
                v[(2 * i) + 1] = (evenHigh + oddHigh) * (1 / row[i]);
                low += v[2 * i] * v[2 * i];
                high += v[(2 * i) + 1] * v[(2 * i) + 1];
            }
        }

        return (low, high);
    }

    private void Invert()
    {
        _inverse = _inverse.Length > 0 ? _inverse : new double[_factor.Length];
        Dense.Invert(_factor, _stride, _known, _inverse);
    }
}
