using HpcMopso.Simd;

namespace HpcMopso.Problems.Linear.Lattices;

/// <summary>
/// Discrete variables that thin rows tie together, with their lattice. A row is thin if one step of some variable
/// crosses it, as any does an equality. Rounding then seldom meets it.
/// </summary>
internal sealed class Knot
{
    /// <summary>Each shell of the search has about twice the points of those within it.</summary>
    private const double LogOfGrowth = 1.4;

    private readonly Relaxation _point;
    private readonly Term[] _terms;
    private readonly int[] _thin;
    private readonly Lattice _lattice;

    // The rows that use its terms, with the change in each for one step of each term.
    private readonly int[] _rows;
    private readonly double[][] _steps;

    // By those rows: the limits for the sum of its terms' steps, with all room that other terms can make.
    private readonly double[] _lower;
    private readonly double[] _upper;

    /// <param name="point">The point that is being moved.</param>
    /// <param name="members">Its terms.</param>
    /// <param name="thin">The thin rows that tie them, each with its width.</param>
    public Knot(Relaxation point, int[] members, (int Row, double Width)[] thin)
    {
        (_point, Members) = (point, members);
        _terms = Array.ConvertAll(members, i => point.Terms[i]);
        double[] StepsOf(int row) => Array.ConvertAll(_terms, term => point.Rows.All[row].Row[term.Column] * term.Step);
        _rows =
        [
            .. thin.Select(own => own.Row)
                .Union(
                    Enumerable
                        .Range(0, point.Applies.Length)
                        .Where(row => point.Applies[row] && StepsOf(row).Any(step => step != 0))
                ),
        ];
        _thin = [.. thin.Select(own => own.Row)];
        _steps = Array.ConvertAll(_rows, StepsOf);
        (_lower, _upper) = (new double[_rows.Length], new double[_rows.Length]);
        _lattice = new Lattice(
            Array.ConvertAll(_terms, term => term.Step / term.Range),
            [.. thin.Select((own, j) => (_steps[j], 1 / own.Width))]
        );
    }

    public int[] Members { get; }

    /// <summary>The squared distance from the middle of the box to its corners, with the thin rows' widths.</summary>
    private double CornerSquare => (_terms.Length + _thin.Length) * 0.25 * 1.001;

    /// <summary>
    /// Gives its terms values near their shares that keep the rows, and that pass a test. False if it finds none.
    /// </summary>
    /// <param name="shares">Of all terms. Those that are settled are on their grids.</param>
    /// <param name="isSettled">By term.</param>
    /// <param name="work">The most steps to take.</param>
    /// <param name="passes">It is asked once the values are among the shares.</param>
    public bool Round(double[] shares, bool[] isSettled, long work, Func<bool> passes)
    {
        double upTo = Aim(shares, isSettled) * 1.001;
        double growth = PortableMath.Exp(LogOfGrowth / _terms.Length);
        _lattice.Work = work;
        bool Visit(ReadOnlySpan<double> whole) => Take(whole, shares) && passes();
        for (
            double above = -1;
            _lattice.Work > 0 && above < 4 * CornerSquare;
            above = upTo, upTo = (upTo + 1e-30) * growth
        )
        {
            if (_lattice.List(above, Math.Min(upTo, 4 * CornerSquare), Visit))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Shows every set of values that keeps the rows. False if that takes more than so many steps.</summary>
    public bool ListAll(double[] shares, long work, Action visit)
    {
        Array.Fill(shares, 0.5);
        Aim(shares, isSettled: new bool[shares.Length]);
        _lattice.Work = work;
        _lattice.List(above: -1, CornerSquare, whole =>
        {
            if (Take(whole, shares))
            {
                visit();
            }

            return false;
        });
        return _lattice.Work > 0;
    }

    private double Aim(double[] shares, bool[] isSettled)
    {
        for (int j = 0; j < _rows.Length; j++)
        {
            FindLimits(j, shares, isSettled);
        }

        double[] entries = [.. Members.Zip(_terms, (i, term) => shares[i] * (term.Levels!.Size - 1))];
        return _lattice.Aim(entries, [.. _thin.Select((_, j) => (_lower[j] + _upper[j]) / 2)]);
    }

    private void FindLimits(int j, double[] shares, bool[] isSettled)
    {
        LinearConstraint linear = _point.Rows.All[_rows[j]];
        double slack = _point.Slack(_rows[j]);
        double lowest = _point.SumAtLowerBounds(_rows[j]);
        (double lower, double upper) = (linear.Lower - lowest - slack, linear.Upper - lowest + slack);
        foreach (int i in _point.Polytope.Rows[_rows[j]].Places.Except(Members))
        {
            double whole = linear.Row[_point.Terms[i].Column] * _point.Terms[i].Range;
            lower -= isSettled[i] ? whole * shares[i] : Math.Max(whole, 0);
            upper -= isSettled[i] ? whole * shares[i] : Math.Min(whole, 0);
        }

        (_lower[j], _upper[j]) = (lower, upper);
    }

    /// <summary>Writes the shares of some numbers of steps, if those keep the bounds and the rows.</summary>
    private bool Take(ReadOnlySpan<double> whole, double[] shares)
    {
        for (int k = 0; k < whole.Length; k++)
        {
            if (whole[k] < 0 || whole[k] >= _terms[k].Levels!.Size)
            {
                return false;
            }
        }

        for (int j = 0; j < _rows.Length; j++)
        {
            double sum = Dense.Dot(whole, _steps[j]);
            if (sum < _lower[j] || sum > _upper[j])
            {
                return false;
            }
        }

        for (int k = 0; k < whole.Length; k++)
        {
            shares[Members[k]] = _terms[k].ShareAt(whole[k]);
        }

        return true;
    }
}
