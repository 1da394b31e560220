using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using HpcMopso.Simd;
using Wide = System.Runtime.Intrinsics.Vector256<double>;

namespace HpcMopso.Models;

/// <summary>
/// How alike a model's values are at two points: k = M(r) + Σ bₖ·W(Δₖ/λ). M is Matérn's 5/2 function of r² = 5·Σ
/// (Δₖ/ℓₖ)², for variables that act together. W(t) = (1 − t)³(1 + 3t) up to t = 1 is Wendland's, for what each does
/// alone, which far fewer points can show. Two different labels are a fixed Δ apart.
/// </summary>
internal sealed class Kernel
{
    private const double LabelsApart = 0.5;
    private readonly int _axes;

    // By axis: Δ = min(stretch · |a − b|, cap); 5/ℓ²; and b.
    private readonly double[] _stretch;
    private readonly double[] _cap;
    private readonly double[] _sharpness;
    private readonly double[] _effects;
    private readonly Wide[] _slopes;
    private double _inverseReach;

    /// <param name="ordered">For each axis, whether its values have an order.</param>
    public Kernel(IReadOnlyList<bool> ordered)
    {
        _axes = ordered.Count;
        _stretch = [.. ordered.Select(isOrdered => isOrdered ? 1 : 1e9)];
        _cap = [.. ordered.Select(isOrdered => isOrdered ? 1 : LabelsApart)];
        _sharpness = new double[_axes];
        _effects = new double[_axes];
        _slopes = new Wide[Parameters];
    }

    /// <summary>
    /// The logarithms of each ℓ, of each b, of λ, and of the noise as a share of <see cref="Variance"/>.
    /// </summary>
    public int Parameters => (2 * _axes) + 2;

    /// <summary>k of a point with itself.</summary>
    public double Variance { get; private set; }

    public double NoiseShare { get; private set; }

    public void Set(ReadOnlySpan<double> parameters)
    {
        Variance = 1;
        for (int k = 0; k < _axes; k++)
        {
            _sharpness[k] = 5 * PortableMath.Exp(-2 * parameters[k]);
            _effects[k] = PortableMath.Exp(parameters[_axes + k]);
            Variance += _effects[k];
        }

        _inverseReach = PortableMath.Exp(-parameters[^2]);
        NoiseShare = PortableMath.Exp(parameters[^1]);
    }

    /// <summary>k of a point with the first of some others, four to a vector.</summary>
    public void Row(ReadOnlySpan<double> point, PointColumns others, Span<double> row)
    {
        Span<Wide> wide = MemoryMarshal.Cast<double, Wide>(row);
        for (int bundle = 0; bundle < wide.Length; bundle++)
        {
            ReadOnlySpan<Wide> columns = others.Bundle(bundle);
            Wide squared = default;
            Wide alone = default;
            for (int k = 0; k < columns.Length; k++)
            {
                Wide delta = Delta(columns[k], point[k], k);
                Wide t = Vector256.MinNative(delta * _inverseReach, Wide.One);
                Wide rest = Wide.One - t;
                squared += delta * delta * _sharpness[k];
                alone += rest * rest * (rest * _effects[k]) * (Wide.One + (t * 3));
            }

            Wide r = Vector256.Sqrt(squared);
            wide[bundle] = alone + ((Wide.One + r + (squared * (1.0 / 3))) * PortableMath.Decay(r));
        }
    }

    /// <summary>Begins a sum of weight · ∂k/∂parameter over pairs of points.</summary>
    public void ClearSlopes() => Array.Clear(_slopes);

    public void AddSlopes(ReadOnlySpan<double> point, PointColumns others, ReadOnlySpan<double> weights)
    {
        ReadOnlySpan<Wide> wide = MemoryMarshal.Cast<double, Wide>(weights);
        Span<Wide> slopes = _slopes;
        for (int bundle = 0; bundle < wide.Length; bundle++)
        {
            ReadOnlySpan<Wide> columns = others.Bundle(bundle);
            Wide squared = default;
            for (int k = 0; k < columns.Length; k++)
            {
                Wide delta = Delta(columns[k], point[k], k);
                squared += delta * delta * _sharpness[k];
            }

            // ∂M/∂log ℓₖ = (1 + r)·exp(−r)/3 · 5(Δₖ/ℓₖ)², and ∂W/∂log λ = 12·t²(1 − t)².
            Wide r = Vector256.Sqrt(squared);
            Wide together = wide[bundle] * (Wide.One + r) * PortableMath.Decay(r) * (1.0 / 3);
            Wide reach = default;
            for (int k = 0; k < columns.Length; k++)
            {
                Wide delta = Delta(columns[k], point[k], k);
                Wide t = Vector256.MinNative(delta * _inverseReach, Wide.One);
                Wide rest = Wide.One - t;
                Wide shared = rest * rest * _effects[k];
                slopes[k] += together * (delta * delta * _sharpness[k]);
                slopes[_axes + k] += wide[bundle] * shared * rest * (Wide.One + (t * 3));
                reach += shared * t * t;
            }

            slopes[^2] += wide[bundle] * reach * 12;
        }
    }

    /// <summary>
    /// Writes those sums, with the noise's part added for a total weight of the pairs of a point with itself.
    /// </summary>
    public void WriteSlopes(double ownWeight, Span<double> gradient)
    {
        for (int p = 0; p < gradient.Length; p++)
        {
            gradient[p] = _slopes[p][0] + _slopes[p][1] + _slopes[p][2] + _slopes[p][3];
        }

        for (int k = 0; k < _axes; k++)
        {
            gradient[_axes + k] += ownWeight * NoiseShare * _effects[k];
        }

        gradient[^1] = ownWeight * NoiseShare * Variance;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Wide Delta(Wide values, double value, int axis) =>
        Vector256.MinNative(
            Vector256.Abs(values - Vector256.Create(value)) * _stretch[axis],
            Vector256.Create(_cap[axis])
        );
}
