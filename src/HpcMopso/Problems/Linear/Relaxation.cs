using HpcMopso.Problems.Domains;
using HpcMopso.Problems.Linear.Projections;
using HpcMopso.Simd;

namespace HpcMopso.Problems.Linear;

/// <summary>
/// The point that is being moved into the linear constraints, in shares of its variables' ranges, as if all were
/// continuous. It projects within a box, and turns the result into a point of the space.
/// </summary>
internal sealed class Relaxation
{
    /// <summary>
    /// Inequalities are aimed at from this far inside, as a share of their terms, so that they hold without any
    /// tolerance.
    /// </summary>
    private const double Margin = 1e-13;

    /// <summary>As a last resort, all rows are widened by a part of their tolerance.</summary>
    private const double Leeway = LinearRows.Tolerance / 4;

    private const int Refinements = 3;
    private readonly SearchSpace _space;
    private readonly Methods _methods;

    // By row: its sum at the lower bounds, the length by which it is scaled, and whether it gets a margin.
    private readonly double[] _offsets;
    private readonly double[] _norms;
    private readonly bool[] _hasMargin;

    // By row: the size of its terms is never above this.
    private readonly double[] _largest;
    private readonly bool[] _isActive;
    private readonly double[] _before;
    private readonly double[] _rounded;
    private readonly double[] _savedLeast;
    private readonly double[] _savedMost;

    public Relaxation(Problem problem, SearchSpace space, LinearRows rows)
    {
        (_space, Rows) = (space, rows);
        int[] all = [.. Enumerable.Range(0, rows.All.Length)];
        HashSet<int> used = [.. all.SelectMany(rows.ColumnsOf)];
        IEnumerable<Domain> domains = space.Domains.Where(domain => used.Contains(domain.Column));
        Terms = [.. domains.Select(domain => new Term(domain, problem.Variables[domain.Column]))];
        HashSet<int> continuous = [.. Terms.Where(term => term.Levels == null).Select(term => term.Column)];
        AnyContinuous = continuous.Count > 0;

        double[] lowest =
        [
            .. problem.Variables.Select(
                (own, k) => problem.Conditions.IsNeverActive(k) ? rows.StandInFor(k) : own.Lower
            ),
        ];
        double[] farthest =
        [
            .. problem.Variables.Select(own => Math.Abs(own.Lower) + Math.Abs(own.Upper) + Math.Abs(own.Default ?? 0)),
        ];
        double[][] scaled = Array.ConvertAll(rows.All, row =>
            Array.ConvertAll(Terms, term => row.Row[term.Column] * term.Range)
        );
        _offsets = Array.ConvertAll(all, row => rows.Sum(row, lowest));
        _largest = Array.ConvertAll(all, row => 2 * rows.SizeOfTerms(row, farthest));
        _norms = Array.ConvertAll(scaled, row => Math.Sqrt(Dense.Dot(row, row)));
        _hasMargin = Array.ConvertAll(all, j =>
            rows.All[j].Lower < rows.All[j].Upper && rows.ColumnsOf(j).Any(continuous.Contains)
        );
        SparseRow Normalised(int j) => new(Array.ConvertAll(scaled[j], value => value == 0 ? 0 : value / _norms[j]));
        Polytope = new Polytope(Array.ConvertAll(all, Normalised), Terms.Length);
        _methods = new Methods(Polytope, equalities: rows.All.Count(row => row.Lower == row.Upper));

        (X, Applies, _isActive) = (new double[lowest.Length], new bool[all.Length], new bool[Terms.Length]);
        (Shares, _before, _rounded) = (new double[Terms.Length], new double[Terms.Length], new double[Terms.Length]);
        (_savedLeast, _savedMost, IsHeld) = (
            new double[Terms.Length],
            new double[Terms.Length],
            new bool[Terms.Length]
        );
    }

    public LinearRows Rows { get; }

    /// <summary>
    /// The variables that some row uses. Coordinate i of the polytope is the share of the range of term i.
    /// </summary>
    public Term[] Terms { get; }

    public bool AnyContinuous { get; }

    public Polytope Polytope { get; }

    /// <inheritdoc cref="LinearRegion.IsThorough"/>
    public bool IsThorough { get; set; } = true;

    /// <summary>The point in the user's units, with stand-ins for what is inactive.</summary>
    public double[] X { get; }

    public double[] Shares { get; }

    /// <summary>By row.</summary>
    public bool[] Applies { get; }

    /// <summary>By term: whether it must stay as it is.</summary>
    public bool[] IsHeld { get; }

    /// <summary>
    /// Turns to a snapped point. Its inactive variables are held, and its parents if that is asked for.
    /// </summary>
    public void Load(ReadOnlySpan<double> unit, bool holdsParents)
    {
        _space.Decode(unit, X);
        for (int i = 0; i < Terms.Length; i++)
        {
            _isActive[i] = !double.IsNaN(X[Terms[i].Column]);
            IsHeld[i] = !_isActive[i] || (holdsParents && _space.Branches!.IsParent(Terms[i].Domain.FirstAxis));
        }

        Rows.StandIn(X, Applies);
    }

    /// <summary>
    /// Takes the shares from the point, and opens the box; but not for those on a bound, if so asked.
    /// </summary>
    public void Open(bool holdsBounds)
    {
        for (int i = 0; i < Terms.Length; i++)
        {
            Shares[i] = Terms[i].ShareOf(X[Terms[i].Column]);
            Polytope.Least[i] =
                IsHeld[i] ? Shares[i]
                : holdsBounds && Shares[i] >= 1 ? 1
                : 0;
            Polytope.Most[i] =
                IsHeld[i] ? Shares[i]
                : holdsBounds && Shares[i] <= 0 ? 0
                : 1;
        }
    }

