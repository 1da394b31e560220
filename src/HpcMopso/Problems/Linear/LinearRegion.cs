using HpcMopso.Problems.Linear.Lattices;
using HpcMopso.Problems.Linear.Projections;
using HpcMopso.Simd;

namespace HpcMopso.Problems.Linear;

/// <summary>
/// Moves points into the region that the linear constraints leave. A point is projected onto it, and discrete variables
/// are then settled through a lattice or by branching.
/// </summary>
internal sealed class LinearRegion
{
    /// <summary>Steps through a lattice for a point of the search.</summary>
    private const long UsualWork = 5000;

    // The search for a first point: how often it starts, and about how many products it may take each time.
    private const int Starts = 20;
    private const long Products = 2_000_000;

    private readonly SearchSpace _space;
    private readonly Relaxation _point;
    private readonly Branching _branching;
    private readonly LatticeRounding _lattices;
    private readonly bool _anyEquality;
    private readonly bool _anyParent;
    private (Outcome Outcome, double[] Unit)? _first;

    public LinearRegion(Problem problem, SearchSpace space)
    {
        _space = space;
        Rows = new LinearRows(problem);
        _point = new Relaxation(problem, space, Rows);
        _branching = new Branching(_point);
        _lattices = new LatticeRounding(_point, space);
        _anyEquality = problem.Linear.Any(row => row.Lower == row.Upper);
        _anyParent = Array.Exists(_point.Terms, term => space.Branches?.IsParent(term.Domain.FirstAxis) == true);
    }

    public LinearRows Rows { get; }

    /// <summary>
    /// Whether it uses all its methods. If not, it keeps to Newton's and to branching, as the paper's presets must for
    /// as long as those find points.
    /// </summary>
    public bool IsThorough
    {
        get => _point.IsThorough;
        set => _point.IsThorough = value;
    }

    /// <summary>One of its points, which is always the same; or null if a long search finds none.</summary>
    public double[]? Anchor => First is (Outcome.Found, var unit) ? unit : null;

    private (Outcome Outcome, double[] Unit) First => _first ??= FindFirst();

    private int FirstNodes =>
        (int)
            Math.Max(
                200 + (4 * _point.Terms.Length),
                Products / ((Rows.All.Length * (_point.Terms.Length + 20L)) + 20)
            );

    /// <summary>Moves a snapped point to a near one of the region. False if none was found.</summary>
    /// <param name="unit">The point.</param>
    /// <param name="random">Decides between branches.</param>
    /// <param name="isWanted">Where several points come up, one that fails this is passed over.</param>
    public bool Enter(Span<double> unit, RandomStream random, Wanted? isWanted = null) =>
        Enter(unit, random, new Effort(Nodes: 100 + (2 * _point.Terms.Length), UsualWork), isWanted) == Outcome.Found;

    /// <summary>The same with much more patience.</summary>
    public bool Insist(Span<double> unit, RandomStream random, Wanted? isWanted) =>
        Enter(unit, random, new Effort(Nodes: 100 + (2 * _point.Terms.Length), 40 * UsualWork), isWanted)
        == Outcome.Found;

    /// <summary>
    /// Moves a point of the region part of the way to a random one. From outside, a small region is only ever entered
    /// at its corners.
    /// </summary>
    public void MoveInwards(Span<double> unit, RandomStream random)
    {
        double[] other = new double[unit.Length];
        random.Fill(other);
        _space.Snap(other);
        Enter(other, random);
        double share = random.Uniform();
        for (int axis = 0; axis < unit.Length; axis++)
        {
            unit[axis] = _space.IsOrdered(axis) ? unit[axis] + (share * (other[axis] - unit[axis])) : other[axis];
        }

        _space.Confine(unit);
    }

    public void RequireAPoint()
    {
        if (First.Outcome == Outcome.Found)
        {
            return;
        }

        string finding = First.Outcome == Outcome.Empty ? "no point" : "a long search found no point that";
        string grid = _point.Terms.All(term => term.Levels == null)
            ? ""
            : ", and whether the steps of the variables can meet them";
        throw Check.Error($"{finding} satisfies the linear constraints within the bounds; check their limits{grid}");
    }

