using System.Globalization;
using HpcMopso.Problems;
using HpcMopso.Problems.Groups;

namespace HpcMopso;

/// <summary>The kinds of decision variable.</summary>
public enum VariableKind
{
    /// <summary>Any number between two bounds, or with a step every such number on its grid.</summary>
    Real = 0,

    /// <summary>A positive number, searched evenly in its logarithm.</summary>
    Log = 1,

    /// <summary>A whole number between two bounds.</summary>
    Integer = 2,

    /// <summary>One of several labels, or a row of a catalogue. Its value is the index.</summary>
    Choice = 3,

    /// <summary>One place of a permutation. Its value is the item that stands there, from 0.</summary>
    Permutation = 4,

    /// <summary>One label of a subset. Its value is 1 if that label is chosen, and otherwise 0.</summary>
    Subset = 5,
}

/// <summary>
/// A named decision variable: one column of a point. Both bounds can be reached, and equal bounds fix it. Where its
/// conditions do not hold it is inactive, and its value is NaN.
/// </summary>
public sealed class Variable
{
    private const double LargestInteger = 1e15;

    /// <summary>Above this, the logarithms of neighbouring integers are too close to tell apart.</summary>
    private const double LargestLogInteger = 1e12;

    private Lazy<Dictionary<string, int>>? _indices;

    internal Variable(string name, VariableKind kind, double lower, double upper)
    {
        Name = name;
        Kind = kind;
        Lower = lower;
        Upper = upper;
        Group = new SingleVariable(this);
    }

    /// <summary>The name used in messages and tables.</summary>
    public string Name { get; private set; }

    /// <summary>What values it takes.</summary>
    public VariableKind Kind { get; }

    /// <summary>The least value.</summary>
    public double Lower { get; }

    /// <summary>The greatest value.</summary>
    public double Upper { get; }

    /// <summary>The distance between its values, if one was given.</summary>
    public double? Step => Grid?.Step;

    /// <summary>Whether it is searched evenly in its logarithm.</summary>
    public bool IsLog { get; private init; }

    /// <summary>Whether neighbouring values are alike. They are in numbers and in an ordered choice.</summary>
    public bool IsOrdered { get; internal init; } = true;

    /// <summary>A choice's labels; empty for the other kinds.</summary>
    public IReadOnlyList<string> Labels { get; private init; } = [];

    /// <summary>The name of the permutation that it is a place of, or null.</summary>
    public string? PermutationName => (Group as PermutationGroup)?.Name;

    /// <summary>The table whose rows are its labels, or null.</summary>
    public Catalogue? Catalogue { get; private init; }

    /// <summary>It is active where all of these hold.</summary>
    public IReadOnlyList<Condition> Conditions { get; private set; } = [];

    /// <summary>What a number counts as in linear constraints while it is inactive, if that was given.</summary>
    public double? Default { get; private set; }

    /// <summary>Whether it takes only whole numbers.</summary>
    public bool IsDiscrete => Kind is not (VariableKind.Real or VariableKind.Log);

    /// <summary>The variable, as its user declared it, of which this is a column.</summary>
    internal VariableGroup Group { get; set; }

    /// <summary>Which column of its group it is.</summary>
    internal int Place { get; set; }

    internal Grid? Grid { get; private init; }

    /// <summary>A real variable, on a log scale if <paramref name="log"/> is set.</summary>
    public static Variable Real(string name, double lower, double upper, bool log = false)
    {
        CheckBounds(name, lower, upper, log);
        return new Variable(name, log ? VariableKind.Log : VariableKind.Real, lower, upper) { IsLog = log };
    }

    /// <summary>
    /// The numbers lower, lower + step, … up to the upper bound, as they are written: three steps of 0.1 give 0.3.
    /// </summary>
    public static Variable Stepped(string name, double lower, double upper, double step)
    {
        CheckBounds(name, lower, upper, log: false);
        var grid = new Grid(name, lower, upper, step);
        return new Variable(name, VariableKind.Real, lower, grid.Last) { Grid = grid };
    }

