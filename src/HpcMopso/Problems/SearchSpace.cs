using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using HpcMopso.Problems.Domains;
using HpcMopso.Problems.Groups;
using HpcMopso.Problems.Linear;
using HpcMopso.Simd;
using Wide = System.Runtime.Intrinsics.Vector256<double>;

namespace HpcMopso.Problems;

/// <summary>
/// Maps between the user's points and the unit cube that searches work in. A fixed variable has no axis, nor has
/// one that is never active.
/// </summary>
internal sealed class SearchSpace
{
    private readonly IReadOnlyList<Variable> _variables;
    private readonly Conditions _conditions;
    private readonly Domain[] _domains;
    private readonly Domain[] _byAxis;
    private readonly int[] _allAxes;
    private readonly bool[] _ordered;
    private readonly double[] _lower;
    private readonly double[] _upper;

    // Where each axis lies while it is inactive.
    private readonly double[] _parked = [];

    // Whether all are plain reals, and enough to fill a vector.
    private readonly bool _allReal;

    public SearchSpace(Problem problem)
    {
        IReadOnlyList<Variable> variables = problem.Variables;
        _variables = variables;
        _conditions = problem.Conditions;
        _lower = [.. variables.Select(v => v.Lower)];
        _upper = [.. variables.Select(v => v.Upper)];
        _domains = DomainsOf(problem);
        _byAxis = [.. _domains.SelectMany(domain => Enumerable.Repeat(domain, domain.Axes))];
        _allAxes = [.. Enumerable.Range(0, Axes)];
        _ordered = [.. _byAxis.Select(domain => domain.IsOrdered)];
        _allReal =
            Axes >= Wide.Count && _conditions.IsEmpty && _domains.OfType<RealDomain>().Count() == variables.Count;
        Discrete = [.. _domains.OfType<DiscreteDomain>()];
        UnorderedAxes = Array.FindAll(_allAxes, axis => !IsOrdered(axis));
        Size = _domains.Aggregate(1.0, (size, domain) => size * domain.Size);
        if (!_conditions.IsEmpty)
        {
            _parked = ParkingPlaces();
            ILookup<int, Requirement> parents = Branches.RequirementsByParent(problem);
            bool canSwitch = Array.Exists(Discrete, domain => parents.Contains(domain.Column));
            Branches = canSwitch ? new Branches(problem, _domains, _parked) : null;
        }

        Region = problem.Linear.Count > 0 ? new LinearRegion(problem, this) : null;
    }

    public IReadOnlyList<Domain> Domains => _domains;

    /// <summary>The part of the cube that the linear constraints leave, if there are any.</summary>
    public LinearRegion? Region { get; }

    /// <summary>Null if every axis is always active.</summary>
    public Branches? Branches { get; }

    public int Axes => _byAxis.Length;

    public DiscreteDomain[] Discrete { get; }

    public int[] UnorderedAxes { get; }

    /// <summary>The number of points, as if all variables were active; infinite if any is continuous.</summary>
    public double Size { get; }

    /// <summary>Whether the length of a step matters on some axis.</summary>
    public bool HasGraded => Array.Exists(_domains, domain => domain.IsGraded);

    public bool IsOrdered(int axis) => _ordered[axis];

    /// <inheritdoc cref="Domain.SizeOf"/>
    public double SizeOf(int axis) => _byAxis[axis].SizeOf(axis);

    public Domain DomainOf(int axis) => _byAxis[axis];

    /// <summary>They last until the next call.</summary>
    public ReadOnlySpan<int> ActiveAxes(ReadOnlySpan<double> unit) =>
        Branches == null ? _allAxes : Branches.ActiveAxes(unit);

    /// <summary>One that is active at a point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int AnyAxis(ReadOnlySpan<double> unit, RandomStream random) =>
        Branches == null ? random.Below(unit.Length) : random.Any(Branches.ActiveAxes(unit));

    /// <summary>Moves a point to the one place that stands for its design.</summary>
    public void Snap(Span<double> unit)
    {
        foreach (DiscreteDomain domain in Discrete)
        {
            domain.Snap(unit);
        }

        Branches?.Park(unit);
    }

    /// <summary>Clips a point to the cube, and snaps it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Confine(Span<double> unit)
    {
        Values.Clip(unit);
        Snap(unit);
    }

    /// <summary>Confines a point that has moved from an origin, and returns the step's squared length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ConfineStep(Span<double> unit, ReadOnlySpan<double> origin)
    {
        if (Discrete.Length == 0)
        {
            return Values.ClipStep(unit, origin);
        }

        Confine(unit);
        return SquaredDistance(unit, origin);
    }

    /// <summary>The same for a step on one axis. In a continuous space that needs no look at the rest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ConfineStep(Span<double> unit, ReadOnlySpan<double> origin, int axis)
    {
        if (Discrete.Length > 0)
        {
            return ConfineStep(unit, origin);
        }

        unit[axis] = Values.Clip(unit[axis]);
        double step = unit[axis] - origin[axis];
        return step * step;
    }

