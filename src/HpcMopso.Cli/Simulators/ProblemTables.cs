using HpcMopso.Cli.Text;

namespace HpcMopso.Cli.Simulators;

/// <summary>Reads the tables of a problem file that say what the problem is.</summary>
internal sealed class ProblemTables(TomlEntry root, Protocol protocol)
{
    private readonly HashSet<string> _names = [];

    public Problem Read(Precheck? precheck)
    {
        var reader = new VariableEntries(precheck == null ? protocol : Protocol.Lines);
        List<Variable> variables =
        [
            .. Table("variables", "width = { min = 0.1, max = 5.0 }", reader.Read).SelectMany(columns => columns),
        ];
        List<Objective> objectives = Table("objectives", "cost = \"minimize\"", ReadObjective);
        List<Constraint> constraints = Table("constraints", example: null, ReadConstraint);
        List<LinearConstraint> linear = Table("linear", example: null, entry => ReadLinear(entry, variables));
        return root.Checked(() =>
            new Problem(variables, objectives, constraints) { Linear = linear, Precheck = precheck }
        );
    }

    public string[] ReadExtras(Problem problem)
    {
        if (root["extras"] is not { } extras)
        {
            return [];
        }

        if (protocol == Protocol.Dakota)
        {
            throw extras.Error(
                "Dakota's results hold only numbers; record one as a constraint with no limits, such as mass = {}"
            );
        }

        if (extras.Texts.Length > Limits.Extras || extras.Texts.Any(string.IsNullOrWhiteSpace))
        {
            throw extras.Error($"'extras' must list at most {Limits.Extras} names, none of them empty");
        }

        _names.UnionWith(problem.Names);
        Array.ForEach(extras.Texts, name => ClaimName(name, extras));
        return extras.Texts;
    }

    private static LinearConstraint ReadLinear(TomlEntry entry, List<Variable> variables)
    {
        entry.Allow("terms", "min", "max", "equals");
        TomlEntry terms = entry["terms"]
            ?? throw entry.Error($"'{entry.Name}' needs terms, such as terms = {{ width = 2, height = 1 }}");
        terms.Allow([
            .. variables
                .Where(v => v.Kind is not (VariableKind.Choice or VariableKind.Permutation))
                .Select(v => v.Name),
        ]);
        (double lower, double upper) = ReadLimits(entry);
        if (double.IsNegativeInfinity(lower) && double.IsPositiveInfinity(upper))
        {
            throw entry.Error($"'{entry.Name}' needs a limit: min, max or equals");
        }

        return new LinearConstraint(variables.Select(variable => terms[variable.Name]?.Number ?? 0), lower, upper);
    }

    private static Objective ReadObjective(TomlEntry entry)
    {
        string sense = entry.IsTable ? "" : entry.Text.ToLowerInvariant();
        if (sense is "minimize" or "minimise" or "maximize" or "maximise")
        {
            return new Objective(entry.Name, Maximize: sense.StartsWith("max", StringComparison.Ordinal));
        }

        string advice = Quote.Suggest(sense, ["minimize", "maximize"]);
        throw entry.Error($"'{entry.Name}' must be \"minimize\" or \"maximize\", but is {Quote.Of(sense)}; {advice}");
    }

    private static Constraint ReadConstraint(TomlEntry entry)
    {
        entry.Allow("min", "max", "equals", "tolerance");
        (double lower, double upper) = ReadLimits(entry);
        return new Constraint(entry.Name, lower, upper, entry["tolerance"]?.Number);
    }

    private static (double Lower, double Upper) ReadLimits(TomlEntry entry)
    {
        double? equal = entry["equals"]?.Number;
        if (equal != null && (entry["min"] ?? entry["max"]) != null)
        {
            throw entry.Error($"'{entry.Name}' has 'equals', so it takes no 'min' or 'max'");
        }

        double lower = equal ?? entry["min"]?.Number ?? double.NegativeInfinity;
        double upper = equal ?? entry["max"]?.Number ?? double.PositiveInfinity;
        return (lower, upper);
    }

    /// <summary>A table that has an example must not be empty.</summary>
    private List<T> Table<T>(string name, string? example, Func<TomlEntry, T> read)
    {
        var items = new List<T>();
        foreach (TomlEntry entry in root[name]?.Entries ?? [])
        {
            // A key below a table's heading belongs to that table, which is easy to overlook.
            bool isSetting = entry.Name is "command" or "protocol" or "timeout" or "retries" or "precheck" or "extras";
            if (name != "objectives" && !entry.IsTable && isSetting)
            {
                throw entry.Error($"move '{entry.Name}' above the first [table]");
            }

            ClaimName(entry.Name, entry);
            items.Add(entry.Checked(() => read(entry)));
        }

        if (items.Count == 0 && example != null)
        {
            throw (root[name] ?? root).Error($"[{name}] needs at least one entry, such as {example}");
        }

        return items;
    }

    private void ClaimName(string name, TomlEntry entry)
    {
        if (name == "id")
        {
            throw entry.Error("the name 'id' is kept for the evaluation's number; choose another");
        }

        if (!_names.Add(name))
        {
            throw entry.Error($"the name {Quote.Of(name)} is used twice; choose another");
        }

        if (protocol == Protocol.Dakota && name.Any(char.IsWhiteSpace))
        {
            throw entry.Error($"Dakota's files cannot hold the blank in {Quote.Of(name)}; use an underscore");
        }
    }
}
