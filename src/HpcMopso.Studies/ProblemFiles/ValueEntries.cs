using HpcMopso.Problems.Groups;
using HpcMopso.Studies.Formulas;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.ProblemFiles;

/// <summary>
/// Reads the values that a problem file gives to variables: in [baseline], as defaults, and as coefficients.
/// </summary>
internal static class ValueEntries
{
    public static Dictionary<string, double> ReadBaseline(TomlEntry? table, Variable[] variables)
    {
        ILookup<string, Variable> columns = variables.ToLookup(variable => variable.Group.Name);
        table?.Allow([.. columns.Select(group => group.Key)]);
        var values = new Dictionary<string, double>();
        foreach (TomlEntry entry in table?.Entries ?? [])
        {
            Variable[] group = [.. columns[entry.Name]];
            foreach ((Variable column, double value) in group.Zip(Read(entry, group)))
            {
                values[column.Name] = column.CanBeEvaluatedAt(value)
                    ? value
                    : throw entry.Error(column.FaultOf(value)!);
            }
        }

        return values;
    }

    /// <summary>
    /// A value for each column of a variable. An array takes a list or one value for all, a subset its labels, and a
    /// permutation its items.
    /// </summary>
    public static double[] Read(TomlEntry entry, Variable[] columns)
    {
        Variable first = columns[0];
        switch (first.Group)
        {
            case SubsetGroup subset:
                int[] chosen = Array.ConvertAll(entry.Words, word => IndexIn(entry, subset.Name, subset.Labels, word));
                return [.. columns.Select((_, place) => chosen.Contains(place) ? 1.0 : 0)];
            case PermutationGroup:
                return Order(entry, first.Group.Name, columns.Length);
            case ArrayGroup when entry.IsList && entry.Words.Length != columns.Length:
                throw entry.Error(
                    $"'{first.Group.Name}' has {columns.Length} entries, but this lists {entry.Words.Length}"
                );
        }

        bool isListed = entry.IsList && first.Group is ArrayGroup;
        double[] values =
            first.Kind == VariableKind.Choice
                ?
                [
                    .. (isListed ? entry.Words : [entry.Word]).Select(word =>
                        (double)IndexIn(entry, first.Group.Name, first.Labels, word)
                    ),
                ]
            : isListed ? entry.Numbers
            : [entry.Number];
        return isListed ? values : [.. Enumerable.Repeat(values[0], columns.Length)];
    }

    /// <summary>Of a label as it is spelt, or else of the same number; or −1.</summary>
    public static int IndexOf(Variable choice, string word) => IndexAmong([.. choice.Labels], word);

    private static int IndexAmong(string[] labels, string word) =>
        Array.IndexOf(labels, word) is >= 0 and int exact
            ? exact
            : Array.FindIndex(labels, label => LabelSet.NumberOf(label) == LabelSet.NumberOf(word));

    private static int IndexIn(TomlEntry entry, string owner, IReadOnlyList<string> labels, string word) =>
        IndexAmong([.. labels], word) is >= 0 and int index
            ? index
            : throw entry.Error($"{Quote.Of(word)} is not a choice of '{owner}'; {Quote.Suggest(word, labels)}");

    private static double[] Order(TomlEntry entry, string name, int items)
    {
        double[] order = Array.ConvertAll(entry.Texts, LabelSet.NumberOf);
        return order.Order().SequenceEqual(Enumerable.Range(0, items).Select(item => (double)item))
            ? order
            : throw entry.Error($"'{name}' must list each of the items 0 to {items - 1} once");
    }
}
