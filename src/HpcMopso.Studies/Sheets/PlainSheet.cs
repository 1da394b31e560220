using HpcMopso.Engine.Earlier;
using HpcMopso.Studies.Tables;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Sheets;

/// <summary>
/// The problem of a table that has no problem file. The columns that some designs fill in are its variables, and its
/// other columns of numbers are the outputs.
/// </summary>
internal sealed class PlainSheet(NamedTable results, NamedTable designs, IListener listener)
{
    /// <summary>
    /// A positive variable has a log scale if its greatest value is this many times its median, and that its least.
    /// </summary>
    private const double LogRatio = 5;

    private readonly NamedTable _results = Bookkeeping.Applied(results, listener: null);

    /// <param name="named">The outputs, separated by commas; or null to find them.</param>
    public Problem Problem(string? named)
    {
        if (Array.Find([results, designs], table => table.Rows.Count == 0) is { } empty)
        {
            throw new InvalidDataException($"{empty.Name} has no rows");
        }

        string[] columns = [.. new ColumnMap(_results, [], []).Others.Select(column => _results.Columns[column])];
        string[] chosen =
            named == null
                ? []
                : [.. (CellSplitter.Split(named, ',') ?? [named]).Select(name => Find(name.Trim(), columns))];
        var asked = new ColumnMap(designs, [], columns);
        Value[] Asked(string name) => [.. designs.Rows.Select(row => asked.Cell(row, name)).OfType<Value>()];
        string[] shared = [.. columns.Except(chosen).Where(name => Asked(name) is [_, ..])];
        string[] outputs =
            named != null ? chosen : [.. columns.Except(shared).Where(name => AreNumbers(CellsOf(name)))];
        string[] variables = [.. shared.Where(name => !IsLabel(CellsOf(name)))];
        if (variables.Length == 0 || outputs.Length == 0)
        {
            throw new ArgumentException(
                variables.Length == 0
                    ? $"{designs.Name} fills in no variable of {results.Name}, whose columns are {Quote.List(columns)}"
                    : $"{designs.Name} fills in every column of numbers that {results.Name} has, so none is left to "
                        + "predict; name the outputs with --objectives, or give --problem"
            );
        }

        string[] unused = [.. columns.Except(variables).Except(outputs)];
        string rest = unused.Length == 0 ? "" : $" Columns not used: {Quote.List(unused)}.";
        listener.Say($"Predicting {Quote.List(outputs)} from {Quote.List(variables)}, which the designs give.{rest}");
        return new Problem(
            [.. variables.Select(name => VariableOf(name, CellsOf(name), Asked(name)))],
            [.. outputs.Select(name => new Objective(name))]
        );
    }

    private static bool AreNumbers(Value[] cells) => 2 * cells.Count(cell => !double.IsNaN(cell.Number)) > cells.Length;

    /// <summary>Texts that never repeat only name the rows.</summary>
    private static bool IsLabel(Value[] cells) =>
        !AreNumbers(cells) && cells.DistinctBy(cell => cell.Text).Count() == cells.Length;

    private static Variable VariableOf(string name, Value[] known, Value[] asked)
    {
        if (!AreNumbers(known))
        {
            return Variable.Choice(
                name,
                known
                    .Concat(asked)
                    .Select(cell => cell.Text?.Trim() ?? $"{cell.Number}")
                    .Distinct(StringComparer.OrdinalIgnoreCase)
            );
        }

        double[] values = [.. known.Select(cell => cell.Number).Where(double.IsFinite).DefaultIfEmpty().Order()];
        double median = values[values.Length / 2];
        bool isLog =
            values[0] > 0
            && values[^1] >= LogRatio * median
            && median >= LogRatio * values[0]
            && !asked.Any(cell => cell.Number <= 0);
        return Variable.Real(name, values[0], values[^1], isLog);
    }

    private Value[] CellsOf(string name)
    {
        int column = Array.IndexOf(_results.Columns, name);
        return [.. _results.Rows.Select(row => row.Cells[column]).OfType<Value>()];
    }

    private string Find(string name, string[] columns) =>
        Array.Find(columns, column => column == name)
        ?? Array.Find(columns, column => ColumnMap.Loose(column) == ColumnMap.Loose(name))
        ?? throw new ArgumentException(
            $"{results.Name} has no column {Quote.Of(name)}; {Quote.Suggest(name, columns)}"
        );
}