    /// <summary>A variable that takes the integers in [lower, upper].</summary>
    public static Variable Integer(string name, double lower, double upper)
    {
        CheckBounds(name, lower, upper, log: false);
        double farthest = Math.Abs(lower) > Math.Abs(upper) ? lower : upper;
        Check.Range($"variable '{name}': an integer's bound", farthest, -LargestInteger, LargestInteger);
        if (Math.Ceiling(lower) > upper)
        {
            throw Check.Error($"variable '{name}': there is no integer in [{lower}, {upper}]");
        }

        // Adding zero turns −0 into 0.
        return new Variable(name, VariableKind.Integer, Math.Ceiling(lower) + 0.0, Math.Floor(upper) + 0.0);
    }

    /// <summary>Every <paramref name="step"/>-th integer, from the first in [lower, upper].</summary>
    public static Variable SteppedInteger(string name, double lower, double upper, double step)
    {
        Variable all = Integer(name, lower, upper);
        if (!double.IsInteger(step))
        {
            throw Check.Error($"variable '{name}': an integer's step must be a whole number, but is {step}");
        }

        var grid = new Grid(name, all.Lower, all.Upper, step);
        return step == 1 ? all : new Variable(name, VariableKind.Integer, all.Lower, grid.Last) { Grid = grid };
    }

    /// <summary>A positive integer, searched evenly in its logarithm.</summary>
    public static Variable LogInteger(string name, double lower, double upper)
    {
        CheckBounds(name, lower, upper, log: true);
        Check.Range($"variable '{name}': the upper bound of an integer on a log scale", upper, 1, LargestLogInteger);
        Variable all = Integer(name, lower, upper);
        return new Variable(name, VariableKind.Integer, all.Lower, all.Upper) { IsLog = true };
    }

    /// <summary>A variable that takes one of several distinct labels, which have no order.</summary>
    public static Variable Choice(string name, params IEnumerable<string> labels) =>
        Choice(name, labels, ordered: false);

    /// <summary>A catalogue: one of several distinct labels, of which neighbours are alike.</summary>
    public static Variable OrderedChoice(string name, params IEnumerable<string> labels) =>
        Choice(name, labels, ordered: true);

    /// <summary>
    /// The places name[0], name[1], … of an order of the items 0 to size − 1. They must stay together in a problem.
    /// </summary>
    public static IReadOnlyList<Variable> Permutation(string name, int size)
    {
        Check.Range($"variable '{Check.Name(name, "variable")}': the size of a permutation", size, 1, Limits.Variables);
        return new PermutationGroup(name, size).Columns();
    }

    /// <summary>
    /// A column name[label] for each label, of which from <paramref name="least"/> to <paramref name="most"/> are 1.
    /// They must stay together in a problem.
    /// </summary>
    public static IReadOnlyList<Variable> Subset(string name, IEnumerable<string> labels, int least, int most)
    {
        string[] all = CheckedLabels(name, labels, Limits.Variables);
        Check.Range($"variable '{name}': the greatest size of the subset", most, 0, all.Length);
        Check.Range($"variable '{name}': the least size of the subset", least, 0, most);
        return new SubsetGroup(name, all, least, most).Columns();
    }

    /// <summary>One row of a table. Its value is the row's index.</summary>
    public static Variable Candidates(string name, Catalogue catalogue) =>
        Choice(name, catalogue.Labels, ordered: false, catalogue);

    /// <summary>
    /// An array of variables like this one: name[0], name[1], … or name[0,0], name[0,1], …, row by row. They must stay
    /// together in a problem.
    /// </summary>
    public IReadOnlyList<Variable> AsArray(params int[] shape) =>
        Group is SingleVariable && Catalogue == null
            ? new ArrayGroup(this, [.. shape]).Columns()
            : throw Check.Error($"variable '{Group.Name}': only reals, integers and choices make arrays");

    /// <summary>
    /// A copy that is only active where a choice has one of some labels. Each column of an array, a subset or a
    /// permutation needs the same call.
    /// </summary>
    public Variable When(string parent, params IEnumerable<string> labels) => When([new Condition(parent, labels)]);

    /// <summary>The same where an integer has one of some values.</summary>
    public Variable When(string parent, params IEnumerable<long> values) =>
        When(parent, values.Select(value => value.ToString(CultureInfo.InvariantCulture)));

    /// <summary>A copy with a <see cref="Default"/>, which may lie outside its bounds.</summary>
    public Variable WithDefault(double value)
    {
        if (!Group.IsNumeric || !double.IsFinite(value))
        {
            throw Check.Error($"variable '{Name}': only a real or an integer has a default, which must be finite");
        }

        Variable copy = Copy();
        copy.Default = value;
        return copy;
    }

