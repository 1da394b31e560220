using HpcMopso.Studies.Formulas;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.ProblemFiles;

/// <summary>Reads the tables of a problem file that say what the problem is.</summary>
internal sealed class ProblemTables
{
    private static readonly string[] s_senses = FileKeys.Objective.Names;
    private readonly TomlEntry _root;
    private readonly Protocol _protocol;
    private readonly HashSet<string> _names = [];
    private readonly List<Definition> _results = [];

    public ProblemTables(TomlEntry root, Protocol protocol, string folder, IListener listener)
    {
        _root = root;
        _protocol = protocol;
        Protocol sentBy = (root["command"] ?? root["steps"]) == null ? Protocol.Files : protocol;
        Inputs inputs = ReadVariables(
            new VariableEntries(root["precheck"] == null ? sentBy : Protocol.Lines, folder, listener)
        );
        _names.UnionWith(inputs.Variables.Select(variable => variable.Name));
        Objectives = Table("objectives", "cost = \"minimize\"", ReadObjective);
        Constraints = Table("constraints", example: null, ReadConstraint);
        Linear = Table("linear", example: null, entry => ReadLinear(entry, inputs));
        Output[] outputs = [.. ReadOutputs(), .. ReadExtras()];
        var constants = new Constants(
            new Cases(root["cases"]),
            Table("data", example: null, entry => Constants.ReadData(entry, folder, listener))
        );
        Array.ForEach(constants.Cases.Keys, key => ClaimName(key.Name, key));
        Quantities = root.Checked(() => new Quantities(inputs, outputs, constants, [.. _results], Objectives.Count));
        foreach ((int place, Definition constraint) in _results[Objectives.Count..].Index())
        {
            RequireFitting(constraint.Entry, Constraints[place].Limits, Quantities.FormulaOfConstraint(place));
        }
    }

    public List<Objective> Objectives { get; }

    public List<(Constraint Limits, bool HasTolerance)> Constraints { get; }

    public List<LinearConstraint> Linear { get; }

    public Quantities Quantities { get; }

    private static LinearConstraint ReadLinear(TomlEntry entry, Inputs inputs)
    {
        entry.Allow(FileKeys.Linear.Names);
        TomlEntry terms = entry["terms"]
            ?? throw entry.Error($"'{entry.Name}' needs terms, such as terms = {{ width = 2, height = 1 }}");
        terms.Allow([
            .. inputs.Names.Where(name => inputs.Variables[name.Value.Slot].Group.IsNumeric).Select(name => name.Key),
        ]);
        (double lower, double upper) = ReadLimits(entry);
        if (double.IsNegativeInfinity(lower) && double.IsPositiveInfinity(upper))
        {
            throw entry.Error($"'{entry.Name}' needs a limit: min, max or equals");
        }

        double[] row = new double[inputs.Variables.Length];
        foreach (TomlEntry term in terms.Entries)
        {
            int[] slots = [.. inputs.Names[term.Name].Slots];
            foreach (
                (int slot, double factor) in slots.Zip(
                    ValueEntries.Read(term, Array.ConvertAll(slots, slot => inputs.Variables[slot]))
                )
            )
            {
                row[slot] += factor;
            }
        }

        return new LinearConstraint(row, lower, upper);
    }

    /// <summary>A comparison that is taken for a limit would limit nothing.</summary>
    private static void RequireFitting(TomlEntry entry, Constraint limits, Formula formula)
    {
        if (formula.IsTruth && limits.Violation(0) == 0 && limits.Violation(1) == 0)
        {
            throw entry.Error(
                $"the formula of '{entry.Name}' gives 1 or 0, for true or false, and a limit goes in min, max "
                    + "or equals: min = 1 demands that it is true, and max = 0 forbids it"
            );
        }

        if (entry["count"] is { } count && !count.Counts.SequenceEqual(formula.Shape.AsSpan(formula.IsByCase ? 1 : 0)))
        {
            throw entry.Error($"'{entry.Name}' takes its count from its formula or from [outputs]; remove it here");
        }
    }

