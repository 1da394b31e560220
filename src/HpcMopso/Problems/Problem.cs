namespace HpcMopso;

/// <summary>A named objective. Values always keep the user's sign.</summary>
/// <param name="Name">The name used in messages and tables.</param>
/// <param name="Maximize">Whether larger is better.</param>
public sealed record Objective(string Name, bool Maximize = false);

/// <summary>A named output with limits. With no limit it is only recorded.</summary>
public sealed record Constraint
{
    /// <summary>Holds when lower − tolerance ≤ value ≤ upper + tolerance. The tolerance defaults to 1e-4 for equal limits, else to 0.</summary>
    public Constraint(string name, double lower = double.NegativeInfinity, double upper = double.PositiveInfinity, double? tolerance = null)
    {
        Name = Check.Name(name, "constraint");
        if (!(lower <= upper) || double.IsPositiveInfinity(lower) || double.IsNegativeInfinity(upper))
        {
            throw Check.Error($"constraint '{name}': no number lies within the limits [{lower}, {upper}]");
        }

        (Lower, Upper, Tolerance) = (lower, upper, tolerance ?? (lower == upper ? 1e-4 : 0));
        Check.Range($"constraint '{name}': the tolerance", Tolerance, 0, double.MaxValue);
    }

    /// <summary>The name used in messages and tables.</summary>
    public string Name { get; }

    /// <summary>The least allowed value, or −∞.</summary>
    public double Lower { get; }

    /// <summary>The greatest allowed value, or +∞.</summary>
    public double Upper { get; }

    /// <summary>How far outside the limits a value may lie and still hold.</summary>
    public double Tolerance { get; }

    /// <summary>How far a value lies beyond the limits and the tolerance; 0 when the constraint holds.</summary>
    public double Violation(double value) =>
        value > Upper + Tolerance ? value - (Upper + Tolerance) : value < Lower - Tolerance ? Lower - Tolerance - value : 0;
}

/// <summary>What is searched and what is measured. It knows nothing of the optimiser, or of how points are evaluated.</summary>
public sealed class Problem
{
    /// <summary>Checks the sizes, and that no name is used twice.</summary>
    public Problem(IEnumerable<Variable> variables, IEnumerable<Objective> objectives, IEnumerable<Constraint>? constraints = null)
    {
        Variables = Take(variables, "variables", 1, Limits.Variables);
        Objectives = Take(objectives, "objectives", 1, Limits.Objectives);
        Constraints = Take(constraints ?? [], "constraints", 0, Limits.Constraints);
        Names = [.. Variables.Select(v => v.Name), .. Objectives.Select(o => Check.Name(o.Name, "objective")), .. Constraints.Select(c => c.Name)];
        var seen = new HashSet<string>();
        if (Names.FirstOrDefault(name => !seen.Add(name)) is { } twice)
        {
            throw Check.Error($"the name '{twice}' is used twice");
        }
    }

    /// <summary>The columns of a point.</summary>
    public IReadOnlyList<Variable> Variables { get; }

    /// <summary>The columns of a row of objective values.</summary>
    public IReadOnlyList<Objective> Objectives { get; }

    /// <summary>The columns of a row of constraint values.</summary>
    public IReadOnlyList<Constraint> Constraints { get; }

    /// <summary>The names of the variables, objectives and constraints, in that order.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>The first way in which another problem differs from this one, or null if it is the same.</summary>
    public string? DifferenceFrom(Problem other)
    {
        return Differ("variable", Variables, other.Variables, v => FormattableString.Invariant($"'{v.Name}' ({v.Kind} in [{v.Lower}, {v.Upper}]{string.Concat(v.Labels.Select(l => $" '{l}'"))})"))
            ?? Differ("objective", Objectives, other.Objectives, o => $"'{o.Name}' ({(o.Maximize ? "maximize" : "minimize")})")
            ?? Differ("constraint", Constraints, other.Constraints, c => FormattableString.Invariant($"'{c.Name}' (in [{c.Lower}, {c.Upper}], tolerance {c.Tolerance})"));

        static string? Differ<T>(string kind, IReadOnlyList<T> mine, IReadOnlyList<T> theirs, Func<T, string> describe) =>
            mine.Count != theirs.Count
                ? $"it has {mine.Count} {kind}s, not {theirs.Count}"
                : mine.Select(describe).Zip(theirs.Select(describe), (a, b) => a == b ? null : $"it has the {kind} {a}, not {b}").FirstOrDefault(text => text != null);
    }

    private static IReadOnlyList<T> Take<T>(IEnumerable<T> items, string what, int least, int most)
    {
        IReadOnlyList<T> list = [.. items.Take(most + 1)];
        Check.Range($"the number of {what}", list.Count, least, most);
        return list;
    }
}
