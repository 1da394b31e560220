using System.Text.Json.Nodes;
using HpcMopso.Problems;
using HpcMopso.Problems.Catalogues;
using HpcMopso.Problems.Groups;

namespace HpcMopso;

/// <summary>A cheap test of points, made before any is evaluated. It is called by one thread at a time.</summary>
/// <param name="x">The points, row-major.</param>
/// <param name="violations">
/// For each, how far it is from passing: 0 or less passes. One left unwritten is NaN, which does not.
/// </param>
public delegate void Precheck(ReadOnlySpan<double> x, Span<double> violations);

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
        ObjectiveLimits = new ObjectiveLimits(
            Objectives,
            Take(constraints ?? [], "constraints", 0, Limits.Constraints)
        );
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

        Groups = [.. VariableGroup.Of(Variables)];
        Conditions = new Conditions(Variables, Groups);
        Properties = new RowProperties(Variables, seen);
    }

    /// <summary>The columns of a point.</summary>
    public IReadOnlyList<Variable> Variables { get; }

    /// <summary>The columns of a row of objective values.</summary>
    public IReadOnlyList<Objective> Objectives { get; }

    /// <summary>
    /// The columns of a row of constraint values. One that was given an objective's name limits that objective: it is
    /// called NAME_limit here, and its value is filled in, so results may leave it out.
    /// </summary>
    public IReadOnlyList<Constraint> Constraints => ObjectiveLimits.Constraints;

    /// <summary>
    /// Today's design, by the names of the variables. If it has all that are active, a new run evaluates it first. A
    /// table or a run that lacks a variable is taken to have had this value.
    /// </summary>
    public IReadOnlyDictionary<string, double> Baseline
    {
        get;
        init => field = Baselines.Checked(value, this);
    } = new Dictionary<string, double>();

    /// <summary>The names of the variables, objectives and constraints, in that order.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>
    /// Constraints on the variables alone, within which the search stays. An inactive variable counts as its default,
    /// or else is left out, and a constraint with nothing left does not apply.
    /// </summary>
    public IReadOnlyList<LinearConstraint> Linear
    {
        get;
        init => field = CheckedLinear(value);
    } = [];

    /// <summary>
    /// Points that fail it are never handed out and cost no budget, but their violations guide the search.
    /// </summary>
    public Precheck? Precheck
    {
        get;
        init
        {
            field = value;
            HasPrecheck = value != null;
        }
    }

    /// <summary>A file only records that there was one. To go on with such a run, load it with its problem.</summary>
    public bool HasPrecheck { get; internal init; }

    internal ObjectiveLimits ObjectiveLimits { get; }

    /// <summary>The variables as their user declared them.</summary>
    internal IReadOnlyList<(VariableGroup Group, int FirstColumn)> Groups { get; }

    internal Conditions Conditions { get; }

    internal RowProperties Properties { get; }

    /// <summary>The first way in which another problem differs from this one, or null if it is the same.</summary>
    public string? DifferenceFrom(Problem other)
    {
        string precheck = HasPrecheck ? "it has a precheck" : "it has no precheck";
        return Difference("variable", Variables, other.Variables, variable => variable.Describe())
            ?? Difference("objective", Objectives, other.Objectives, objective => objective.Describe())
            ?? Difference("constraint", Constraints, other.Constraints, constraint => constraint.Describe())
            ?? Difference("linear constraint", Linear, other.Linear, linear => linear.Describe(Variables))
            ?? (HasPrecheck == other.HasPrecheck ? null : precheck);
    }

    /// <summary>
    /// Why outputs make an evaluation a failure, or null if they do not. NaN does, unless it is in a constraint without
    /// limits, or some constraint is broken: then the point is known to be infeasible, whatever is missing.
    /// </summary>
    public string? FailureOf(ReadOnlySpan<double> f, ReadOnlySpan<double> g)
    {
        int objective = f.IndexOf(double.NaN);
        string? missing = objective < 0 ? null : Objectives[objective].Name;
        for (int j = 0; j < g.Length; j++)
        {
            if (Constraints[j].Violation(g[j]) > 0)
            {
                return null;
            }

            missing ??= double.IsNaN(g[j]) && Constraints[j].HasLimit ? Constraints[j].Name : null;
        }

        return missing == null ? null : $"'{missing}' is NaN";
    }

    /// <summary>
    /// The lists "variables", "objectives" and "constraints", and "linear" and "precheck" if it has them.
    /// </summary>
    public JsonObject ToJson() => ProblemJson.Write(this, withTables: true);

    /// <summary>
    /// For a problem that was read from a file: itself, with a stand-in for any precheck that it had.
    /// </summary>
    internal Problem WithPrecheck(Precheck standIn) =>
        HasPrecheck
            ? new Problem(Variables, Objectives, ObjectiveLimits.Declared) { Linear = Linear, Precheck = standIn }
            : this;

    internal static void RequireRoomForLinear(int rows, int variables)
    {
        Check.Range("the number of linear constraints", rows, 0, Limits.Linear);
        Check.Range("linear constraints times variables", (double)rows * variables, 0, Limits.LinearValues);
    }

    /// <summary>The first constraint that some values break, or null.</summary>
    internal Constraint? FirstBroken(double[] g) =>
        Constraints.Zip(g).FirstOrDefault(cell => cell.First.Violation(cell.Second) > 0).First;

    /// <summary>A point with each value as <see cref="Variable.Exact"/> gives it, and none that is inactive.</summary>
    internal double[] Exact(double[] x)
    {
        double[] exact = [.. Variables.Zip(x, (variable, value) => variable.Exact(value))];
        Conditions.Blank(exact);
        return exact;
    }

    /// <summary>Whether a table can list a point, even one that is outside the bounds.</summary>
    internal bool CanShow(double[] x)
    {
        static bool CanSpell(Variable variable, double value) =>
            (double.IsFinite(value) && variable.Kind != VariableKind.Choice) || variable.Takes(value);
        return Variables.Zip(x, CanSpell).All(can => can) && Conditions.FaultOf(x) == null;
    }

    private static string? Difference<T>(
        string kind,
        IReadOnlyList<T> mine,
        IReadOnlyList<T> theirs,
        Func<T, string> describe
    )
    {
        if (mine.Count != theirs.Count)
        {
            (IReadOnlyList<T> more, IReadOnlyList<T> fewer) =
                mine.Count > theirs.Count ? (mine, theirs) : (theirs, mine);
            string odd = more.Select(describe).Except(fewer.Select(describe)).FirstOrDefault(describe(more[^1]));
            return $"it has {mine.Count} {kind}s, not {theirs.Count}, {(more == mine ? "with" : "without")} {odd}";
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

    private IReadOnlyList<LinearConstraint> CheckedLinear(IReadOnlyList<LinearConstraint> given)
    {
        IReadOnlyList<LinearConstraint> all = Take(given, "linear constraints", 0, Limits.Linear);
        RequireRoomForLinear(all.Count, Variables.Count);
        foreach ((int row, LinearConstraint linear) in all.Index())
        {
            Check.Length($"linear constraint {row}", linear.Row.Length, 1, Variables.Count);
            foreach ((double coefficient, Variable variable) in linear.Row.Zip(Variables))
            {
                if (coefficient != 0 && !variable.Group.IsNumeric)
                {
                    string fault = $"linear constraint {row} uses '{variable.Name}', which is not a number";
                    throw Check.Error($"{fault}; give it the coefficient 0, or use a precheck");
                }

                Check.Range(
                    $"linear constraint {row}: the term of '{variable.Name}'",
                    coefficient
                        * (Math.Abs(variable.Lower) + Math.Abs(variable.Upper) + Math.Abs(variable.Default ?? 0)),
                    -1e150,
                    1e150
                );
            }
        }

        return all;
    }
}