    /// <summary>A row's sum where every share is 0.</summary>
    public double SumAtLowerBounds(int row) => _offsets[row];

    /// <summary>More than rounding can change a row's sum by.</summary>
    public double Slack(int row) => _largest[row] * (LinearRows.Tolerance / 100);

    /// <summary>Whether the equalities leave no term any freedom.</summary>
    public bool IsDetermined()
    {
        int[] equalities =
        [
            .. Enumerable.Range(0, _norms.Length).Where(row => Rows.All[row].Lower == Rows.All[row].Upper),
        ];
        return equalities.Length >= Terms.Length
            && OrthogonalBasis.RankOf(equalities.Select(row => Polytope.Rows[row].All), Terms.Length) == Terms.Length;
    }

    public bool IsWellInside()
    {
        for (int row = 0; row < _norms.Length; row++)
        {
            // Points are made from points, so an error that is let pass here could grow up to the tolerance.
            double allowed = _hasMargin[row] ? -Margin / 2 : LinearRows.Tolerance / 100;
            double excess = Applies[row] ? Rows.Excess(row, X) : double.NegativeInfinity;
            if (excess > -Margin * _largest[row] && excess > allowed * Rows.SizeOfTerms(row, X))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Moves the shares to the nearest that satisfy the rows, within the box.</summary>
    public Outcome Project() => Project(Shares, _methods.Usual);

    /// <summary>
    /// Rounds the discrete variables of some shares and lets the others make up for it. True if that gives a point. It
    /// is written either way.
    /// </summary>
    public bool Settle(ReadOnlySpan<double> shares, Span<double> unit)
    {
        Polytope.Least.CopyTo(_savedLeast, 0);
        Polytope.Most.CopyTo(_savedMost, 0);
        for (int i = 0; i < Terms.Length; i++)
        {
            bool canMove = Terms[i].Levels == null && !IsHeld[i];
            _rounded[i] = IsHeld[i] ? Polytope.Least[i] : Terms[i].Round(shares[i]);
            Polytope.Least[i] = canMove ? 0 : _rounded[i];
            Polytope.Most[i] = canMove ? 1 : _rounded[i];
        }

        Write(unit);
        for (int pass = 0; pass < Refinements && AnyContinuous && !IsWellInside(); pass++)
        {
            bool needsCare = pass > 0 && !IsInside();
            if (Project(_rounded, needsCare ? _methods.Careful : _methods.Usual) != Outcome.Found)
            {
                break;
            }

            Write(unit);
        }

        _savedLeast.CopyTo(Polytope.Least, 0);
        _savedMost.CopyTo(Polytope.Most, 0);
        return IsInside();
    }

    private bool IsInside()
    {
        for (int row = 0; row < Applies.Length; row++)
        {
            if (Applies[row] && Rows.Breaks(row, X, LinearRows.Tolerance))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>With the margins if they leave a point. They do not if inequalities add up to an equality.</summary>
    private Outcome Project(Span<double> z, IProjection method)
    {
        z.CopyTo(_before);
        method = IsThorough ? method : _methods.Frozen;
        Outcome outcome = Attempt(z, method, Margin);
        if (outcome != Outcome.Found && _hasMargin.Contains(true))
        {
            outcome = Attempt(z, method, margin: 0);
        }

        if (!IsThorough)
        {
            return outcome;
        }

        // Rounding can empty a region that is only a corner or an edge.
        if (outcome == Outcome.Empty && AnyContinuous)
        {
            outcome = Attempt(z, method, -Leeway);
        }

        if (outcome == Outcome.GaveUp && method != _methods.Careful)
        {
            outcome = Attempt(z, _methods.Careful, Margin);
        }

        return outcome == Outcome.GaveUp ? Attempt(z, _methods.Careful, -Leeway) : outcome;
    }

    private Outcome Attempt(Span<double> z, IProjection method, double margin)
    {
        for (int row = 0; row < _norms.Length; row++)
        {
            LinearConstraint limits = Rows.All[row];
            double inset =
                _hasMargin[row] || margin < 0
                    ? Math.Min(margin * Rows.SizeOfTerms(row, X), (limits.Upper - limits.Lower) / 4)
                    : 0;

            // A row of fixed variables cannot be helped, and is left to the last check.
            bool counts = _norms[row] > 0 && Applies[row];
            Polytope.Lower[row] = counts
                ? (limits.Lower + inset - _offsets[row]) / _norms[row]
                : double.NegativeInfinity;
            Polytope.Upper[row] = counts
                ? (limits.Upper - inset - _offsets[row]) / _norms[row]
                : double.PositiveInfinity;
        }

        if (IsThorough)
        {
            _before.CopyTo(z);
        }

        return method.Project(z);
    }

    /// <summary>The point is decoded again, so that what is checked is what the user gets.</summary>
    private void Write(Span<double> unit)
    {
        for (int i = 0; i < Terms.Length; i++)
        {
            if (_isActive[i])
            {
                X[Terms[i].Column] = Terms[i].ValueAt(_rounded[i]);
                Terms[i].Domain.Encode(X, unit);
                Terms[i].Domain.Decode(unit, X);
            }
        }
    }
}