    internal Variable When(IEnumerable<Condition> conditions)
    {
        Variable copy = Copy();
        copy.Conditions = [.. Conditions, .. conditions];
        return copy;
    }

    internal Variable AsEntry(string name, VariableGroup array, int place)
    {
        Variable copy = Copy();
        (copy.Name, copy.Group, copy.Place) = (name, array, place);
        return copy;
    }

    /// <summary>−1 if it has no such label.</summary>
    internal int IndexOfLabel(string label) => _indices?.Value.GetValueOrDefault(label, -1) ?? -1;

    /// <summary>Whether a value says that it is inactive.</summary>
    internal bool IsInactiveAt(double value) => double.IsNaN(value) && Conditions.Count > 0;

    /// <summary>Why it cannot take a value, or null if it can. A value may miss its grid by rounding.</summary>
    internal string? FaultOf(double value)
    {
        double exact = Exact(value);
        bool onGrid = Grid?.Holds(exact) ?? (!IsDiscrete || double.IsInteger(exact));
        if ((exact >= Lower && exact <= Upper && onGrid) || IsInactiveAt(value))
        {
            return null;
        }

        string whole = IsDiscrete ? "a whole number " : "";
        string kind = Step == null ? whole : FormattableString.Invariant($"on its grid of {Step} ");
        return FormattableString.Invariant(
            $"'{Name}' is {value}, which is not {kind}within its bounds [{Lower}, {Upper}]"
        );
    }

    /// <summary>Whether a value is one of its own. A choice is its label's index.</summary>
    public bool Takes(double value) => FaultOf(value) == null;

    /// <summary>Whether a value is of its type, if perhaps outside its bounds or off its step.</summary>
    internal bool CanBeEvaluatedAt(double value) =>
        Takes(value) || (Group.IsNumeric && double.IsFinite(value) && (!IsDiscrete || double.IsInteger(value)));

    /// <summary>The value of its grid that a value stands for, if there is one; otherwise the value itself.</summary>
    internal double Exact(double value) => double.IsNaN(value) ? double.NaN : Grid?.Round(value) ?? value;

    internal string Describe()
    {
        string conditions = Place == 0 && Conditions.Count > 0 ? $" when {string.Join(" and ", Conditions)}" : "";
        string otherwise = Default == null ? "" : FormattableString.Invariant($", and otherwise {Default}");
        return DescribeValues() + conditions + otherwise;
    }

    internal string DescribeValues()
    {
        string labels = Catalogue?.Describe() ?? string.Concat(Labels.Select(label => $" '{label}'"));
        string step = Step == null ? "" : FormattableString.Invariant($" in steps of {Step}");
        string log = IsLog && Kind == VariableKind.Integer ? " on a log scale" : "";
        string order = IsOrdered && Kind == VariableKind.Choice ? ", ordered" : "";
        return FormattableString.Invariant(
            $"'{Name}' ({Kind} in [{Lower}, {Upper}]{step}{log}{labels}{order}{Group.Detail})"
        );
    }

    private static Variable Choice(string name, IEnumerable<string> labels, bool ordered, Catalogue? catalogue = null)
    {
        string[] all = CheckedLabels(name, labels, Limits.Choices);
        return new Variable(name, VariableKind.Choice, 0, all.Length - 1)
        {
            Labels = all.AsReadOnly(),
            IsOrdered = ordered,
            Catalogue = catalogue,
            _indices = new(() => all.Index().ToDictionary(label => label.Item, label => label.Index)),
        };
    }

    private static string[] CheckedLabels(string name, IEnumerable<string> labels, int most)
    {
        string[] all = [.. labels.Take(most + 1)];
        Check.Range($"variable '{Check.Name(name, "variable")}': the number of choices", all.Length, 1, most);
        var seen = new HashSet<string>();
        return Array.Find(all, label => !seen.Add(label)) is { } twice
            ? throw Check.Error($"variable '{name}': the choice '{twice}' is listed twice")
            : all;
    }

    private Variable Copy() => (Variable)MemberwiseClone();

    private static void CheckBounds(string name, double lower, double upper, bool log)
    {
        Check.Name(name, "variable");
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

        if (log && lower <= 0)
        {
            throw Check.Error($"variable '{name}': a log scale needs positive bounds, but the lower one is {lower}");
        }
    }
}
