using HpcMopso.Simd;

namespace HpcMopso.Problems.Linear;

/// <summary>A problem's linear constraints in the user's units, and when a point counts as satisfying them.</summary>
internal sealed class LinearRows(Problem problem)
{
    /// <summary>
    /// As shares of the size of a row's terms: how far a point of ours may miss it, and how far a user's may.
    /// </summary>
    public const double Tolerance = 1e-12;
    public const double GivenTolerance = 1e-9;

    private readonly double[] _lowest = [.. problem.Variables.Select(variable => Math.Abs(variable.Lower))];

    public IReadOnlyList<LinearConstraint> All { get; } = problem.Linear;

    /// <summary>Rounding errors grow with this. The lower bounds count, since values are computed from them.</summary>
    public double SizeOfTerms(int row, ReadOnlySpan<double> x)
    {
        double[] coefficients = All[row].Row;
        double size = 0;
        for (int k = 0; k < coefficients.Length; k++)
        {
            size += Math.Abs(coefficients[k]) * (Math.Abs(x[k]) + _lowest[k]);
        }

        return size;
    }

    /// <summary>By how much a point breaks a row; negative if it has room.</summary>
    public double Excess(int row, ReadOnlySpan<double> x)
    {
        double sum = Dense.Dot(All[row].Row, x);
        return Math.Max(All[row].Lower - sum, sum - All[row].Upper);
    }

    /// <summary>The first row that a point breaks by more than a tolerance, or −1.</summary>
    public int FirstBroken(ReadOnlySpan<double> x, double tolerance)
    {
        for (int row = 0; row < All.Count; row++)
        {
            double excess = Excess(row, x);
            if (excess > 0 && excess > tolerance * SizeOfTerms(row, x))
            {
                return row;
            }
        }

        return -1;
    }
}
