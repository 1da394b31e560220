using HpcMopso.Engine.Ledger;
using HpcMopso.Problems;

namespace HpcMopso.Engine.Earlier;

/// <summary>What came of a table.</summary>
/// <param name="Starts">Its start points, with those that are outside the problem.</param>
/// <param name="HasResults">Whether it has the outputs that the problem needs.</param>
/// <param name="Remarks">Sentences, each with a blank before it, on what was not used.</param>
internal sealed record Matched(List<StartPoint> Starts, bool HasResults, string Remarks);

/// <summary>
/// The one warm start: turns runs and tables into start points, matched by name to a problem that may have changed.
/// </summary>
internal sealed class Matcher(Problem problem, Judge? own = null)
{
    private const string NewVariables =
        "Fix a variable with equal bounds rather than removing it. For a new one, add a column to a copy of the run's "
        + "evaluations.csv, and start from that";

    private readonly Judge _judge = own ?? new Judge(problem);
    private readonly string[] _variables = [.. problem.Variables.Select(variable => variable.Name)];

    // The points of the tables so far, each with its outputs.
    private readonly HashSet<DesignKey> _seen = [];

    /// <summary>A row that an earlier table had too, with the same results, is left out.</summary>
    public Matched Match(NamedTable table)
    {
        var columns = new ColumnMap(table, _variables, _judge.Read);
        RequireVariables(table, columns);
        string[] lacking = table is { Variables: not null, Rows: [] }
            ? []
            : [.. _judge.Needed.Where(name => !columns.Has(name))];
        RequireOutputs(table, lacking);
        var leftOut = new Tally();
        List<StartPoint> starts =
        [
            .. table.Rows.Select(row => Start(row, table, columns, lacking is [], leftOut)).OfType<StartPoint>(),
        ];
        leftOut.Add("with too few or too many cells", table.Malformed);
        if (starts.Count == 0 && !leftOut.IsEmpty && table.Variables == null)
        {
            throw Check.Error($"{table.Name} has no row to start from.{leftOut}");
        }

        leftOut.Add("that repeat a point", starts.RemoveAll(start => _seen.Contains(KeyOf(start))));
        _seen.UnionWith(starts.Select(KeyOf));
        return new Matched(starts, HasResults: lacking is [], $"{leftOut}{Remark(table, columns, lacking)}");
    }

    private static DesignKey KeyOf(StartPoint start) => new([.. start.X, .. start.F ?? [], .. start.G ?? []]);

    private static string Quoted(IEnumerable<string> names) => Listed(names.Select(name => $"'{name}'"));

    private static string Listed(IEnumerable<string> names)
    {
        const int Most = 30;
        string[] all = [.. names];
        return string.Join(", ", all.Take(Most)) + (all.Length > Most ? $" and {all.Length - Most} more" : "");
    }

    private static ArgumentException NoColumn(NamedTable table, string[] lacking, string needs)
    {
        string present = table.Columns.Length == 0 ? "none at all" : Quoted(table.Columns);
        return Check.Error($"{table.Name} has no column {Listed(lacking)}; it has {present}. It needs {needs}");
    }

    /// <summary>NaN if the variable has no counterpart for it.</summary>
    private static double NumberOf(Variable variable, Value? cell, NamedTable table)
    {
        if (variable.Kind != VariableKind.Choice)
        {
            return cell?.Number ?? double.NaN;
        }

        cell ??= new Value(double.NaN, "");
        string? text =
            cell.Text == null ? null : table.Spellings.GetValueOrDefault((variable.Name, cell.Text), cell.Text);
        Func<string, bool>[] tests =
        [
            label => label == text,
            label => label.Trim() == text?.Trim(),
            label => Value.OfText(label).Number == cell.Number,
        ];
        IEnumerable<int> matches = tests.SelectMany(test =>
            variable.Labels.Index().Where(label => test(label.Item)).Select(label => label.Index)
        );
        return matches.Select(index => (double)index).FirstOrDefault(double.NaN);
    }

    private void RequireVariables(NamedTable table, ColumnMap columns)
    {
        if (table.Variables is { } had && !had.ToHashSet().SetEquals(_variables))
        {
            string now = Quoted(_variables);
            throw Check.Error(
                $"{table.Name} has the variables {Quoted(had)}, but this problem has {now}. {NewVariables}"
            );
        }

        if (_variables.Where(name => !columns.Has(name)).ToArray() is [_, ..] lacking)
        {
            throw NoColumn(table, lacking, $"every variable by name: {Quoted(_variables)}");
        }
    }

    private void RequireOutputs(NamedTable table, string[] lacking)
    {
        string[] telling = _judge.Telling(isRun: table.Variables != null);
        string[] missing = [.. lacking.Intersect(telling)];
        if (missing.Length > 0 && table.Variables != null)
        {
            throw Check.Error(
                $"{table.Name} has no output {Quoted(missing)}; it has {Quoted(table.Columns.Except(table.Variables))}"
            );
        }

        if (missing.Length > 0 && missing.Length < telling.Length)
        {
            throw NoColumn(table, missing, $"all of {Quoted(telling)}, or none if its points are to be evaluated");
        }
    }

    /// <summary>Null if the row is left out.</summary>
    private StartPoint? Start(NamedRow row, NamedTable table, ColumnMap columns, bool hasResults, Tally leftOut)
    {
        if (FaultOf(row, columns) is { } fault)
        {
            leftOut.Add("that cannot be read", 1, fault);
            return null;
        }

        double[] x =
        [
            .. problem.Variables.Select(variable => NumberOf(variable, columns.Cell(row, variable.Name), table)),
        ];
        var unknown = new StartPoint(x) { IsOptional = true };
        if (!hasResults && !row.IsWorthRepeating)
        {
            leftOut.Add("not on its front", 1);
            return null;
        }

        StartPoint known = unknown with { Origin = table.Origin, Seconds = row.Seconds, Failure = row.Failure };
        if (row.Failure != null)
        {
            return known;
        }

        StartPoint? judged = hasResults ? _judge.Judged(x, row, table, columns) : null;
        if (judged != null && problem.FailureOf(judged.F, judged.G) == null)
        {
            return known with { F = judged.F, G = judged.G, Extras = judged.Extras };
        }

        if (judged == null || _judge.EvaluatesBlankRows)
        {
            return unknown;
        }

        leftOut.Add("without a result", 1, row.Place);
        return null;
    }

    private string? FaultOf(NamedRow row, ColumnMap columns)
    {
        IEnumerable<string> numbers = problem
            .Variables.Where(variable => variable.Kind != VariableKind.Choice)
            .Select(variable => variable.Name)
            .Concat(row.Failure == null ? _judge.Needed : []);
        string? name = numbers.FirstOrDefault(name => columns.Cell(row, name)?.Fault != null);
        Value? cell = name == null ? null : columns.Cell(row, name);
        return cell == null ? null : $"{row.Place}: {name} '{string.Concat(cell.Text!.Take(60))}' {cell.Fault}";
    }

    private string Remark(NamedTable table, ColumnMap columns, string[] lacking)
    {
        if (table.Variables != null)
        {
            return lacking is [] ? "" : $" It has not recorded {Listed(lacking)}.";
        }

        string[] unused = _judge.KeepsOtherColumns ? [] : [.. columns.Others.Select(column => table.Columns[column])];
        return unused is [] ? "" : $" Columns not used: {Listed(unused)}.";
    }
}
