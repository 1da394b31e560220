using HpcMopso.Problems.Domains;

namespace HpcMopso.Problems.Groups;

/// <summary>Some of several labels. It has a column for each, which is 1 if that label is chosen.</summary>
internal sealed class SubsetGroup(string name, string[] labels, int least, int most)
    : VariableGroup(name, labels.Length)
{
    public IReadOnlyList<string> Labels => labels;

    public int Least => least;

    public int Most => most;

    public override bool IsNumeric => false;

    public override string Detail => $", {least} to {most} of them chosen";

    public override Variable Column(int place) =>
        new($"{Name}[{labels[place]}]", VariableKind.Subset, lower: least == Width ? 1 : 0, upper: Math.Min(most, 1))
        {
            Group = this,
            Place = place,
            IsOrdered = false,
        };

    public override IEnumerable<Domain> NewDomains(int firstColumn, int firstAxis) =>
        [new SubsetDomain(this, firstColumn, firstAxis)];

    public override void WriteMiddle(Span<double> columns)
    {
        columns.Clear();
        columns[..((least + most + 1) / 2)].Fill(1);
    }

    /// <summary>The labels that its columns choose.</summary>
    public IEnumerable<string> Chosen(IEnumerable<double> columns) =>
        labels.Zip(columns).Where(cell => cell.Second == 1).Select(cell => cell.First);
}