    /// <summary>
    /// Whether release 0.2.0, which was never thorough, found a point and so began a run. The paper's presets must go
    /// on as it did.
    /// </summary>
    public bool WasEverEntered()
    {
        IsThorough = false;
        var random = new RandomStream(0);
        double[] unit = new double[_space.Axes];
        Outcome outcome = Outcome.GaveUp;
        for (int start = 0; start < Starts && outcome == Outcome.GaveUp && _space.Branches == null; start++)
        {
            random.Fill(unit);
            _space.Snap(unit);
            _point.Load(unit, holdsParents: false);
            outcome = _branching.Search(unit, random, FirstNodes);
        }

        IsThorough = true;
        return outcome == Outcome.Found;
    }

    /// <inheritdoc cref="LatticeRounding.ListAll"/>
    public List<double>? ListAll() => _lattices.ListAll();

    /// <summary>
    /// Whether it is proved to be one point: by its equalities, or since a step either way along each axis is projected
    /// straight back.
    /// </summary>
    public bool IsOnePoint()
    {
        const double Rounding = 1e-12;
        if (
            _point.Terms.Length < _space.Axes
            || _space.Branches != null
            || !_point.AnyContinuous
            || Anchor is not { } anchor
        )
        {
            return false;
        }

        _point.Load(anchor, holdsParents: false);
        bool ComesBack(int term, double step)
        {
            _point.Open(holdsBounds: false);
            double before = _point.Shares[term];
            _point.Shares[term] += step;
            return _point.Project() == Outcome.Found && Math.Abs(_point.Shares[term] - before) < Rounding;
        }

        return _point.IsDetermined()
            || Enumerable.Range(0, _space.Axes).All(term => ComesBack(term, 1) && ComesBack(term, -1));
    }

    /// <summary>
    /// Moving a parent changes which variables count, so the point goes round again with the parents held.
    /// </summary>
    private Outcome Enter(Span<double> unit, RandomStream random, Effort effort, Wanted? isWanted)
    {
        _point.Load(unit, holdsParents: false);
        Outcome outcome = Move(unit, random, effort, _anyParent ? null : isWanted);
        if (!_anyParent)
        {
            return outcome;
        }

        _space.Snap(unit);
        _point.Load(unit, holdsParents: true);
        return Move(unit, random, effort, isWanted);
    }

    private Outcome Move(Span<double> unit, RandomStream random, Effort effort, Wanted? isWanted)
    {
        bool hasLattice = IsThorough && _lattices.Applies;
        if (_point.IsWellInside() && !(hasLattice && isWanted?.Invoke(unit) == false))
        {
            return Outcome.Found;
        }

        if (hasLattice)
        {
            return _lattices.Round(unit, effort.Work, isWanted)
                ? Outcome.Found
                : _branching.Search(unit, random, effort.Nodes);
        }

        bool hasEntered = _anyEquality && _point.AnyContinuous && EnterAlongBounds(unit);
        return hasEntered ? Outcome.Found : _branching.Search(unit, random, effort.Nodes);
    }

    /// <summary>
    /// Projects with each variable that lies on a bound held there. Nearly every step breaks an equality, and a free
    /// projection would then lift them all off their bounds, so that a sparse point could not stay sparse.
    /// </summary>
    private bool EnterAlongBounds(Span<double> unit)
    {
        _point.Open(holdsBounds: true);
        return _point.Project() == Outcome.Found && _point.Settle(_point.Shares, unit);
    }

    /// <summary>Where variables have conditions, one start says nothing of the other branches.</summary>
    private (Outcome, double[]) FindFirst()
    {
        bool isBranched = _space.Branches != null;
        int starts = isBranched ? 25 * Starts : Starts;
        var effort = new Effort(FirstNodes * Starts / starts, Work: 20_000_000 / starts);
        var random = new RandomStream(0);
        double[] unit = new double[_space.Axes];
        Outcome outcome = Outcome.GaveUp;
        for (int start = 0; start < starts && outcome == Outcome.GaveUp; start++)
        {
            // A lattice is searched outwards, and near the middle most of it lies within the bounds.
            random.Fill(unit);
            foreach (Term term in start % 2 == 1 && !isBranched ? _point.Terms : [])
            {
                unit[term.Domain.FirstAxis] = 0.45 + (0.1 * random.Uniform());
            }

            _space.Snap(unit);
            outcome = Enter(unit, random, effort, isWanted: null);
            outcome = isBranched && outcome == Outcome.Empty ? Outcome.GaveUp : outcome;
        }

        return (outcome, unit);
    }

    /// <summary>The most nodes of branching, and steps through a lattice.</summary>
    private readonly record struct Effort(int Nodes, long Work);
}
