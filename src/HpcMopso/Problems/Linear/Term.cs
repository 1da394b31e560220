using HpcMopso.Problems.Domains;

namespace HpcMopso.Problems.Linear;

/// <summary>
/// A variable in a linear constraint. It is measured as a share of its range, whatever its scale in the search.
/// </summary>
internal sealed class Term(Domain domain, Variable variable)
{
    /// <summary>A value this close to its grid, in steps, is on it.</summary>
    private const double OnGrid = 1e-9;

    public Domain Domain => domain;

    public int Column => domain.Column;

    public double Range { get; } = variable.Upper - variable.Lower;

    /// <summary>The distance between its values, if it is discrete.</summary>
    public double Step { get; } = variable.Step ?? 1;

    /// <summary>Its values, if it is discrete.</summary>
    public IntegerDomain? Levels { get; } = domain as IntegerDomain;

    public double ShareOf(double value) => (value - variable.Lower) / Range;

    public double ValueAt(double share) =>
        share == 1 ? variable.Upper : Math.Min(variable.Lower + (share * Range), variable.Upper);

    /// <summary>The share of the nearest value that it takes.</summary>
    public double Round(double share) => Levels == null ? share : ShareAt(Levels.IndexNear(ValueAt(share)));

    /// <summary>How far that is; 0 if it is as good as there.</summary>
    public double GapInSteps(double share)
    {
        double gap = Levels == null ? 0 : Math.Abs(share - Round(share)) * (Levels.Size - 1);
        return gap > OnGrid ? gap : 0;
    }

    /// <summary>The shares of the values on both sides of one that is off the grid.</summary>
    public (double Near, double Far) Neighbours(double share)
    {
        double index = Levels!.IndexNear(ValueAt(share));
        double near = ShareAt(index);
        return (near, ShareAt(share > near ? index + 1 : index - 1));
    }

    public double ShareAt(double index) => ShareOf(Levels!.ValueAt(index));
}
