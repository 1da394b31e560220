using HpcMopso.Problems.Domains;

namespace HpcMopso.Problems;

/// <summary>A real, an integer or a choice: a group of one column.</summary>
internal sealed class SingleVariable(Variable variable) : VariableGroup(variable.Name, width: 1)
{
    public override bool IsNumeric => variable.Kind != VariableKind.Choice;

    public override Variable Column(int place) => variable;

    public override Domain NewDomain(int firstColumn, int firstAxis) =>
        variable switch
        {
            { Grid: not null } => new SteppedDomain(variable, firstColumn, firstAxis),
            { Kind: VariableKind.Real } => new RealDomain(variable, firstColumn, firstAxis),
            { Kind: VariableKind.Log } => new LogDomain(variable, firstColumn, firstAxis),
            { IsLog: true } => new LogIntegerDomain(variable, firstColumn, firstAxis),
            { IsOrdered: false } => new ChoiceDomain(variable, firstColumn, firstAxis),
            _ => new IntegerDomain(variable, firstColumn, firstAxis),
        };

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
}
