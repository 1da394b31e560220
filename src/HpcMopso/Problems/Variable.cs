using HpcMopso.Problems;

namespace HpcMopso;

/// <summary>The kinds of decision variable.</summary>
public enum VariableKind
{
    /// <summary>Any number between two bounds.</summary>
    Real = 0,

    /// <summary>A positive number, searched evenly in its logarithm.</summary>
    Log = 1,

    /// <summary>A whole number between two bounds.</summary>
    Integer = 2,

    /// <summary>One of several labels with no order. Its value is the label's index.</summary>
    Choice = 3,
}

/// <summary>A named decision variable. Both bounds can be reached, and equal bounds fix it.</summary>
public sealed class Variable
{
    private const double LargestInteger = 1e15;

    private Variable(string name, VariableKind kind, double lower, double upper, string[] labels)
    {
        Name = Check.Name(name, "variable");
        if (!double.IsFinite(lower) || !double.IsFinite(upper))
        {
            throw Check.Error($"variable '{name}': the bounds [{lower}, {upper}] must be finite numbers");
        }

        if (lower > upper)
        {
            throw Check.Error($"variable '{name}': the lower bound {lower} is above the upper bound {upper}");
        }

        if (!double.IsFinite(upper - lower))
        {
            throw Check.Error($"variable '{name}': the range [{lower}, {upper}] overflows; narrow it");
        }

        if (kind == VariableKind.Log && lower <= 0)
        {
            throw Check.Error($"variable '{name}': a log scale needs positive bounds, but the lower one is {lower}");
        }

        if (kind == VariableKind.Integer)
        {
            double farthest = Math.Abs(lower) > Math.Abs(upper) ? lower : upper;
            Check.Range($"variable '{name}': an integer's bound", farthest, -LargestInteger, LargestInteger);
            if (Math.Ceiling(lower) > upper)
            {
                throw Check.Error($"variable '{name}': there is no integer in [{lower}, {upper}]");
            }

            // Adding zero turns −0 into 0.
            lower = Math.Ceiling(lower) + 0.0;
            upper = Math.Floor(upper) + 0.0;
        }

        Kind = kind;
        Lower = lower;
        Upper = upper;
        Labels = labels.AsReadOnly();
    }

    /// <summary>The name used in messages and tables.</summary>
    public string Name { get; }

    /// <summary>What values it takes.</summary>
    public VariableKind Kind { get; }

    /// <summary>The least value.</summary>
    public double Lower { get; }

    /// <summary>The greatest value.</summary>
    public double Upper { get; }

    /// <summary>A choice's labels; empty for the other kinds.</summary>
    public IReadOnlyList<string> Labels { get; }

    /// <summary>Whether it takes only whole numbers.</summary>
    public bool IsDiscrete => Kind is VariableKind.Integer or VariableKind.Choice;

    /// <summary>A real variable, on a log scale if <paramref name="log"/> is set.</summary>
    public static Variable Real(string name, double lower, double upper, bool log = false) =>
        new(name, log ? VariableKind.Log : VariableKind.Real, lower, upper, []);

    /// <summary>A variable that takes the integers in [lower, upper].</summary>
    public static Variable Integer(string name, double lower, double upper) =>
        new(name, VariableKind.Integer, lower, upper, []);

    /// <summary>A variable that takes one of several distinct labels.</summary>
    public static Variable Choice(string name, params IEnumerable<string> labels)
    {
        string[] all = [.. labels.Take(Limits.Choices + 1)];
        Check.Range($"variable '{name}': the number of choices", all.Length, 1, Limits.Choices);
        var seen = new HashSet<string>();
        return Array.Find(all, label => !seen.Add(label)) is { } twice
            ? throw Check.Error($"variable '{name}': the choice '{twice}' is listed twice")
            : new(name, VariableKind.Choice, 0, all.Length - 1, all);
    }

    /// <summary>Why it cannot take a value, or null if it can.</summary>
    internal string? FaultOf(double value)
    {
        if (value >= Lower && value <= Upper && (!IsDiscrete || double.IsInteger(value)))
        {
            return null;
        }

        string kind = IsDiscrete ? "a whole number " : "";
        return FormattableString.Invariant(
            $"'{Name}' is {value}, which is not {kind}within its bounds [{Lower}, {Upper}]"
        );
    }

    internal string Describe()
    {
        string labels = string.Concat(Labels.Select(label => $" '{label}'"));
        return FormattableString.Invariant($"'{Name}' ({Kind} in [{Lower}, {Upper}]{labels})");
    }
}