    private Inputs ReadVariables(VariableEntries reader)
    {
        Input[] columns =
        [
            .. Table("variables", "width = { min = 0.1, max = 5.0 }", entry => reader.Read(entry).ToArray())
                .SelectMany(own => own)
                .Take(Limits.Variables + 1),
        ];
        TomlEntry table = _root["variables"]!;
        table.Checked(() => Problems.Check.Range("the number of variables", columns.Length, 1, Limits.Variables));
        try
        {
            return new Inputs(columns);
        }
        catch (ArgumentException error)
        {
            // The variable whose conditions are wrong is the first that the message names.
            throw (table[error.Message.Split('\'').ElementAtOrDefault(1) ?? ""] ?? table).Error(error.Message);
        }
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

    private Objective ReadObjective(TomlEntry entry)
    {
        TomlEntry? formula = null;
        if (entry.IsTable)
        {
            if ((entry["min"] ?? entry["max"] ?? entry["equals"]) is { IsText: false } limit)
            {
                throw entry.Error(
                    $"a limit on an objective goes under [constraints], as {entry.Name} = "
                        + $"{{ {limit.Name} = {limit.Word} }}; here, give only \"minimize\" or \"maximize\""
                );
            }

            entry.Allow(s_senses);
            formula = entry.Entries.ToArray() is [var only]
                ? only
                : throw entry.Error($"write a formula as {entry.Name} = {{ minimize = \"2 * width\" }}");
        }

        string sense = formula?.Name ?? entry.Text.ToLowerInvariant();
        if (!s_senses.Contains(sense))
        {
            string advice = Quote.Suggest(sense, s_senses[..2]);
            throw entry.Error(
                $"'{entry.Name}' must be \"minimize\" or \"maximize\", but is {Quote.Of(sense)}; {advice}"
            );
        }

        _results.Add(new Definition(entry, formula));
        return new Objective(entry.Name, Maximize: sense.StartsWith("max", StringComparison.Ordinal));
    }

    private (Constraint, bool) ReadConstraint(TomlEntry entry)
    {
        entry.Allow(FileKeys.Constraint.Names);
        (double lower, double upper) = ReadLimits(entry);
        var result = new Definition(entry, entry["formula"]) { LimitsObjective = LimitsObjective(entry) };
        _results.Add(result);
        return (new Constraint(result.Name, lower, upper, entry["tolerance"]?.Number), entry["tolerance"] != null);
    }

    private bool LimitsObjective(TomlEntry constraint) =>
        constraint["formula"] == null && Objectives.Exists(objective => objective.Name == constraint.Name);

    /// <summary>Without [outputs], they are the objectives and constraints that have no formula.</summary>
    private List<Output> ReadOutputs()
    {
        if (_root["outputs"] == null && _protocol != Protocol.Files)
        {
            return
            [
                .. _results
                    .Where(result => result is { Formula: null, LimitsObjective: false })
                    .SelectMany(result => new Output(result.Entry.Name, true).Repeated(result.Entry["count"])),
            ];
        }

        // An objective or a constraint may share its name with an output.
        string[] results = [.. _results.Where(result => !result.LimitsObjective).Select(result => result.Name)];
        _names.ExceptWith(results);
        List<Output> outputs =
        [
            .. Table("outputs", @"sag = { pattern = 'sag = (\S+)' }", entry =>
                    ReadOutput(entry).Repeated(entry["count"])
                )
                .SelectMany(own => own),
        ];
        _names.UnionWith(results);
        return outputs;
    }

    private Output ReadOutput(TomlEntry entry)
    {
        entry.Allow(FileKeys.Output.Names);
        if (_protocol == Protocol.Files)
        {
            return new Output(entry.Name, IsNumber: false, OutputSource.Read(entry));
        }

        return entry.Entries.Any(key => key.Name != "count")
            ? throw entry.Error("outputs are only found by patterns under protocol = \"files\"")
            : new Output(entry.Name, IsNumber: true);
    }

    private IEnumerable<Output> ReadExtras()
    {
        if (_root["extras"] is not { } extras)
        {
            return [];
        }

        if (_protocol is Protocol.Dakota or Protocol.Files)
        {
            throw extras.Error(
                _protocol == Protocol.Files
                    ? "every entry of [outputs] is recorded, so list these there"
                    : "Dakota's results hold only numbers; record one as a constraint with no limits, such as mass = {}"
            );
        }

        if (extras.Texts.Length > Limits.Extras || extras.Texts.Any(string.IsNullOrWhiteSpace))
        {
            throw extras.Error($"'extras' must list at most {Limits.Extras} names, none of them empty");
        }

        Array.ForEach(extras.Texts, name => ClaimName(name, extras));
        return extras.Texts.Select(name => new Output(name, IsNumber: false));
    }

    /// <summary>A table that has an example must not be empty.</summary>
    private List<T> Table<T>(string name, string? example, Func<TomlEntry, T> read)
    {
        var items = new List<T>();
        foreach (TomlEntry entry in _root[name]?.Entries ?? [])
        {
            // A key below a table's heading belongs to that table, which is easy to overlook.
            bool isSetting = FileKeys.Settings.Names.Contains(entry.Name);
            if (name != "objectives" && !entry.IsTable && isSetting)
            {
                throw entry.Error($"move '{entry.Name}' above the first [table]");
            }

            bool limitsObjective = name == "constraints" && LimitsObjective(entry);
            ClaimName(limitsObjective ? Problems.ObjectiveLimits.ColumnName(entry.Name) : entry.Name, entry);
            items.Add(entry.Checked(() => read(entry)));
        }

        if (items.Count == 0 && example != null)
        {
            throw (_root[name] ?? _root).Error($"[{name}] needs at least one entry, such as {example}");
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

        if (_protocol == Protocol.Dakota && name.Any(char.IsWhiteSpace))
        {
            throw entry.Error($"Dakota's files cannot hold the blank in {Quote.Of(name)}; use an underscore");
        }
    }
}
