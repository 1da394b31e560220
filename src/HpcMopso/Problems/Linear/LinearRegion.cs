using HpcMopso.Problems.Domains;
using HpcMopso.Simd;

namespace HpcMopso.Problems.Linear;

/// <summary>
/// Moves points into the region that the linear constraints leave. A point is projected onto it, in shares of the
/// variables' ranges, and discrete variables are then settled by branching.
/// </summary>
internal sealed class LinearRegion
{
    /// <summary>
    /// Inequalities are aimed at from this far inside, as a share of their terms, so that they hold without any
    /// tolerance.
    /// </summary>
    private const double Margin = 1e-13;

    private const int Refinements = 3;
    private readonly SearchSpace _space;
    private readonly Polytope _polytope;

    // The variables that some row uses. Coordinate i of the polytope is the share of the range of term i.
    private readonly Term[] _terms;
    private readonly bool _anyContinuous;
    private readonly bool _anyEquality;

    // By row: its sum at the lower bounds, the length by which it is scaled, and whether it gets a margin.
    private readonly double[] _offsets;
    private readonly double[] _norms;
    private readonly bool[] _hasMargin;

    private readonly double[] _x;
    private readonly double[] _relaxed;
    private readonly double[] _rounded;
    private readonly double[] _savedLeast;
    private readonly double[] _savedMost;
    private readonly Stack<Branch> _branches = [];

    public LinearRegion(Problem problem, SearchSpace space)
    {
        _space = space;
        Rows = new LinearRows(problem);
        IEnumerable<Domain> used = space.Domains.Where(domain =>
            problem.Linear.Any(row => row.Row[domain.Column] != 0)
        );
        _terms = [.. used.Select(domain => new Term(domain, problem.Variables[domain.Column]))];
        _anyContinuous = _terms.Any(term => term.Levels == null);
        _anyEquality = problem.Linear.Any(row => row.Lower == row.Upper);

        double[] lowest = [.. problem.Variables.Select(variable => variable.Lower)];
        double[][] scaled =
        [
            .. problem.Linear.Select(row => _terms.Select(term => row.Row[term.Column] * term.Range).ToArray()),
        ];
        _offsets = [.. problem.Linear.Select(row => Dense.Dot(row.Row, lowest))];
        _norms = [.. scaled.Select(row => Math.Sqrt(Dense.Dot(row, row)))];
        _hasMargin =
        [
            .. problem.Linear.Select(row =>
                row.Lower < row.Upper && _terms.Any(term => term.Levels == null && row.Row[term.Column] != 0)
            ),
        ];
        _polytope = new Polytope(
            [.. scaled.Select((row, j) => Array.ConvertAll(row, value => value == 0 ? 0 : value / _norms[j]))],
            _terms.Length
        );

        _x = new double[lowest.Length];
        _relaxed = new double[_terms.Length];
        _rounded = new double[_terms.Length];
        _savedLeast = new double[_terms.Length];
        _savedMost = new double[_terms.Length];
    }

    private enum Outcome
    {
        Found,
        Empty,
        GaveUp,
    }

    public LinearRows Rows { get; }

    /// <summary>Moves a snapped point to a near one of the region. False if none was found.</summary>
    public bool Enter(Span<double> unit, RandomStream random)
    {
        _space.Decode(unit, _x);
        if (IsWellInside())
        {
            return true;
        }

        if (_anyEquality && _anyContinuous && EnterAlongBounds(unit))
        {
            return true;
        }

        return Search(unit, random, mostNodes: 100 + (2 * _terms.Length)) == Outcome.Found;
    }

    public void RequireAPoint()
    {
        const int Starts = 20;
        const long Work = 2_000_000;
        int mostNodes = (int)
            Math.Max(200 + (4 * _terms.Length), Work / ((Rows.All.Count * (_terms.Length + 20L)) + 20));
        var random = new RandomStream(0);
        double[] unit = new double[_space.Axes];
        Outcome outcome = Outcome.GaveUp;
        for (int start = 0; start < Starts && outcome == Outcome.GaveUp; start++)
        {
            random.Fill(unit);
            _space.Snap(unit);
            _space.Decode(unit, _x);
            outcome = Search(unit, random, mostNodes);
        }

        if (outcome != Outcome.Found)
        {
            string finding = outcome == Outcome.Empty ? "no point" : "a long search found no point that";
            string grid = _terms.All(term => term.Levels == null)
                ? ""
                : ", and whether the steps of the variables can meet them";
            throw Check.Error(
                $"{finding} satisfies the linear constraints within the bounds; check their limits{grid}"
            );
        }
    }

