using HpcMopso.Problems;

namespace HpcMopso;

/// <summary>
/// What is searched and what is measured. It knows nothing of the optimiser, or of how points are evaluated.
/// </summary>
public sealed class Problem
{
    /// <summary>Checks the sizes, and that no name is used twice.</summary>
    public Problem(
        IEnumerable<Variable> variables,
        IEnumerable<Objective> objectives,
        IEnumerable<Constraint>? constraints = null
    )
    {
        Variables = Take(variables, "variables", 1, Limits.Variables);
        Objectives = Take(objectives, "objectives", 1, Limits.Objectives);
        Constraints = Take(constraints ?? [], "constraints", 0, Limits.Constraints);
        Names =
        [
            .. Variables.Select(v => v.Name),
            .. Objectives.Select(o => Check.Name(o.Name, "objective")),
            .. Constraints.Select(c => c.Name),
        ];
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
    public string? DifferenceFrom(Problem other) =>
        Difference("variable", Variables, other.Variables, variable => variable.Describe())
        ?? Difference("objective", Objectives, other.Objectives, objective => objective.Describe())
        ?? Difference("constraint", Constraints, other.Constraints, constraint => constraint.Describe());

    /// <summary>The lists "variables", "objectives" and "constraints", as stored runs hold them.</summary>
    public System.Text.Json.Nodes.JsonObject ToJson() => ProblemJson.Write(this);

    private static string? Difference<T>(
        string kind,
        IReadOnlyList<T> mine,
        IReadOnlyList<T> theirs,
        Func<T, string> describe
    )
    {
        if (mine.Count != theirs.Count)
        {
            return $"it has {mine.Count} {kind}s, not {theirs.Count}";
        }

        foreach ((string own, string other) in mine.Select(describe).Zip(theirs.Select(describe)))
        {
            if (own != other)
            {
                return $"it has the {kind} {own}, not {other}";
            }
        }

        return null;
    }

    private static IReadOnlyList<T> Take<T>(IEnumerable<T> items, string what, int least, int most)
    {
        IReadOnlyList<T> list = [.. items.Take(most + 1)];
        Check.Range($"the number of {what}", list.Count, least, most);
        return list;
    }
}
