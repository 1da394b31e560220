namespace HpcMopso.Problems.Catalogues;

/// <summary>
/// The cells of the chosen rows of a problem's catalogues, under names such as beam.area. They follow from a point, so
/// they are not recorded, but tables show them before the extra outputs.
/// </summary>
internal sealed class RowProperties
{
    /// <summary>Of each catalogue.</summary>
    private const int MostShown = 100;

    private readonly (string Name, int Variable, CatalogueColumn Column)[] _shown;

    /// <param name="variables">The problem's.</param>
    /// <param name="taken">The problem's names.</param>
    public RowProperties(IReadOnlyList<Variable> variables, HashSet<string> taken)
    {
        _shown =
        [
            .. from variable in variables.Index()
            where variable.Item.Catalogue != null
            from column in variable.Item.Catalogue!.Columns.Take(MostShown)
            let name = NameOf(variable.Item, column)
            where !taken.Contains(name)
            select (name, variable.Index, column),
        ];
    }

    public static string NameOf(Variable variable, CatalogueColumn column) => $"{variable.Name}.{column.Name}";

    /// <summary>Their names, and then those of some extra outputs.</summary>
    public string[] NamesBefore(IEnumerable<string> extras) => [.. _shown.Select(own => own.Name).Union(extras)];

    /// <summary>Those of a point, and then some extra outputs.</summary>
    public IReadOnlyList<Extra> Before(ReadOnlySpan<double> x, IReadOnlyList<Extra> extras)
    {
        if (_shown.Length == 0)
        {
            return extras;
        }

        var all = new List<Extra>();
        foreach ((string name, int variable, CatalogueColumn column) in _shown)
        {
            if (
                !double.IsNaN(x[variable])
                && column.At((int)x[variable], name) is not { Text: null, Number: double.NaN } and var cell
            )
            {
                all.Add(cell);
            }
        }

        return [.. all.UnionBy(extras, extra => extra.Name)];
    }
}
