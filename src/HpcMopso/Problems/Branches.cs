using HpcMopso.Problems.Domains;
using HpcMopso.Simd;

namespace HpcMopso.Problems;

/// <summary>
/// A problem's conditions in the unit cube. An inactive variable is parked in mid-range, so that points which are the
/// same in effect are equal. A branch is those values of a parent that switch on the same variables. It is for the one
/// thread that plans.
/// </summary>
internal sealed class Branches
{
    private readonly Conditions _conditions;
    private readonly double[] _lower;
    private readonly double[] _parked;
    private readonly int[] _columnOf;
    private readonly bool[] _isParent;
    private readonly Fork[] _forks;

    // The parents' values at the point that was last read, with NaN for all that is inactive.
    private readonly double[] _x;
    private readonly int[] _active;
    private readonly int[] _taken;

    /// <param name="problem">Some of its parents must not be fixed.</param>
    /// <param name="domains">Those of its space.</param>
    /// <param name="parked">Where each axis lies while it is inactive.</param>
    public Branches(Problem problem, IReadOnlyList<Domain> domains, double[] parked)
    {
        _conditions = problem.Conditions;
        _lower = [.. problem.Variables.Select(variable => variable.Lower)];
        _parked = parked;
        _columnOf = [.. domains.SelectMany(domain => domain.AllAxes.Select(domain.ColumnOf))];
        ILookup<int, Requirement> byParent = RequirementsByParent(problem);
        var forks = new List<Fork>();
        foreach (DiscreteDomain parent in domains.OfType<DiscreteDomain>().Where(own => byParent.Contains(own.Column)))
        {
            forks.Add(new Fork(parent, byParent[parent.Column], firstBranch: Count));
            Count += forks[^1].Count;
        }

        _forks = [.. forks];
        Widths = CountWidths();
        _isParent = Array.ConvertAll(_columnOf, byParent.Contains);
        (_x, _active, _taken) = (new double[_lower.Length], new int[_columnOf.Length], new int[_forks.Length]);
    }

    /// <summary>Branches are numbered from 0.</summary>
    public int Count { get; }

    /// <summary>By branch, how many columns it helps to switch on.</summary>
    public int[] Widths { get; }

    public static ILookup<int, Requirement> RequirementsByParent(Problem problem) =>
        problem.Conditions.Gates.SelectMany(gate => gate.Requirements).ToLookup(requirement => requirement.Parent);

    public bool IsParent(int axis) => _isParent[axis];

    /// <summary>There is always one. They last until the next call.</summary>
    public ReadOnlySpan<int> ActiveAxes(ReadOnlySpan<double> unit)
    {
        Read(unit);
        int count = 0;
        for (int axis = 0; axis < _columnOf.Length; axis++)
        {
            _active[count] = axis;
            count += IsActive(axis) ? 1 : 0;
        }

        return _active.AsSpan(0, count);
    }

    /// <summary>An active one that is a parent's, or that is not; or if there is no such, any that is active.</summary>
    public int AnyAxis(ReadOnlySpan<double> unit, RandomStream random, bool wantsParent)
    {
        ReadOnlySpan<int> active = ActiveAxes(unit);
        int count = 0;
        foreach (int axis in active)
        {
            if (_isParent[axis] == wantsParent)
            {
                _active[count++] = axis;
            }
        }

        return random.Any(count > 0 ? active[..count] : active);
    }

    /// <summary>Writes for each axis whether it is active.</summary>
    public void Mark(ReadOnlySpan<double> unit, Span<bool> active)
    {
        Read(unit);
        for (int axis = 0; axis < active.Length; axis++)
        {
            active[axis] = IsActive(axis);
        }
    }

    /// <summary>The branch that a point takes at each of its active parents. They last until the next call.</summary>
    public ReadOnlySpan<int> TakenBy(ReadOnlySpan<double> unit)
    {
        Read(unit);
        int count = 0;
        foreach (Fork fork in _forks)
        {
            if (!double.IsNaN(_x[fork.Parent.Column]))
            {
                _taken[count++] = fork.BranchOf(_x[fork.Parent.Column]);
            }
        }

        return _taken.AsSpan(0, count);
    }

    /// <summary>
    /// Writes another point as one that a move may draw on: it has the values of the point that is moved where it is
    /// inactive, and so has nothing to give, and for the parents, so that the point stays in its branches.
    /// </summary>
    public ReadOnlySpan<double> Lend(ReadOnlySpan<double> other, ReadOnlySpan<double> moved, Span<double> lent)
    {
        Read(other);
        for (int axis = 0; axis < _columnOf.Length; axis++)
        {
            lent[axis] = IsActive(axis) && !_isParent[axis] ? other[axis] : moved[axis];
        }

        return lent;
    }

    public void Park(Span<double> unit)
    {
        Read(unit);
        for (int axis = 0; axis < _columnOf.Length; axis++)
        {
            unit[axis] = IsActive(axis) ? unit[axis] : _parked[axis];
        }
    }

    /// <summary>Gives the inactive axes random values, for those that a change is about to switch on.</summary>
    public void Scatter(Span<double> unit, RandomStream random)
    {
        Read(unit);
        for (int axis = 0; axis < _columnOf.Length; axis++)
        {
            unit[axis] = IsActive(axis) ? unit[axis] : random.Uniform();
        }
    }

    private int[] CountWidths()
    {
        int[] widths = new int[Count];
        var forks = _forks.ToDictionary(fork => fork.Parent.Column);
        foreach (Gate gate in _conditions.Gates)
        {
            IEnumerable<int> opening = gate
                .Requirements.Where(own => forks.ContainsKey(own.Parent))
                .SelectMany(own => own.Values.Select(forks[own.Parent].BranchOf));
            foreach (int branch in opening.Distinct())
            {
                widths[branch] += gate.Width;
            }
        }

        return widths;
    }

    private bool IsActive(int axis) => !double.IsNaN(_x[_columnOf[axis]]);

    private void Read(ReadOnlySpan<double> unit)
    {
        _lower.CopyTo(_x, 0);
        foreach (Fork fork in _forks)
        {
            fork.Parent.Decode(unit, _x);
        }

        _conditions.Blank(_x);
    }

    /// <summary>A parent, with its values sorted into branches. Those that no condition lists share the last.</summary>
    private sealed class Fork
    {
        private readonly Dictionary<double, int> _branches = [];
        private readonly int _rest;

        public Fork(DiscreteDomain parent, IEnumerable<Requirement> requirements, int firstBranch)
        {
            Parent = parent;
            var numbers = new Dictionary<string, int>();
            IEnumerable<IGrouping<double, int>> listings = requirements
                .SelectMany((requirement, place) => requirement.Values.Select(value => (value, place)))
                .GroupBy(listing => listing.value, listing => listing.place);
            foreach (IGrouping<double, int> listedBy in listings.OrderBy(listedBy => listedBy.Key))
            {
                string pattern = string.Join(' ', listedBy);
                numbers.TryAdd(pattern, numbers.Count);
                _branches[listedBy.Key] = firstBranch + numbers[pattern];
            }

            _rest = firstBranch + numbers.Count;
            Count = numbers.Count + (_branches.Count < parent.Size ? 1 : 0);
        }

        public DiscreteDomain Parent { get; }

        public int Count { get; }

        public int BranchOf(double value) => _branches.GetValueOrDefault(value, _rest);
    }
}
