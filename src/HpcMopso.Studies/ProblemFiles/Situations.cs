using HpcMopso.Problems;
using HpcMopso.Studies.Formulas;

namespace HpcMopso.Studies.ProblemFiles;

/// <summary>
/// The ways in which a variable can be inactive, so that a formula can be tried on them before anything runs. Each
/// gives values to the variable's parents and to theirs, and leaves the rest unknown.
/// </summary>
internal sealed class Situations(Inputs inputs)
{
    /// <summary>For one variable, and for all that one formula uses.</summary>
    private const int MostForOne = 256;
    private const int MostForAll = 4096;

    private readonly Conditions _conditions = inputs.Conditions;

    /// <summary>
    /// For those among some slots that may be inactive and have no default. Each has a value for each column.
    /// </summary>
    public IEnumerable<Reading[]> Lacking(IEnumerable<int> slots) =>
        slots
            .Where(slot => slot < inputs.Variables.Length && double.IsNaN(inputs[slot].Default))
            .Select(_conditions.GateOf)
            .OfType<Gate>()
            .Distinct()
            .SelectMany(Closing)
            .Take(MostForAll);

    private IEnumerable<Reading[]> Closing(Gate gate)
    {
        Requirement[] requirements = [.. Above(gate)];
        (int Column, double[] Values)[] parents =
        [
            .. requirements.GroupBy(own => own.Parent).Select(own => (own.Key, Samples(own.Key, own))),
        ];
        double combinations = parents.Aggregate(1.0, (count, parent) => count * parent.Values.Length);
        HashSet<int> known = [.. parents.Select(parent => parent.Column)];
        for (int combination = 0; combination < Math.Min(combinations, MostForOne); combination++)
        {
            double[] x = new double[inputs.Variables.Length];
            int rest = combination;
            foreach ((int column, double[] values) in parents)
            {
                (rest, int place) = Math.DivRem(rest, values.Length);
                x[column] = values[place];
            }

            _conditions.Blank(x);
            bool IsKnown(int column) =>
                known.Contains(column)
                || (
                    double.IsNaN(x[column])
                    && Array.TrueForAll(_conditions.GateOf(column)!.Requirements, own => known.Contains(own.Parent))
                );
            if (double.IsNaN(x[gate.FirstColumn]))
            {
                yield return
                [
                    .. x.Select((value, column) => IsKnown(column) ? inputs.Read(column, value) : Reading.Unknown),
                ];
            }
        }
    }

    /// <summary>Its requirements, and then those of its parents, and so on.</summary>
    private IEnumerable<Requirement> Above(Gate first)
    {
        List<Gate> gates = [first];
        HashSet<Gate> seen = [first];
        for (int next = 0; next < gates.Count; next++)
        {
            gates.AddRange(
                gates[next].Requirements.Select(own => _conditions.GateOf(own.Parent)).OfType<Gate>().Where(seen.Add)
            );
        }

        return gates.SelectMany(gate => gate.Requirements);
    }

    /// <summary>All of a few values. Of many, the bounds and those next to where a condition changes.</summary>
    private double[] Samples(int column, IEnumerable<Requirement> requirements)
    {
        Variable parent = inputs.Variables[column];
        double step = parent.Step ?? 1;
        IEnumerable<double> first = Enumerable.Range(0, MostForOne / 8).Select(index => parent.Lower + (index * step));
        IEnumerable<double> edges = requirements.SelectMany(own =>
            own.Values.SelectMany(value => new[] { value - step, value + step })
                .Where(value => !own.Values.Contains(value))
        );
        return
        [
            .. first.Append(parent.Upper).Concat(edges.Order()).Where(parent.Takes).Distinct().Take(MostForOne / 4),
        ];
    }
}
