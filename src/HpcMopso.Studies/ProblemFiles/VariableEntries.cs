using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.ProblemFiles;

/// <summary>Reads the entries of a problem file's [variables].</summary>
/// <param name="protocol">How their values will be sent.</param>
internal sealed class VariableEntries(Protocol protocol)
{
    /// <summary>Its one column, or those of a permutation.</summary>
    public IReadOnlyList<Variable> Read(TomlEntry entry)
    {
        if (!entry.IsTable)
        {
            throw entry.Error($"write a variable as {entry.Name} = {{ min = 0, max = 1 }}; equal bounds fix it");
        }

        entry.Allow("min", "max", "log", "integer", "step", "choices", "ordered", "permutation");
        if (entry["permutation"] is { } size)
        {
            return ReadPermutation(entry, size);
        }

        return [entry["choices"] is { } choices ? ReadChoice(entry, choices) : ReadNumber(entry)];
    }

    private static IReadOnlyList<Variable> ReadPermutation(TomlEntry entry, TomlEntry size)
    {
        if (entry.Entries.Count() > 1 || !double.IsInteger(size.Number))
        {
            throw entry.Error(
                $"write a permutation with only its number of items, as {entry.Name} = {{ permutation = 10 }}"
            );
        }

        return Variable.Permutation(entry.Name, int.CreateSaturating(size.Number));
    }

    private static Variable ReadNumber(TomlEntry entry)
    {
        double Bound(string key) =>
            entry[key]?.Number ?? throw entry.Error($"'{entry.Name}' has no '{key}'; give min and max, or choices");
        if (entry["ordered"] != null)
        {
            throw entry.Error($"'{entry.Name}' has no choices, so it takes no 'ordered'");
        }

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

    private Variable ReadChoice(TomlEntry entry, TomlEntry choices)
    {
        if (entry.Entries.Any(key => key.Name is not ("choices" or "ordered")))
        {
            throw entry.Error($"'{entry.Name}' has choices, so it takes no other key but 'ordered'");
        }

        if (Array.Find(choices.Texts, label => !CanSend(label)) is { } unsendable)
        {
            throw choices.Error(
                $"the {Names.Of(protocol)} protocol cannot send the choice {Quote.Of(unsendable)} as one value; "
                    + "remove its blanks"
            );
        }

        bool ordered = entry["ordered"]?.Flag ?? false;
        return ordered ? Variable.OrderedChoice(entry.Name, choices.Texts) : Variable.Choice(entry.Name, choices.Texts);
    }

    private bool CanSend(string label) =>
        protocol switch
        {
            Protocol.Lines => label.Length > 0 && !label.Any(char.IsWhiteSpace),
            Protocol.Dakota => label.Length > 0 && !label.Any(char.IsControl),
            _ => true,
        };
}
