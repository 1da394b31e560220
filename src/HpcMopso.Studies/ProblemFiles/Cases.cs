using HpcMopso.Studies.Formulas;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.ProblemFiles;

/// <summary>The table [cases]: the conditions under each of which a design is run.</summary>
internal sealed class Cases
{
    private const int Most = 1000;
    private const int LongestName = 100;

    // By name, what each case gives it.
    private readonly OrderedDictionary<string, LabelSet> _values = [];

    /// <param name="table">Null if the file has none.</param>
    public Cases(TomlEntry? table)
    {
        TomlEntry[] cases = [.. table?.Entries ?? []];
        table?.Checked(() => Problems.Check.Range("the number of cases", cases.Length, 1, Most));
        Names = Array.ConvertAll(cases, NameOf);
        if (
            Names.CountBy(name => name, StringComparer.OrdinalIgnoreCase).FirstOrDefault(own => own.Value > 1).Key is
            { } twice
        )
        {
            throw table!.Error($"two cases would share the folder {Quote.Of(twice)}; rename one");
        }

        Keys = [.. cases.SelectMany(own => own.Entries).DistinctBy(key => key.Name)];
        foreach (TomlEntry key in Keys)
        {
            _values[key.Name] = new LabelSet(key.Name, WordsOf(cases, key.Name));
        }
    }

    public static Cases None { get; } = new(table: null);

    /// <summary>Empty if the file has no cases.</summary>
    public string[] Names { get; }

    public bool Any => Names.Length > 0;

    /// <summary>The number of tasks for one design.</summary>
    public int Count => Math.Max(1, Names.Length);

    /// <summary>The first entry of each value.</summary>
    public TomlEntry[] Keys { get; }

    /// <summary>All that they say, as one text.</summary>
    public string Summary =>
        string.Join('\n', _values.Select(own => $"{own.Key}={string.Join('\t', own.Value.Texts)}").Concat(Names));

    /// <summary>Such as stress.gust.</summary>
    public string Qualified(string name, int index) => Any ? $"{name}.{Names[index]}" : name;

    /// <summary>A failure's cause, with its case.</summary>
    public string Within(int index, string cause) => Any ? $"in the case {Names[index]}, {cause}" : cause;

    /// <summary>For formulas of results: each value as an array over the cases, and in each case.</summary>
    public IEnumerable<(string Name, Symbol Symbol)> Constants()
    {
        Reading[] indices = [.. Names.Select((_, index) => new Reading(index))];
        foreach ((string name, LabelSet labels) in _values)
        {
            var all = new Symbol(-1, [Count])
            {
                Constants = indices,
                Labels = labels,
                IsByCase = true,
            };
            yield return (name, all);
            for (int index = 0; index < Count; index++)
            {
                yield return (Qualified(name, index), Symbol.Of(indices[index]) with { Labels = labels });
            }
        }
    }

    /// <summary>For templates and commands: the values and the name of the case whose index is in a slot.</summary>
    public IEnumerable<(string Name, LabelSet Labels)> OfOneCase() =>
        Any ? [.. _values.Select(own => (own.Key, own.Value)), ("case", new LabelSet("case", Names))] : [];

    private static string NameOf(TomlEntry entry)
    {
        string name = entry.Name;
        bool isFolderName =
            name.Trim('.', ' ').Length > 0
            && name.Length <= LongestName
            && !name.Any(char.IsControl)
            && !name.AsSpan().ContainsAny([.. Path.GetInvalidFileNameChars(), '\\']);
        return isFolderName
            ? name
            : throw entry.Error($"the case {Quote.Of(name)} needs a name that a folder can have");
    }

    /// <summary>If one is written as a real, all get a decimal point, without which Fortran would assume one.</summary>
    private static string[] WordsOf(TomlEntry[] cases, string key)
    {
        TomlEntry EntryOf(TomlEntry own) =>
            own[key] switch
            {
                null => throw own.Error($"the case {Quote.Of(own.Name)} lacks {Quote.Of(key)}, which another has"),
                { IsList: true } or { IsTable: true } => throw own.Error($"{Quote.Of(key)} must be one number or text"),
                var value => value,
            };
        TomlEntry[] values = Array.ConvertAll(cases, EntryOf);
        bool IsNumber(TomlEntry value) => !value.IsText && double.IsFinite(LabelSet.NumberOf(value.Word));
        bool areReal = values.All(IsNumber) && values.Any(value => value.IsReal);
        return Array.ConvertAll(values, value => areReal ? Numbers.WithPoint(value.Word) : value.Word);
    }
}
