using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Folders;

/// <summary>
/// A run's front as a table: the id, the variables, the objectives, the constraints, the extras and any errors.
/// </summary>
internal sealed class FrontCells(Result result, string[] extras)
{
    private readonly Variable[] _variables = [.. result.Problem.Variables];
    private readonly int _objectives = result.Problem.Objectives.Count;
    private readonly int _constraints = result.Problem.Constraints.Count;
    private readonly string[] _plain =
    [
        "id",
        .. result.Problem.Names,
        .. result.Problem.Properties.NamesBefore(extras),
    ];

    public UncertaintyCells Uncertainty => field ??= new UncertaintyCells(result, _plain);

    public string[] Names => field ??= [.. _plain, .. Uncertainty.Names];

    public Cell At(int row, int column)
    {
        if (column == 0)
        {
            return Cell.Of(result.Ids[row]);
        }

        int k = column - 1;
        int d = k - _variables.Length;
        int j = d - _objectives;
        return d < 0 ? Cell.Of(_variables[k], result.X[(row * _variables.Length) + k])
            : j < 0 ? Cell.Of(result.F[(row * _objectives) + d])
            : j < _constraints ? Cell.Of(result.G[(row * _constraints) + j])
            : column < _plain.Length ? Cell.Of(_plain[column], ExtrasOf(row))
            : Uncertainty.At(row, column - _plain.Length);
    }

    public void WriteCsv(Stream stream)
    {
        var csv = new CsvWriter(stream);
        int last = Names.Length - 1;
        for (int column = 0; column <= last; column++)
        {
            csv.Write(new Cell(Names[column]), endsRow: column == last);
        }

        for (int row = 0; row < result.Count; row++)
        {
            for (int column = 0; column <= last; column++)
            {
                csv.Write(At(row, column), endsRow: column == last);
            }
        }

        csv.Flush();
    }

    private IReadOnlyList<Extra> ExtrasOf(int row) =>
        result.Problem.Properties.Before(
            result.X.Slice(row * _variables.Length, _variables.Length),
            result.ExtrasOf(row)
        );
}