    private bool IsWellInside()
    {
        for (int row = 0; row < _norms.Length; row++)
        {
            // Points are made from points, so an error that is let pass here could grow up to the tolerance.
            double allowed = _hasMargin[row] ? -Margin / 2 : LinearRows.Tolerance / 100;
            if (Rows.Excess(row, _x) > allowed * Rows.SizeOfTerms(row, _x))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>
    /// Projects with each variable that lies on a bound held there. Nearly every step breaks an equality, and a free
    /// projection would then lift them all off their bounds, so that a sparse point could not stay sparse.
    /// </summary>
    private bool EnterAlongBounds(Span<double> unit)
    {
        for (int i = 0; i < _terms.Length; i++)
        {
            _relaxed[i] = _terms[i].ShareOf(_x[_terms[i].Column]);
            _polytope.Least[i] = _relaxed[i] >= 1 ? 1 : 0;
            _polytope.Most[i] = _relaxed[i] <= 0 ? 0 : 1;
        }

        return Project(_relaxed) && Settle(unit);
    }

    /// <summary>
    /// Depth first: each node projects within its box, tries rounding, and splits the box at a variable that is off its
    /// grid.
    /// </summary>
    private Outcome Search(Span<double> unit, RandomStream random, int mostNodes)
    {
        for (int i = 0; i < _terms.Length; i++)
        {
            _relaxed[i] = _terms[i].ShareOf(_x[_terms[i].Column]);
            _polytope.Least[i] = 0;
            _polytope.Most[i] = 1;
        }

        _branches.Clear();
        for (int node = 0; node < mostNodes; node++)
        {
            bool relaxed = Project(_relaxed);
            if (relaxed && Settle(unit))
            {
                return Outcome.Found;
            }

            bool split = relaxed && Split(random);
            if (!split && !Backtrack())
            {
                return Outcome.Empty;
            }
        }

        return Outcome.GaveUp;
    }

    /// <summary>With the margins if they leave a point. They do not if inequalities add up to an equality.</summary>
    private bool Project(Span<double> z)
    {
        SetLimits(Margin);
        if (_polytope.Project(z))
        {
            return true;
        }

        SetLimits(margin: 0);
        return _hasMargin.Contains(true) && _polytope.Project(z);
    }

    private void SetLimits(double margin)
    {
        for (int row = 0; row < _norms.Length; row++)
        {
            LinearConstraint limits = Rows.All[row];
            double inset = _hasMargin[row]
                ? Math.Min(margin * Rows.SizeOfTerms(row, _x), (limits.Upper - limits.Lower) / 4)
                : 0;

            // A row of fixed variables cannot be helped, and is left to the last check.
            bool movable = _norms[row] > 0;
            _polytope.Lower[row] = movable ? (limits.Lower + inset - _offsets[row]) / _norms[row] : -1;
            _polytope.Upper[row] = movable ? (limits.Upper - inset - _offsets[row]) / _norms[row] : 1;
        }
    }

    /// <summary>
    /// Rounds the discrete variables and lets the others make up for it. True if that gives a point, which is then
    /// written.
    /// </summary>
    private bool Settle(Span<double> unit)
    {
        _polytope.Least.CopyTo(_savedLeast, 0);
        _polytope.Most.CopyTo(_savedMost, 0);
        for (int i = 0; i < _terms.Length; i++)
        {
            _rounded[i] = _terms[i].Round(_relaxed[i]);
            _polytope.Least[i] = _terms[i].Levels == null ? 0 : _rounded[i];
            _polytope.Most[i] = _terms[i].Levels == null ? 1 : _rounded[i];
        }

        Write(unit);
        for (int pass = 0; pass < Refinements && _anyContinuous && !IsWellInside(); pass++)
        {
            if (!Project(_rounded))
            {
                break;
            }

            Write(unit);
        }

        _savedLeast.CopyTo(_polytope.Least, 0);
        _savedMost.CopyTo(_polytope.Most, 0);
        return Rows.FirstBroken(_x, LinearRows.Tolerance) < 0;
    }

    /// <summary>The point is decoded again, so that what is checked is what the user gets.</summary>
    private void Write(Span<double> unit)
    {
        for (int i = 0; i < _terms.Length; i++)
        {
            _x[_terms[i].Column] = _terms[i].ValueAt(_rounded[i]);
            _terms[i].Domain.Encode(_x, unit);
            _terms[i].Domain.Decode(unit, _x);
        }
    }

    /// <summary>
    /// Rounding failed, so some variable must go the other way. The farther from its grid, the likelier it is chosen.
    /// </summary>
    private bool Split(RandomStream random)
    {
        int chosen = -1;
        double total = 0;
        for (int i = 0; i < _terms.Length; i++)
        {
            double gap = _terms[i].GapInSteps(_relaxed[i]);
            if (gap > 0)
            {
                total += gap;
                chosen = random.Uniform() * total < gap ? i : chosen;
            }
        }

        if (chosen < 0)
        {
            return false;
        }

        (double near, double far) = _terms[chosen].Neighbours(_relaxed[chosen]);
        var branch = new Branch(chosen, _polytope.Least[chosen], _polytope.Most[chosen], near, far, IsSecond: false);
        Take(branch);
        return true;
    }

    private bool Backtrack()
    {
        while (_branches.TryPop(out Branch branch))
        {
            _polytope.Least[branch.Term] = branch.Least;
            _polytope.Most[branch.Term] = branch.Most;
            if (!branch.IsSecond)
            {
                Take(branch with { IsSecond = true });
                return true;
            }
        }

        return false;
    }

    private void Take(Branch branch)
    {
        double bound = branch.IsSecond ? branch.Near : branch.Far;
        bool upwards = bound == Math.Max(branch.Near, branch.Far);
        (upwards ? _polytope.Least : _polytope.Most)[branch.Term] = bound;
        _branches.Push(branch);
    }

    /// <summary>
    /// A split of one term's range between two neighbouring values, with the bounds that it had before.
    /// </summary>
    private readonly record struct Branch(int Term, double Least, double Most, double Near, double Far, bool IsSecond);
}
