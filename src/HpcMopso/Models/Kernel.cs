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
    private readonly Axis[] _byAxis;
    private readonly Wide[] _slopes;

    // For each bundle of a row, r², r and exp(−r).
    private Wide[] _squares = [];
    private Wide[] _roots = [];
    private Wide[] _decays = [];
    private double _inverseReach;

    /// <param name="ordered">For each axis, whether its values have an order.</param>
    public Kernel(IReadOnlyList<bool> ordered)
    {
        _axes = ordered.Count;
        _byAxis = [.. ordered.Select(isOrdered => new Axis { IsLabel = !isOrdered })];
        _slopes = new Wide[Parameters];
    }

    /// <summary>
    /// The logarithms of each ℓ, of each b, of λ, and of the noise as a share of <see cref="Variance"/>.
    /// </summary>
    public int Parameters => (2 * _axes) + 2;

    /// <summary>k of a point with itself.</summary>
    public double Variance { get; private set; }

    public double NoiseShare { get; private set; }

    /// <summary>The parameters as they were last set.</summary>
    public double[] Settings { get; private set; } = [];

    public void Set(ReadOnlySpan<double> parameters)
    {
        Settings = [.. parameters];
        Variance = 1;
        for (int k = 0; k < _axes; k++)
        {
            _byAxis[k].Sharpness = 5 * PortableMath.Exp(-2 * parameters[k]);
            _byAxis[k].Effect = PortableMath.Exp(parameters[_axes + k]);
            Variance += _byAxis[k].Effect;
        }

        _inverseReach = PortableMath.Exp(-parameters[^2]);
        NoiseShare = PortableMath.Exp(parameters[^1]);
    }

    /// <summary>k of a point with the first of some others, for a padded number of them.</summary>
    public void Row(ReadOnlySpan<double> point, PointColumns others, Span<double> row)
    {
        Span<Wide> values = MemoryMarshal.Cast<double, Wide>(row);
        Reserve(values.Length);
        for (int pair = 0; pair < values.Length / 2; pair++)
        {
            SumAxes(point, others.BundlePair(pair), 2 * pair, values);
        }

        AddMatern(values);
    }

    /// <summary>For each of some points, its k with one pair of bundles.</summary>
    public void Columns(PointColumns points, ReadOnlySpan<Wide> pair, Span<Wide> values)
    {
        Reserve(values.Length);
        for (int i = 0; i < points.Count; i++)
        {
            SumAxes(points[i], pair, 2 * i, values);
        }

        AddMatern(values);
    }

    /// <summary>Begins a sum of weight · ∂k/∂parameter over pairs of points.</summary>
    public void ClearSlopes() => Array.Clear(_slopes);

    public void AddSlopes(ReadOnlySpan<double> point, PointColumns others, ReadOnlySpan<double> weights)
    {
        ReadOnlySpan<Wide> wide = MemoryMarshal.Cast<double, Wide>(weights);
        Reserve(wide.Length);
        Span<Wide> roots = _roots.AsSpan(0, wide.Length);
        for (int bundle = 0; bundle < roots.Length; bundle++)
        {
            roots[bundle] = Vector256.Sqrt(SquareOf(point, others.Bundle(bundle)));
        }

        // ∂M/∂log ℓₖ = (1 + r)·exp(−r)/3 · 5(Δₖ/ℓₖ)², and ∂W/∂log λ = 12·t²(1 − t)².
        Span<Wide> decays = _decays.AsSpan(0, wide.Length);
        Span<Wide> together = _squares.AsSpan(0, wide.Length);
        PortableMath.Decay(roots, decays);
        for (int bundle = 0; bundle < wide.Length; bundle++)
        {
            together[bundle] = wide[bundle] * (Wide.One + roots[bundle]) * decays[bundle] * (1.0 / 3);
        }

        ReadOnlySpan<Axis> axes = _byAxis;
        Span<Wide> ofLengths = _slopes.AsSpan(0, axes.Length);
        Span<Wide> ofEffects = _slopes.AsSpan(axes.Length, axes.Length);
        var inverseReach = Vector256.Create(_inverseReach);
        for (int bundle = 0; bundle < wide.Length; bundle++)
        {
            ReadOnlySpan<Wide> columns = others.Bundle(bundle);
            (Wide weight, Wide joint) = (wide[bundle], together[bundle]);
            Wide reach = default;
            for (int k = 0; k < axes.Length; k++)
            {
                Wide delta = axes[k].Delta(columns[k], Vector256.Create(point[k]));
                Wide t = Vector256.MinNative(delta * inverseReach, Wide.One);
                Wide rest = Wide.One - t;
                Wide shared = rest * rest * axes[k].Effect;
                ofLengths[k] += joint * (delta * delta * axes[k].Sharpness);
                ofEffects[k] += weight * shared * rest * (Wide.One + (t * 3));
                reach += shared * t * t;
            }

            _slopes[^2] += weight * reach * 12;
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
            gradient[_axes + k] += ownWeight * NoiseShare * _byAxis[k].Effect;
        }

        gradient[^1] = ownWeight * NoiseShare * Variance;
    }

    private void AddMatern(Span<Wide> values)
    {
        ReadOnlySpan<Wide> squares = _squares.AsSpan(0, values.Length);
        ReadOnlySpan<Wide> roots = _roots.AsSpan(0, values.Length);
        Span<Wide> decays = _decays.AsSpan(0, values.Length);
        PortableMath.Decay(roots, decays);
        for (int i = 0; i < values.Length; i++)
        {
            values[i] += (Wide.One + roots[i] + (squares[i] * (1.0 / 3))) * decays[i];
        }
    }

    /// <summary>r² of a point with a bundle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Wide SquareOf(ReadOnlySpan<double> point, ReadOnlySpan<Wide> columns)
    {
        ReadOnlySpan<Axis> axes = _byAxis;
        Wide square = default;
        for (int k = 0; k < axes.Length; k++)
        {
            Wide delta = axes[k].Delta(columns[k], Vector256.Create(point[k]));
            square += delta * delta * axes[k].Sharpness;
        }

        return square;
    }

    /// <summary>b·W(t), for t = Δ/λ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Wide Wendland(Wide t, Wide effect, Wide one)
    {
        t = Vector256.MinNative(t, one);
        Wide rest = one - t;
        return rest * rest * (rest * effect) * (one + (t * 3));
    }

    /// <summary>
    /// Writes r², r and Σ bₖ·W of a point with a pair of bundles, to two places from <paramref name="at"/>. The slow
    /// square roots cost nothing here, since they overlap with the next call's sums.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SumAxes(ReadOnlySpan<double> point, ReadOnlySpan<Wide> pair, int at, Span<Wide> alone)
    {
        (Wide lowSquare, Wide highSquare, Wide lowAlone, Wide highAlone) = (Wide.Zero, Wide.Zero, Wide.Zero, Wide.Zero);
        var inverseReach = Vector256.Create(_inverseReach);
        var one = Wide.One;
        ref Axis axis = ref _byAxis[0];
        ref Wide column = ref MemoryMarshal.GetReference(pair);
        nint second = point.Length;
        foreach (double value in point)
        {
            var own = Vector256.Create(value);
            Wide low = Vector256.Abs(own - column);
            Wide high = Vector256.Abs(own - Unsafe.Add(ref column, second));
            if (axis.IsLabel)
            {
                (low, high) = (BetweenLabels(low), BetweenLabels(high));
            }

            var sharpness = Vector256.Create(axis.Sharpness);
            var effect = Vector256.Create(axis.Effect);
            lowSquare += low * low * sharpness;
            highSquare += high * high * sharpness;
            lowAlone += Wendland(low * inverseReach, effect, one);
            highAlone += Wendland(high * inverseReach, effect, one);
            axis = ref Unsafe.Add(ref axis, 1);
            column = ref Unsafe.Add(ref column, 1);
        }

        _squares[at] = lowSquare;
        _squares[at + 1] = highSquare;
        _roots[at] = Vector256.Sqrt(lowSquare);
        _roots[at + 1] = Vector256.Sqrt(highSquare);
        alone[at] = lowAlone;
        alone[at + 1] = highAlone;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Wide BetweenLabels(Wide gap) => Vector256.MinNative(gap * 1e9, Vector256.Create(LabelsApart));

    private void Reserve(int count)
    {
        if (_squares.Length < count)
        {
            _squares = new Wide[2 * count];
            _roots = new Wide[2 * count];
            _decays = new Wide[2 * count];
        }
    }

    private struct Axis
    {
        /// <summary>5/ℓ².</summary>
        public double Sharpness;

        /// <summary>b.</summary>
        public double Effect;
        public bool IsLabel;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly Wide Delta(Wide a, Wide b) =>
            IsLabel ? BetweenLabels(Vector256.Abs(a - b)) : Vector256.Abs(a - b);
    }
}
