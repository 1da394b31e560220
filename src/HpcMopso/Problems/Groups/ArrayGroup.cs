using HpcMopso.Problems.Domains;

namespace HpcMopso.Problems.Groups;

/// <summary>Like variables under one name. It has a column for each entry, row by row.</summary>
internal sealed class ArrayGroup(Variable entry, int[] shape)
    : VariableGroup(entry.Name, Shapes.Checked($"variable '{entry.Name}'", shape, Limits.Variables))
{
    public override int[] Shape => shape;

    public override bool IsNumeric => entry.Group.IsNumeric;

    public override Variable Column(int place) => entry.AsEntry(Shapes.NameOf(Name, shape, place), this, place);

    public override IEnumerable<Domain> NewDomains(int firstColumn, int firstAxis) =>
        Enumerable.Range(0, Width).SelectMany(place => entry.Group.NewDomains(firstColumn + place, firstAxis + place));

    public override void WriteMiddle(Span<double> columns)
    {
        entry.Group.WriteMiddle(columns);
        columns.Fill(columns[0]);
    }
}
