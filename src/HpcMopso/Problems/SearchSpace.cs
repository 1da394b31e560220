using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace HpcMopso;

/// <summary>
/// Maps between the user's points and the unit cube in which the swarm flies. Fixed variables have no axis in the cube.
/// A discrete variable owns equal cells of its axis, so each of its values, bounds included, is equally easy to reach.
/// </summary>
internal sealed class SearchSpace
{
    private readonly IReadOnlyList<Variable> _variables;
    private readonly Axis[] _axes;
    private readonly double[] _lower, _upper;
    private readonly bool _plain;

    public SearchSpace(IReadOnlyList<Variable> variables)
    {
        _variables = variables;
        (_lower, _upper) = ([.. variables.Select(v => v.Lower)], [.. variables.Select(v => v.Upper)]);
        _axes = [.. variables.Index().Where(v => v.Item.Lower < v.Item.Upper).Select(v => Axis.Of(v.Index, v.Item))];
        _plain = _axes.Length >= 4 && _axes.Length == variables.Count && _axes.All(a => a.Kind == VariableKind.Real);
        DiscreteAxes = [.. Enumerable.Range(0, _axes.Length).Where(k => Levels(k) > 0)];
        ChoiceAxes = Array.FindAll(DiscreteAxes, IsChoice);
        Size = DiscreteAxes.Length == _axes.Length ? _axes.Aggregate(1.0, (size, axis) => size * axis.Levels) : double.PositiveInfinity;
    }

    public int Axes => _axes.Length;

    public int[] DiscreteAxes { get; }

    public int[] ChoiceAxes { get; }

    /// <summary>The number of distinct points; infinite if any axis is continuous.</summary>
    public double Size { get; }

    /// <summary>The number of values on an axis, or 0 if it is continuous.</summary>
    public double Levels(int axis) => _axes[axis].Levels;

    public bool IsChoice(int axis) => _axes[axis].Kind == VariableKind.Choice;

    public double Level(int axis, double unit) => Math.Min(Math.Floor(unit * Levels(axis)), Levels(axis) - 1);

    public double Centre(int axis, double level) => (level + 0.5) / Levels(axis);

    /// <summary>Moves discrete coordinates to the centres of their cells.</summary>
    public void Snap(Span<double> unit)
    {
        foreach (int axis in DiscreteAxes)
        {
            unit[axis] = Centre(axis, Level(axis, unit[axis]));
        }
    }

    /// <summary>Any two labels are equally far apart: half the range.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double SquaredDistance(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = ChoiceAxes.Length == 0 ? Values.SquaredDistance(a, b) : 0;
        for (int k = 0; ChoiceAxes.Length > 0 && k < a.Length; k++)
        {
            sum += IsChoice(k) && a[k] != b[k] ? 0.25 : (a[k] - b[k]) * (a[k] - b[k]);
        }

        return sum;
    }

    /// <summary>Clips and snaps a point, and returns its squared distance from another.</summary>
    public double Confine(Span<double> unit, ReadOnlySpan<double> origin)
    {
        Values.Clip(unit);
        Snap(unit);
        return SquaredDistance(unit, origin);
    }

    /// <summary>Another value of a discrete coordinate: any other label, or an integer about <paramref name="step"/> away and at least one.</summary>
    public double Change(int axis, double unit, double step, RandomStream random)
    {
        double levels = Levels(axis), level = Level(axis, unit);
        if (IsChoice(axis))
        {
            return Centre(axis, (level + 1 + random.Below((int)levels - 1)) % levels);
        }

        double distance = double.CopySign(Math.Max(1, Math.Round(Math.Abs(step) * levels)), step);
        double next = Math.Clamp(level + distance, 0, levels - 1);
        return Centre(axis, next != level ? next : Math.Clamp(level - distance, 0, levels - 1));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Decode(ReadOnlySpan<double> unit, Span<double> x)
    {
        if (!_plain)
        {
            DecodeMixed(unit, x);
            return;
        }

        // Axis.Linear, four at a time. The last four may overlap the ones before.
        int last = _lower.Length - 4;
        ref double from = ref MemoryMarshal.GetReference(unit[.._lower.Length]), to = ref MemoryMarshal.GetReference(x[.._lower.Length]);
        for (int k = 0; k < _lower.Length; k += 4)
        {
            nuint at = (uint)Math.Min(k, last);
            Vector256<double> u = Vector256.LoadUnsafe(ref from, at), lower = Vector256.LoadUnsafe(ref _lower[0], at), upper = Vector256.LoadUnsafe(ref _upper[0], at);
            Vector256.ConditionalSelect(Vector256.Equals(u, Vector256<double>.One), upper, Vector256.MinNative(lower + (u * (upper - lower)), upper)).StoreUnsafe(ref to, at);
        }
    }

    /// <summary>The inverse of <see cref="Decode"/>, up to rounding. A value that its variable cannot take is refused.</summary>
    public void Encode(ReadOnlySpan<double> x, Span<double> unit, string label)
    {
        for (int i = 0; i < x.Length; i++)
        {
            Variable variable = _variables[i];
            if (!(x[i] >= variable.Lower && x[i] <= variable.Upper) || (variable.IsDiscrete && !double.IsInteger(x[i])))
            {
                throw Check.Error($"{label}: '{variable.Name}' is {x[i]}, which is not {(variable.IsDiscrete ? "a whole number " : "")}within its bounds [{variable.Lower}, {variable.Upper}]");
            }
        }

        for (int k = 0; k < _axes.Length; k++)
        {
            Axis axis = _axes[k];
            double value = axis.Kind == VariableKind.Log ? PortableMath.Log(x[axis.Column]) : x[axis.Column];
            unit[k] = axis.Levels > 0 ? Centre(k, value - axis.Lower) : axis.Range > 0 ? Values.Clip((value - axis.Origin) / axis.Range) : 0;
        }
    }

    private void DecodeMixed(ReadOnlySpan<double> unit, Span<double> x)
    {
        _lower.CopyTo(x);
        for (int k = 0; k < _axes.Length; k++)
        {
            Axis axis = _axes[k];
            x[axis.Column] = axis.Kind switch
            {
                VariableKind.Real => axis.Linear(unit[k]),
                VariableKind.Log => axis.Logarithmic(unit[k]),
                _ => axis.Lower + Level(k, unit[k]),
            };
        }
    }

    private readonly record struct Axis(int Column, VariableKind Kind, double Lower, double Upper, double Origin, double Range, double Levels)
    {
        public static Axis Of(int column, Variable v)
        {
            (double origin, double end) = v.Kind == VariableKind.Log ? (PortableMath.Log(v.Lower), PortableMath.Log(v.Upper)) : (v.Lower, v.Upper);
            return new Axis(column, v.Kind, v.Lower, v.Upper, origin, end - origin, v.IsDiscrete ? v.Upper - v.Lower + 1 : 0);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public double Linear(double unit) => unit == 1 ? Upper : double.MinNative(Lower + (unit * Range), Upper);

        public double Logarithmic(double unit) => unit == 0 ? Lower : unit == 1 ? Upper : Math.Clamp(PortableMath.Exp(Origin + (unit * Range)), Lower, Upper);
    }
}
