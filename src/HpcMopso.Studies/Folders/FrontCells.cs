using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Folders;

/// <summary>A run's front as a table: the id, the variables, the objectives, the constraints and the extras.</summary>
internal sealed class FrontCells(Result result, string[] extras)
{
    private readonly Variable[] _variables = [.. result.Problem.Variables];
    private readonly int _objectives = result.Problem.Objectives.Count;
    private readonly int _constraints = result.Problem.Constraints.Count;

    public string[] Names { get; } = ["id", .. result.Problem.Names, .. extras];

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
            : Cell.Of(Names[column], result.ExtrasOf(row));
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
}
