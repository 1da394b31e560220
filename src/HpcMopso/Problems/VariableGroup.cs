using HpcMopso.Problems.Domains;

namespace HpcMopso.Problems;

/// <summary>
/// A variable as its user declares it. It has one or more columns of a point, side by side, and one domain in the
/// search's space. Each column is a <see cref="Variable"/> that knows its group.
/// </summary>
internal abstract class VariableGroup(string name, int width)
{
    public string Name => name;

    /// <summary>The number of its columns.</summary>
    public int Width => width;

    /// <summary>Whether its values are quantities, which formulas and linear constraints may use.</summary>
    public abstract bool IsNumeric { get; }

    public abstract Variable Column(int place);

    /// <summary>Must not be called if it is fixed.</summary>
    public abstract Domain NewDomain(int firstColumn, int firstAxis);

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

            yield return (group, first);
        }
    }

    private bool StandsAt(IReadOnlyList<Variable> columns, int first) =>
        first + width <= columns.Count
        && Enumerable.Range(0, width).All(place => columns[first + place].Describe() == Column(place).Describe());
}
