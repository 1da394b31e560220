using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.ProblemFiles;

/// <summary>Reads a problem file's [baseline]: a number, a choice or a permutation's list for each variable.</summary>
internal static class BaselineEntries
{
    public static Dictionary<string, double> Read(TomlEntry? table, Variable[] variables)
    {
        ILookup<string, Variable> columns = variables.ToLookup(variable => variable.Group.Name);
        table?.Allow([.. columns.Select(group => group.Key)]);
        var values = new Dictionary<string, double>();
        foreach (TomlEntry entry in table?.Entries ?? [])
        {
            Variable[] group = [.. columns[entry.Name]];
            foreach ((Variable column, double value) in group.Zip(ValuesOf(entry, group)))
            {
                values[column.Name] = column.CanBeEvaluatedAt(value)
                    ? value
                    : throw entry.Error(column.FaultOf(value)!);
            }
        }

        return values;
    }

    private static double[] ValuesOf(TomlEntry entry, Variable[] columns) =>
        columns[0].Kind switch
        {
            VariableKind.Choice => [IndexOfLabel(entry, [.. columns[0].Labels])],
            VariableKind.Permutation => Order(entry, columns.Length),
            _ => [entry.Number],
        };

    private static int IndexOfLabel(TomlEntry entry, string[] labels)
    {
        bool IsEqualNumber(string label) =>
            Numbers.TryParse(label, out double own) && Numbers.TryParse(entry.Word, out double given) && own == given;
        int index = Array.IndexOf(labels, entry.Word);
        index = index >= 0 ? index : Array.FindIndex(labels, IsEqualNumber);
        return index >= 0
            ? index
            : throw entry.Error(
                $"{Quote.Of(entry.Word)} is not a choice of '{entry.Name}'; {Quote.Suggest(entry.Word, labels)}"
            );
    }

    private static double[] Order(TomlEntry entry, int items)
    {
        double[] order = Array.ConvertAll(entry.Texts, item => Numbers.TryParse(item, out double value) ? value : -1);
        return order.Order().SequenceEqual(Enumerable.Range(0, items).Select(item => (double)item))
            ? order
            : throw entry.Error($"'{entry.Name}' must list each of the items 0 to {items - 1} once");
    }
}
