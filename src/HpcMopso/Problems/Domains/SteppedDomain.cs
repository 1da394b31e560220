namespace HpcMopso.Problems.Domains;

/// <summary>The values of a grid, real or whole.</summary>
internal sealed class SteppedDomain(Variable variable, int column, int axis) : IntegerDomain(variable, column, axis)
{
    private readonly Grid _grid = variable.Grid!;

    public override double ValueAt(double index) => _grid[index];

    public override double IndexNear(double value) => _grid.IndexNear(value);
}
