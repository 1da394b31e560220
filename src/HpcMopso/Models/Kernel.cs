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
        Span<Wide> squares = Squares(values.Length);
        for (int pair = 0; pair < values.Length / 2; pair++)
        {
            SumAxes(point, others.BundlePair(pair), ref squares[2 * pair], ref values[2 * pair]);
        }

        AddMatern(squares, values);
    }

    /// <summary>For each of some points, its k with one pair of bundles.</summary>
    public void Columns(PointColumns points, ReadOnlySpan<Wide> pair, Span<Wide> values)
    {
        Span<Wide> squares = Squares(values.Length);
        for (int i = 0; i < points.Count; i++)
        {
            SumAxes(points[i], pair, ref squares[2 * i], ref values[2 * i]);
        }

        AddMatern(squares, values);
    }

    /// <summary>Begins a sum of weight · ∂k/∂parameter over pairs of points.</summary>
    public void ClearSlopes() => Array.Clear(_slopes);

    public void AddSlopes(ReadOnlySpan<double> point, PointColumns others, ReadOnlySpan<double> weights)
    {
        ReadOnlySpan<Wide> wide = MemoryMarshal.Cast<double, Wide>(weights);
        Span<Wide> together = Squares(wide.Length);
        Span<Wide> unused = stackalloc Wide[2];
        for (int pair = 0; pair < wide.Length / 2; pair++)
        {
            SumAxes(point, others.BundlePair(pair), ref together[2 * pair], ref unused[0]);
        }

        // ∂M/∂log ℓₖ = (1 + r)·exp(−r)/3 · 5(Δₖ/ℓₖ)², and ∂W/∂log λ = 12·t²(1 − t)².
        Span<Wide> roots = Roots(together, out Span<Wide> decays);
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
                ofEffects[k] += weight * shared * rest * (Wide.One + (t + t + t));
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

    private void AddMatern(ReadOnlySpan<Wide> squares, Span<Wide> values)
    {
        Span<Wide> roots = Roots(squares, out Span<Wide> decays);
        for (int i = 0; i < values.Length; i++)
        {
            values[i] += (Wide.One + roots[i] + (squares[i] * (1.0 / 3))) * decays[i];
        }
    }

    /// <summary>Each r, and each exp(−r). Short loops keep the CPU busier than one long chain would.</summary>
    private Span<Wide> Roots(ReadOnlySpan<Wide> squares, out Span<Wide> decays)
    {
        Span<Wide> roots = _roots.AsSpan(0, squares.Length);
        for (int i = 0; i < roots.Length; i++)
        {
            roots[i] = Vector256.Sqrt(squares[i]);
        }

        decays = _decays.AsSpan(0, squares.Length);
        PortableMath.Decay(roots, decays);
        return roots;
    }

    /// <summary>b·W(t), for t = Δ/λ.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Wide Wendland(Wide t, Wide effect, Wide one)
    {
        t = Vector256.MinNative(t, one);
        Wide rest = one - t;
        return rest * rest * (rest * effect) * (one + (t + t + t));
    }

    /// <summary>Writes two r² and two Σ bₖ·W, of a point with a pair of bundles.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SumAxes(ReadOnlySpan<double> point, ReadOnlySpan<Wide> pair, ref Wide squares, ref Wide alone)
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

        squares = lowSquare;
        Unsafe.Add(ref squares, 1) = highSquare;
        alone = lowAlone;
        Unsafe.Add(ref alone, 1) = highAlone;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Wide BetweenLabels(Wide gap) => Vector256.MinNative(gap * 1e9, Vector256.Create(LabelsApart));

    private Span<Wide> Squares(int count)
    {
        if (_squares.Length < count)
        {
            _squares = new Wide[2 * count];
            _roots = new Wide[2 * count];
            _decays = new Wide[2 * count];
        }

        return _squares.AsSpan(0, count);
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
