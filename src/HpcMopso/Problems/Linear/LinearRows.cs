using HpcMopso.Simd;

namespace HpcMopso.Problems.Linear;

/// <summary>A problem's linear constraints in the user's units, and when a point counts as satisfying them.</summary>
internal sealed class LinearRows
{
    /// <summary>
    /// As shares of the size of a row's terms: how far a point of ours may miss it, and how far a user's may.
    /// </summary>
    public const double Tolerance = 1e-12;
    public const double GivenTolerance = 1e-9;

    private readonly IReadOnlyList<Variable> _variables;
    private readonly double[] _lowest;
    private readonly SparseRow[] _rows;
    private readonly int[] _conditional;

    public LinearRows(Problem problem)
    {
        _variables = problem.Variables;
        _lowest = [.. problem.Variables.Select(variable => Math.Abs(variable.Lower))];
        _rows = [.. problem.Linear.Select(linear => new SparseRow(linear.Row))];
        _conditional = [.. Enumerable.Range(0, _lowest.Length).Where(k => problem.Conditions.GateOf(k) != null)];
        All = [.. problem.Linear];
        MayLapse = Array.ConvertAll(_rows, row => row.Places is [_, ..] && Array.TrueForAll(row.Places, MayBeLeftOut));
    }

    public LinearConstraint[] All { get; }

    /// <summary>By row: whether all of its variables may be left out, so that it does not apply.</summary>
    public bool[] MayLapse { get; }

    /// <summary>The columns that a row uses.</summary>
    public int[] ColumnsOf(int row) => _rows[row].Places;

    /// <summary>What a column counts as while it is inactive.</summary>
    public double StandInFor(int column) => _variables[column].Default ?? 0;

    /// <summary>
    /// Writes for each row whether it applies to a point, and gives the inactive columns their stand-ins.
    /// </summary>
    public void StandIn(Span<double> x, Span<bool> applies)
    {
        for (int row = 0; row < _rows.Length; row++)
        {
            applies[row] = !MayLapse[row] || AnyIsActive(_rows[row].Places, x);
        }

        foreach (int column in _conditional)
        {
            x[column] = double.IsNaN(x[column]) ? StandInFor(column) : x[column];
        }
    }

    /// <summary>Rounding errors grow with this. The lower bounds count, since values are computed from them.</summary>
    public double SizeOfTerms(int row, ReadOnlySpan<double> x)
    {
        double[] coefficients = _rows[row].All;
        double size = 0;
        foreach (int k in _rows[row].Places)
        {
            size += Math.Abs(coefficients[k]) * (Math.Abs(x[k]) + _lowest[k]);
        }

        return size;
    }

    public double Sum(int row, ReadOnlySpan<double> x) => _rows[row].Dot(x);

    /// <summary>By how much a point breaks a row; negative if it has room.</summary>
    public double Excess(int row, ReadOnlySpan<double> x)
    {
        double sum = Sum(row, x);
        return Math.Max(All[row].Lower - sum, sum - All[row].Upper);
    }

    public bool Breaks(int row, ReadOnlySpan<double> x, double tolerance) =>
        Excess(row, x) is > 0 and double excess && excess > tolerance * SizeOfTerms(row, x);

    /// <summary>Why a user's point lies outside them, or null if it does not.</summary>
    public string? FaultOf(ReadOnlySpan<double> point)
    {
        double[] x = [.. point];
        bool[] applies = new bool[All.Length];
        StandIn(x, applies);
        int row = Enumerable.Range(0, All.Length).FirstOrDefault(j => applies[j] && Breaks(j, x, GivenTolerance), -1);
        if (row < 0)
        {
            return null;
        }

        return FormattableString.Invariant(
            $"it breaks linear constraint {row}, with {Sum(row, x):g10} outside [{All[row].Lower}, {All[row].Upper}]"
        );
    }

    private static bool AnyIsActive(int[] columns, ReadOnlySpan<double> x)
    {
        foreach (int column in columns)
        {
            if (!double.IsNaN(x[column]))
            {
                return true;
            }
        }

        return false;
    }

    private bool MayBeLeftOut(int column) => _variables[column] is { Conditions.Count: > 0, Default: null };
}
