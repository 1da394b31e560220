using HpcMopso.Cli.Text;

namespace HpcMopso.Cli.Simulators;

/// <summary>Reads the tables of a problem file that say what the problem is.</summary>
internal sealed class ProblemTables(TomlEntry root, Protocol protocol)
{
    private readonly HashSet<string> _names = [];

    public Problem Read()
    {
        List<Variable> variables = Table("variables", "width = { min = 0.1, max = 5.0 }", ReadVariable);
        List<Objective> objectives = Table("objectives", "cost = \"minimize\"", ReadObjective);
        List<Constraint> constraints = Table("constraints", example: null, ReadConstraint);
        return root.Checked(() => new Problem(variables, objectives, constraints));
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
        double? equal = entry["equals"]?.Number;
        if (equal != null && (entry["min"] ?? entry["max"]) != null)
        {
            throw entry.Error($"'{entry.Name}' has 'equals', so it takes no 'min' or 'max'");
        }

        double lower = equal ?? entry["min"]?.Number ?? double.NegativeInfinity;
        double upper = equal ?? entry["max"]?.Number ?? double.PositiveInfinity;
        return new Constraint(entry.Name, lower, upper, entry["tolerance"]?.Number);
    }

    /// <summary>A table that has an example must not be empty.</summary>
    private List<T> Table<T>(string name, string? example, Func<TomlEntry, T> read)
    {
        var items = new List<T>();
        foreach (TomlEntry entry in root[name]?.Entries ?? [])
        {
            // A key below a table's heading belongs to that table, which is easy to overlook.
            if (
                name != "objectives"
                && !entry.IsTable
                && entry.Name is "command" or "protocol" or "timeout" or "retries"
            )
            {
                throw entry.Error($"move '{entry.Name}' above the first [table]");
            }

            ClaimName(entry);
            items.Add(entry.Checked(() => read(entry)));
        }

        if (items.Count == 0 && example != null)
        {
            throw (root[name] ?? root).Error($"[{name}] needs at least one entry, such as {example}");
        }

        return items;
    }

    private void ClaimName(TomlEntry entry)
    {
        if (entry.Name == "id")
        {
            throw entry.Error("the name 'id' is kept for the evaluation's number; choose another");
        }

        if (!_names.Add(entry.Name))
        {
            throw entry.Error($"the name {Quote.Of(entry.Name)} is used twice; choose another");
        }

        if (protocol == Protocol.Dakota && entry.Name.Any(char.IsWhiteSpace))
        {
            throw entry.Error($"Dakota's files cannot hold the blank in {Quote.Of(entry.Name)}; use an underscore");
        }
    }

    private Variable ReadVariable(TomlEntry entry)
    {
        if (!entry.IsTable)
        {
            throw entry.Error($"write a variable as {entry.Name} = {{ min = 0, max = 1 }}; equal bounds fix it");
        }

        entry.Allow("min", "max", "log", "integer", "choices");
        if (entry["choices"] is { } choices)
        {
            return ReadChoice(entry, choices);
        }

        double Bound(string key) =>
            entry[key]?.Number ?? throw entry.Error($"'{entry.Name}' has no '{key}'; give min and max, or choices");
        bool log = entry["log"]?.Flag ?? false;
        bool integer = entry["integer"]?.Flag ?? false;
        if (integer && log)
        {
            throw entry.Error(
                $"'{entry.Name}' cannot be both integer and log; list the values as choices, or search the exponent"
            );
        }

        return integer
            ? Variable.Integer(entry.Name, Bound("min"), Bound("max"))
            : Variable.Real(entry.Name, Bound("min"), Bound("max"), log);
    }

    private Variable ReadChoice(TomlEntry entry, TomlEntry choices)
    {
        if (entry.Entries.Count() > 1)
        {
            throw entry.Error($"'{entry.Name}' has choices, so it takes no other key");
        }

        if (Array.Find(choices.Texts, label => !CanSend(label)) is { } unsendable)
        {
            throw choices.Error(
                $"the {Names.Of(protocol)} protocol cannot send the choice {Quote.Of(unsendable)} as one value; "
                    + "remove its blanks"
            );
        }

        return Variable.Choice(entry.Name, choices.Texts);
    }

    private bool CanSend(string label) =>
        protocol switch
        {
            Protocol.Lines => label.Length > 0 && !label.Any(char.IsWhiteSpace),
            Protocol.Dakota => label.Length > 0 && !label.Any(char.IsControl),
            _ => true,
        };
}
