using HpcMopso.Problems.Domains;

namespace HpcMopso.Problems.Groups;

/// <summary>A real, an integer, a choice or a catalogue's row: a group of one column.</summary>
internal sealed class SingleVariable(Variable variable) : VariableGroup(variable.Name, width: 1)
{
    public override bool IsNumeric => variable.Kind != VariableKind.Choice;

    public override int[] Shape => [];

    public override Variable Column(int place) => variable;

    public override IEnumerable<Domain> NewDomains(int firstColumn, int firstAxis) =>
        [NewDomain(firstColumn, firstAxis)];

    public override void WriteMiddle(Span<double> columns)
    {
        double lower = variable.Lower;
        double upper = variable.Upper;
        if (variable.Step is { } step)
        {
            columns[0] = lower + (step * Math.Floor((upper - lower) / step / 2));
            return;
        }

        double mean = variable.IsLog ? Math.Sqrt(lower) * Math.Sqrt(upper) : lower + ((upper - lower) / 2);
        double middle = Math.Clamp(mean, lower, upper);
        columns[0] = variable.IsDiscrete ? Math.Floor(middle) : middle;
    }

    private Domain NewDomain(int column, int axis) =>
        variable switch
        {
            { Catalogue.Tree: { } rows } => new CatalogueDomain(rows, column, axis),
            { Grid: not null } => new SteppedDomain(variable, column, axis),
            { Kind: VariableKind.Real } => new RealDomain(variable, column, axis),
            { Kind: VariableKind.Log } => new LogDomain(variable, column, axis),
            { IsLog: true } => new LogIntegerDomain(variable, column, axis),
            { IsOrdered: false } => new ChoiceDomain(variable, column, axis),
            _ => new IntegerDomain(variable, column, axis),
        };
}
