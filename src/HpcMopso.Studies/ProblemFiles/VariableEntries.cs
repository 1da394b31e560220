using HpcMopso.Studies.Formulas;
using HpcMopso.Studies.Tables;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.ProblemFiles;

/// <summary>Reads the entries of a problem file's [variables].</summary>
/// <param name="protocol">How their values will be sent.</param>
/// <param name="folder">The problem file's.</param>
/// <param name="listener">Hears how a catalogue was read.</param>
internal sealed class VariableEntries(Protocol protocol, string folder, IListener listener)
{
    private static readonly string[] s_common = ["when", "default"];
    private static readonly string[] s_ofNumbers = ["min", "max", "log", "integer", "step", "count"];

    // By the key that makes a kind, the others that go with it.
    private static readonly Dictionary<string, string[]> s_kinds = new()
    {
        ["choices"] = ["ordered", "count"],
        ["permutation"] = [],
        ["subset"] = ["size"],
        ["table"] = [],
    };

    /// <summary>Its one column, or its several.</summary>
    public IEnumerable<Input> Read(TomlEntry entry)
    {
        if (!entry.IsTable)
        {
            throw entry.Error($"write a variable as {entry.Name} = {{ min = 0, max = 1 }}; equal bounds fix it");
        }

        entry.Allow(FileKeys.Variable.Names);
        string? kind = s_kinds.Keys.FirstOrDefault(key => entry[key] != null);
        RequireFitting(entry, kind);
        IReadOnlyList<Variable> columns = kind switch
        {
            "permutation" => Variable.Permutation(entry.Name, entry[kind]!.Count),
            "subset" => ReadSubset(entry),
            "table" => [ReadCandidates(entry)],
            "choices" => Repeated(ReadChoice(entry), entry),
            _ => Repeated(ReadNumber(entry), entry),
        };
        Condition[] conditions =
        [
            .. entry["when"]?.Entries.Select(parent => new Condition(parent.Name, parent.Words)) ?? [],
        ];
        return WithDefaults([.. columns.Select(column => column.When(conditions))], entry);
    }

    private static void RequireFitting(TomlEntry entry, string? kind)
    {
        string[] fitting = [.. kind == null ? s_ofNumbers : [kind, .. s_kinds[kind]], .. s_common];
        if (entry.Entries.FirstOrDefault(key => !fitting.Contains(key.Name)) is not { } odd)
        {
            return;
        }

        string has = kind switch
        {
            null => odd.Name == "size" ? "is no subset" : "has no choices",
            "choices" => "has choices",
            _ => $"is a {kind}",
        };
        throw entry.Error($"'{entry.Name}' {has}, so it takes no '{odd.Name}'; its keys are {Quote.List(fitting)}");
    }

    private static IReadOnlyList<Variable> Repeated(Variable variable, TomlEntry entry) =>
        entry["count"] is { } count ? variable.AsArray(count.Counts) : [variable];

    private static IReadOnlyList<Variable> ReadSubset(TomlEntry entry)
    {
        string[] labels = entry["subset"]!.Texts;
        return (entry["size"]?.Counts ?? [0, labels.Length]) switch
        {
            [int size] => Variable.Subset(entry.Name, labels, size, size),
            [int least, int most] => Variable.Subset(entry.Name, labels, least, most),
            _ => throw entry.Error($"the size of '{entry.Name}' must be a number, or two such as [1, 3]"),
        };
    }

    private static Variable ReadNumber(TomlEntry entry)
    {
        double Bound(string key) =>
            entry[key]?.Number ?? throw entry.Error($"'{entry.Name}' has no '{key}'; give min and max, or choices");
        double lower = Bound("min");
        double upper = Bound("max");
        bool log = entry["log"]?.Flag ?? false;
        bool integer = entry["integer"]?.Flag ?? false;
        return entry["step"]?.Number switch
        {
            not null when log => throw entry.Error(
                $"'{entry.Name}' cannot have both a step and a log scale; list its values as ordered choices"
            ),
            { } step when integer => Variable.SteppedInteger(entry.Name, lower, upper, step),
            { } step => Variable.Stepped(entry.Name, lower, upper, step),
            _ when integer && log => Variable.LogInteger(entry.Name, lower, upper),
            _ when integer => Variable.Integer(entry.Name, lower, upper),
            _ => Variable.Real(entry.Name, lower, upper, log),
        };
    }

    private IEnumerable<Input> WithDefaults(Variable[] columns, TomlEntry entry)
    {
        Variable first = columns[0];
        LabelSet? labels = first.Kind == VariableKind.Choice ? new LabelSet(entry.Name, first.Labels) : null;
        bool isReal = entry["min"]?.IsReal == true || entry["max"]?.IsReal == true;
        if (entry["default"] is not { } given)
        {
            return columns.Select(column => new Input(column, Labels: labels) { IsWrittenAsReal = isReal });
        }

        if (first.Conditions.Count == 0)
        {
            throw entry.Error(
                $"'{entry.Name}' has no 'when', so it never needs a default; today's value goes under [baseline]"
            );
        }

        if (labels != null && !given.IsList && ValueEntries.IndexOf(first, given.Word) < 0)
        {
            RequireSendable(given, [given.Word]);
            var more = new LabelSet(entry.Name, [.. first.Labels, given.Word]);
            return columns.Select(column => new Input(column, first.Labels.Count, more));
        }

        Input Defaulting(Variable column, double value) =>
            new(first.Group.IsNumeric ? column.WithDefault(value) : column, value, labels) { IsWrittenAsReal = isReal };
        return [.. columns.Zip(ValueEntries.Read(given, columns), Defaulting)];
    }

    private Variable ReadChoice(TomlEntry entry)
    {
        string[] labels = entry["choices"]!.Texts;
        RequireSendable(entry["choices"]!, labels);
        return entry["ordered"]?.Flag == true
            ? Variable.OrderedChoice(entry.Name, labels)
            : Variable.Choice(entry.Name, labels);
    }

    private Variable ReadCandidates(TomlEntry entry)
    {
        string path = Path.GetFullPath(entry["table"]!.Text, folder);
        if (!File.Exists(path))
        {
            throw entry.Error($"there is no file '{path}'; a table's path counts from the problem file's folder");
        }

        Catalogue catalogue = Table.CatalogueOf(Table.Read(new TableRequest(path, listener) { IsSheet = true }));
        RequireSendable(entry, catalogue.Labels);
        return Variable.Candidates(entry.Name, catalogue);
    }

    private void RequireSendable(TomlEntry entry, IEnumerable<string> labels)
    {
        if (labels.FirstOrDefault(label => !CanSend(label)) is { } unsendable)
        {
            throw entry.Error(
                $"the {Names.Of(protocol)} protocol cannot send the choice {Quote.Of(unsendable)} as one value; "
                    + "remove its blanks"
            );
        }
    }

    private bool CanSend(string label) =>
        protocol switch
        {
            Protocol.Lines => label.Length > 0 && !label.Any(char.IsWhiteSpace),
            Protocol.Dakota => label.Length > 0 && !label.Any(char.IsControl),
            _ => true,
        };
}