    /// <summary>
    /// Gives the variable on an axis another value, about <paramref name="step"/> of its range away. What that switches
    /// on is random.
    /// </summary>
    public void Change(Span<double> unit, int axis, double step, RandomStream random)
    {
        if (Branches?.IsParent(axis) == true)
        {
            Branches.Scatter(unit, random);
        }

        _byAxis[axis].Change(unit, axis, step, random);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double SquaredDistance(ReadOnlySpan<double> a, ReadOnlySpan<double> b) =>
        UnorderedAxes.Length == 0 ? Values.SquaredDistance(a, b) : SquaredDistanceByDomain(a, b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Decode(ReadOnlySpan<double> unit, Span<double> x)
    {
        if (_allReal)
        {
            DecodeReals(unit, x);
        }
        else
        {
            DecodeByDomain(unit, x);
        }
    }

    /// <summary>Row-major points, as many as fit.</summary>
    public void DecodeRows(ReadOnlySpan<double> units, Span<double> x)
    {
        for (int width = _lower.Length, axes = Axes; !x.IsEmpty; x = x[width..], units = units[axes..])
        {
            Decode(units[..axes], x[..width]);
        }
    }

    /// <summary>
    /// The inverse of <see cref="Decode"/>, up to rounding. A value that its variable cannot take is refused.
    /// </summary>
    public void Encode(ReadOnlySpan<double> x, Span<double> unit, string label)
    {
        Check.Length(label, x.Length, 1, _variables.Count);
        if (FaultOf(x) is { } fault)
        {
            throw Check.Error($"{label}: {fault}");
        }

        _parked.CopyTo(unit);
        foreach (Domain domain in _domains)
        {
            if (!double.IsNaN(x[domain.Column]))
            {
                domain.Encode(x, unit);
            }
        }
    }

    /// <summary>Where a point would lie that may be off the steps or outside the bounds.</summary>
    public void Place(ReadOnlySpan<double> x, Span<double> unit)
    {
        _parked.CopyTo(unit);
        foreach (Domain domain in _domains)
        {
            if (!double.IsNaN(x[domain.Column]))
            {
                domain.Place(x, unit);
            }
        }
    }

    /// <summary>The place of a point, or if the variables cannot take it, of the nearest that they can.</summary>
    public void EncodeNearest(ReadOnlySpan<double> x, Span<double> unit, string label)
    {
        Check.Length(label, x.Length, 1, _variables.Count);
        if (FaultOf(x) == null)
        {
            Encode(x, unit, label);
            return;
        }

        Place(x, unit);
        Confine(unit);
    }

    /// <summary>Whether every value is of its variable's type, and the columns go together.</summary>
    public bool CanEvaluate(double[] x) =>
        _variables.Zip(x).All(cell => cell.First.CanBeEvaluatedAt(cell.Second)) && FaultAmongColumns(x) == null;

    /// <summary>Why the variables cannot take a point, or null if they can.</summary>
    public string? FaultOf(ReadOnlySpan<double> x)
    {
        string? fault = null;
        for (int column = 0; column < x.Length; column++)
        {
            fault ??= _variables[column].FaultOf(x[column]);
        }

        return fault ?? FaultAmongColumns(x);
    }

    private static Domain[] DomainsOf(Problem problem)
    {
        var domains = new List<Domain>();
        int axis = 0;
        foreach ((VariableGroup group, int column) in problem.Groups)
        {
            bool isFixed = problem.Variables[column].Lower == problem.Variables[column].Upper;
            if (!isFixed && !problem.Conditions.IsNeverActive(column))
            {
                domains.AddRange(group.NewDomains(column, axis));
                axis = domains[^1].FirstAxis + domains[^1].Axes;
            }
        }

        return [.. domains];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Wide Decoded(ref double shares, ref double lowers, ref double uppers, nuint at)
    {
        Wide share = Vector256.LoadUnsafe(ref shares, at);
        Wide lower = Vector256.LoadUnsafe(ref lowers, at);
        Wide upper = Vector256.LoadUnsafe(ref uppers, at);
        Wide inside = Vector256.MinNative(lower + (share * (upper - lower)), upper);
        return Vector256.ConditionalSelect(Vector256.Equals(share, Wide.One), upper, inside);
    }

    /// <summary>
    /// Mid-range; but for a choice a place that no label has, so that models take it for none of them.
    /// </summary>
    private double[] ParkingPlaces()
    {
        double[] places = [.. Enumerable.Repeat(0.5, Axes)];
        Snap(places);
        foreach (ChoiceDomain choice in Discrete.OfType<ChoiceDomain>())
        {
            places[choice.FirstAxis] = 0;
        }

        return places;
    }

    private string? FaultAmongColumns(ReadOnlySpan<double> x)
    {
        string? fault = _conditions.FaultOf(x);
        foreach (Domain domain in _domains)
        {
            fault ??= double.IsNaN(x[domain.Column]) ? null : domain.FaultOf(x);
        }

        return fault;
    }

    private double SquaredDistanceByDomain(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double sum = 0;
        foreach (Domain domain in _domains)
        {
            sum += domain.SquaredDistance(a, b);
        }

        return sum;
    }

    private void DecodeByDomain(ReadOnlySpan<double> unit, Span<double> x)
    {
        _lower.CopyTo(x);
        foreach (Domain domain in _domains)
        {
            domain.Decode(unit, x);
        }

        _conditions.Blank(x);
    }

    /// <summary><see cref="RealDomain.Decode"/>, four at a time. The last four may overlap the ones before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void DecodeReals(ReadOnlySpan<double> unit, Span<double> x)
    {
        int length = _lower.Length;
        ref double from = ref MemoryMarshal.GetReference(unit[..length]);
        ref double to = ref MemoryMarshal.GetReference(x[..length]);
        ref double lower = ref _lower[0];
        ref double upper = ref _upper[0];
        nuint last = (nuint)(length - Wide.Count);
        for (nuint at = 0; at < last; at += (nuint)Wide.Count)
        {
            Decoded(ref from, ref lower, ref upper, at).StoreUnsafe(ref to, at);
        }

        Decoded(ref from, ref lower, ref upper, last).StoreUnsafe(ref to, last);
    }
}
