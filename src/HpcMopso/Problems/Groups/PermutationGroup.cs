using HpcMopso.Problems.Domains;

namespace HpcMopso.Problems.Groups;

/// <summary>An order of some items. It has a column for each place, which holds the item that stands there.</summary>
internal sealed class PermutationGroup(string name, int items) : VariableGroup(name, items)
{
    public override bool IsNumeric => false;

    public override Variable Column(int place) =>
        new($"{Name}[{place}]", VariableKind.Permutation, 0, Width - 1)
        {
            Group = this,
            Place = place,
            IsOrdered = false,
        };

    public override IEnumerable<Domain> NewDomains(int firstColumn, int firstAxis) =>
        [new PermutationDomain(Width, firstColumn, firstAxis)];

    public override void WriteMiddle(Span<double> columns)
    {
        for (int place = 0; place < Width; place++)
        {
            columns[place] = place;
        }
    }
}
