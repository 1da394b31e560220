namespace HpcMopso.Problems;

/// <summary>
/// The constraints that name an objective. Each is a column NAME_limit of the constraints, whose value is the
/// objective's. The user's own value for it may be left out, and is never read.
/// </summary>
internal sealed class ObjectiveLimits
{
    // By constraint: the objective that it limits, or −1.
    private readonly int[] _objectiveOf;

    public ObjectiveLimits(IReadOnlyList<Objective> objectives, IReadOnlyList<Constraint> constraints)
    {
        string[] names = [.. objectives.Select(objective => objective.Name)];
        _objectiveOf = [.. constraints.Select(constraint => Array.IndexOf(names, constraint.Name))];
        Declared = constraints;
        Count = _objectiveOf.Count(objective => objective >= 0);
        Constraints = [.. constraints.Select((limit, j) => Covers(j) ? Renamed(limit) : limit)];
    }

    public int Count { get; }

    /// <summary>All of the problem's, as they were given.</summary>
    public IReadOnlyList<Constraint> Declared { get; }

    /// <summary>All of the problem's, under the names of their columns.</summary>
    public IReadOnlyList<Constraint> Constraints { get; }

    public static string ColumnName(string objective) => $"{objective}_limit";

    public bool Covers(int constraint) => _objectiveOf[constraint] >= 0;

    /// <summary>The objective that a constraint limits, or −1.</summary>
    public int ObjectiveOf(int constraint) => _objectiveOf[constraint];

    /// <summary>Rows of all constraints. Values of a wrong length come back as they are.</summary>
    public double[] Filled(ReadOnlySpan<double> f, ReadOnlySpan<double> g, int rows)
    {
        int width = _objectiveOf.Length;
        bool hasAllColumns = g.Length == (long)rows * width;
        if (Count == 0 || !(hasAllColumns || g.Length == (long)rows * (width - Count)))
        {
            return g.ToArray();
        }

        double[] filled = new double[rows * width];
        int next = 0;
        for (int cell = 0; cell < filled.Length; cell++)
        {
            (int row, int j) = Math.DivRem(cell, width);
            filled[cell] = Covers(j) ? f[(row * (f.Length / rows)) + _objectiveOf[j]] : g[next];
            next += hasAllColumns || !Covers(j) ? 1 : 0;
        }

        return filled;
    }

    private static Constraint Renamed(Constraint limit) =>
        new(ColumnName(limit.Name), limit.Lower, limit.Upper, limit.Tolerance);
}
