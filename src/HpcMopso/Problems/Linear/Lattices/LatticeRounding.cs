using HpcMopso.Problems.Linear.Projections;

namespace HpcMopso.Problems.Linear.Lattices;

/// <summary>Says whether a point of the region is of use, which one that has been evaluated is not.</summary>
internal delegate bool Wanted(ReadOnlySpan<double> unit);

/// <summary>
/// Settles the discrete variables of thin rows, such as whole-number equalities, through their lattices.
/// </summary>
internal sealed class LatticeRounding(Relaxation point, SearchSpace space)
{
    /// <summary>Settling a set of values counts as this many steps through a lattice.</summary>
    private const int CostOfSettling = 50;

    /// <summary>Points times axes.</summary>
    private const int MostListed = 20_000_000;
    private const long WorkForListing = 50_000_000;

    private readonly Knots _knots = new(point);
    private readonly double[] _shares = new double[point.Terms.Length];
    private readonly bool[] _isSettled = new bool[point.Terms.Length];
    private readonly double[] _unit = new double[space.Axes];
    private readonly bool _anyDiscrete = Array.Exists(point.Terms, term => term.Levels != null);

    /// <summary>Whether the point as it is loaded has any such rows.</summary>
    public bool Applies => _anyDiscrete && _knots.Present().Length > 0;

    /// <summary>Moves the point to a near one of the region, by up to so many steps through each lattice.</summary>
    public bool Round(Span<double> unit, long work, Wanted? isWanted)
    {
        point.Open(holdsBounds: false);
        if (point.Project() != Outcome.Found)
        {
            return false;
        }

        Knot[] knots = _knots.Present();
        RoundOthers(knots);
        unit.CopyTo(_unit);
        long tries = work / CostOfSettling;
        bool Settles() => tries-- > 0 && point.Settle(_shares, _unit) && isWanted?.Invoke(_unit) != false;
        foreach (Knot knot in knots)
        {
            if (!knot.Round(_shares, _isSettled, work, knot == knots[^1] ? Settles : () => true))
            {
                return false;
            }

            Array.ForEach(knot.Members, i => _isSettled[i] = true);
        }

        _unit.CopyTo(unit);
        return true;
    }

    /// <summary>
    /// All points of the region, row-major. Null unless one knot has all axes, and they are few enough.
    /// </summary>
    public List<double>? ListAll()
    {
        point.Load(_unit, holdsParents: false);
        if (space.Branches != null || _knots.Present() is not [var knot] || knot.Members.Length < space.Axes)
        {
            return null;
        }

        var points = new List<double>();
        bool isWhole = knot.ListAll(_shares, WorkForListing, () =>
            points.AddRange(points.Count < MostListed && point.Settle(_shares, _unit) ? _unit : [])
        );
        return isWhole && points.Count < MostListed ? points : null;
    }

    private void RoundOthers(Knot[] knots)
    {
        for (int i = 0; i < _shares.Length; i++)
        {
            _isSettled[i] = point.IsHeld[i] || point.Terms[i].Levels != null;
            _shares[i] = point.IsHeld[i] ? point.Shares[i] : point.Terms[i].Round(point.Shares[i]);
        }

        foreach (int i in knots.SelectMany(knot => knot.Members))
        {
            (_isSettled[i], _shares[i]) = (false, point.Shares[i]);
        }
    }
}
