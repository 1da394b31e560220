using HpcMopso.Problems.Domains;

namespace HpcMopso.Problems.Groups;

/// <summary>
/// A variable as its user declares it. It has one or more columns of a point, side by side, which are active or
/// inactive together. Each column is a <see cref="Variable"/> that knows its group.
/// </summary>
internal abstract class VariableGroup(string name, int width)
{
    public string Name => name;

    /// <summary>The number of its columns.</summary>
    public int Width => width;

    /// <summary>How its columns are indexed. It is empty for a single value.</summary>
    public virtual int[] Shape => [width];

    /// <summary>Whether its values are quantities, which linear constraints may use.</summary>
    public abstract bool IsNumeric { get; }

    /// <summary>What its columns do not say of it, for messages and for telling two problems apart.</summary>
    public virtual string Detail => "";

    public abstract Variable Column(int place);

    public Variable[] Columns() => [.. Enumerable.Range(0, width).Select(Column)];

    /// <summary>Its part of the search's space. Must not be called if it is fixed.</summary>
    public abstract IEnumerable<Domain> NewDomains(int firstColumn, int firstAxis);

    /// <summary>Writes an ordinary value, on which to try a solver.</summary>
    public abstract void WriteMiddle(Span<double> columns);

    /// <summary>The groups of a problem's columns, each with its first. A group must be whole and in order.</summary>
    public static IEnumerable<(VariableGroup Group, int FirstColumn)> Of(IReadOnlyList<Variable> columns)
    {
        for (int first = 0; first < columns.Count; first += columns[first].Group.Width)
        {
            VariableGroup group = columns[first].Group;
            if (group is not SingleVariable && !group.StandsAt(columns, first))
            {
                throw Check.Error($"the places of '{group.Name}' must all be there, together and in order");
            }

            Variable leading = columns[first];
            if (Enumerable.Range(first, group.Width).Any(k => !columns[k].Conditions.SequenceEqual(leading.Conditions)))
            {
                throw Check.Error($"the places of '{group.Name}' must all have the same conditions");
            }

            yield return (group, first);
        }
    }

    private bool StandsAt(IReadOnlyList<Variable> columns, int first)
    {
        bool IsOwn(Variable column, int place) =>
            column.Group == this ? column.Place == place : column.DescribeValues() == Column(place).DescribeValues();
        return first + width <= columns.Count
            && Enumerable.Range(0, width).All(place => IsOwn(columns[first + place], place));
    }
}
