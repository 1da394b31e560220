using System.Text.RegularExpressions;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Tables;

/// <summary>
/// The comments above a result file of MOEA Framework. Its rows hold the variables unless those were left out, the
/// objectives, and from version 5 the constraints, whose names and limits are then in definitions such as
/// LessThanOrEqual("stress",250.0,1.0E-10).
/// </summary>
internal sealed partial class MoeaHeader
{
    private readonly Dictionary<string, string> _facts;
    private readonly int _variables;
    private readonly int _constraints;
    private readonly Func<double, bool>[] _tests;

    private MoeaHeader(Dictionary<string, string> facts, int variables, int objectives, int constraints)
    {
        _facts = facts;
        _variables = variables;
        _constraints = constraints;
        Objectives = [.. Enumerable.Range(variables, objectives)];
        _tests = [.. Enumerable.Range(0, constraints).Select(j => TestOf(Definition("Constraint", j)))];
    }

    public int[] Objectives { get; }

    public int[] Maximized =>
        [.. Objectives.Where((_, d) => Definition("Objective", d).Kind.EndsWith("Maximize", StringComparison.Ordinal))];

    /// <summary>Null stands for a column that has none.</summary>
    public string?[] OwnNames => [.. Columns.Select(column => column.Own)];

    /// <summary>A column that has no name of its own is called as in MOEA Framework's own tables.</summary>
    public string[] Names => [.. Columns.Select(column => column.Own ?? column.Numbered)];

    private (string? Own, string Numbered)[] Columns =>
        [
            .. NamesOf("Variable", "Var", _variables),
            .. NamesOf("Objective", "Obj", Objectives.Length),
            .. NamesOf("Constraint", "Constr", _constraints),
        ];

    public static MoeaHeader? Of(TableLayout layout, List<Record> sample)
    {
        var facts = new Dictionary<string, string>();
        IEnumerable<Match> lines = sample.Take(layout.FirstData).Select(record => Property().Match(record.Text));
        foreach (Match fact in lines.Where(match => match.Success))
        {
            facts[fact.Groups[1].Value] = fact.Groups[2].Value.Trim();
        }

        int Count(string key) =>
            int.TryParse(facts.GetValueOrDefault(key), out int count)
                ? Math.Clamp(count, 0, CellSplitter.MostColumns)
                : 0;
        int objectives = Count("Objectives");
        int rest = layout.Width - objectives;
        int declared = Count("Variables");
        int variables = rest == declared + Count("Constraints") || rest == declared ? declared : 0;
        bool fits = rest == variables || rest == variables + Count("Constraints");
        return objectives > 0 && layout.Width > 0 && fits
            ? new MoeaHeader(facts, variables, objectives, rest - variables)
            : null;
    }

    public bool IsFeasible(string[] cells) =>
        _tests
            .Zip(cells[^_constraints..])
            .All(pair => !Numbers.TryParse(pair.Second, out double value) || pair.First(value));

    /// <summary>
    /// One with no definition always holds. A kind that is not known holds at its first number, or at 0.
    /// </summary>
    private static Func<double, bool> TestOf((string Kind, string? Name, double[] Numbers) definition)
    {
        const double UsualEpsilon = 1e-10;
        double[] numbers = definition.Numbers;
        string kind = definition.Kind.Split('.')[^1];
        int limits = kind is "Between" or "Outside" ? 2 : 1;
        double first = numbers.ElementAtOrDefault(0);
        double second = numbers.ElementAtOrDefault(1);
        double epsilon = numbers.Length > limits ? numbers[limits] : UsualEpsilon;
        return kind switch
        {
            "" => _ => true,
            "LessThanOrEqual" => value => value <= first + epsilon,
            "LessThan" => value => value < first - epsilon,
            "GreaterThanOrEqual" => value => value >= first - epsilon,
            "GreaterThan" => value => value > first + epsilon,
            "NotEqual" => value => Math.Abs(value - first) > epsilon,
            "Between" => value => value >= first - epsilon && value <= second + epsilon,
            "Outside" => value => value < first - epsilon || value > second + epsilon,
            _ => value => Math.Abs(value - first) <= epsilon,
        };
    }

    [GeneratedRegex(@"^#\s*(?:NumberOf)?([\w.]+)\s*=(.*)$")]
    private static partial Regex Property();

    [GeneratedRegex("""^([^(]*)(?:\((?:"([^"]*)",?)?(.*)\))?""")]
    private static partial Regex Call();

    private IEnumerable<(string?, string)> NamesOf(string role, string stem, int count) =>
        Enumerable.Range(0, count).Select(place => (Definition(role, place).Name, $"{stem}{place + 1}"));

    private (string Kind, string? Name, double[] Numbers) Definition(string role, int place)
    {
        GroupCollection parts = Call().Match(_facts.GetValueOrDefault($"{role}.{place + 1}.Definition", "")).Groups;
        IEnumerable<double> numbers = parts[3]
            .Value.Split(',')
            .Select(item => Text.Numbers.TryParse(item, out double value) ? value : double.NaN);
        return (
            parts[1].Value,
            parts[2].Success ? parts[2].Value : null,
            [.. numbers.Where(value => !double.IsNaN(value))]
        );
    }
}
