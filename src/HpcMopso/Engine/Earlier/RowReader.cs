using HpcMopso.Problems;

namespace HpcMopso.Engine.Earlier;

/// <summary>
/// Tells the rows of one table apart: results, failures, partial and pending rows, and what is no design.
/// </summary>
internal sealed class RowReader(Problem problem, Judge judge, NamedTable table, ColumnMap columns, DesignReader designs)
{
    private const string Conventions =
        "A missing result is left blank, and 'failed' in a column 'status' marks a failure";

    private readonly List<string> _blankRows = [];

    public required Purpose Purpose { get; init; }

    /// <summary>Whether a row that cannot be read is an error.</summary>
    public required bool IsStrict { get; init; }

    public required bool ReadsResults { get; init; }

    public Tally LeftOut { get; } = new();

    /// <summary>Sentences, each with a blank before it, on how the rows so far were taken.</summary>
    public string Remarks => $"{OnBlankRows()}{OnPercentages()}{designs.Remarks}";

    /// <summary>Null if the row is left out.</summary>
    public StartPoint? Read(NamedRow row)
    {
        if (row.IsSummary || (designs.HoldsNoValue(row) && !HasOutput(row) && row.Failure == null))
        {
            LeftOut.Add("with no design, such as units, notes or totals", 1, row.Place);
            return null;
        }

        double[] x = designs.PointOf(row);
        if (FaultOf(row, x) is { } fault)
        {
            LeftOut.Add("that cannot be read", 1, IsStrict ? throw Refusal(row, fault) : $"{row.Place}: {fault}");
            return null;
        }

        if (!ReadsResults && !row.IsWorthRepeating)
        {
            LeftOut.Add("not on its front", 1);
            return null;
        }

        var design = new StartPoint(x)
        {
            IsOptional = true,
            Place = $"{table.Name}, {row.Place}",
            Exclusion = designs.GapOf(row, x),
        };
        return Purpose == Purpose.Designs ? design with { IsInsisted = true } : WithOutcome(design, row);
    }

    private StartPoint WithOutcome(StartPoint design, NamedRow row)
    {
        StartPoint known = design with { Origin = table.Origin, Seconds = row.Seconds, Failure = row.Failure };
        if (row.Failure != null)
        {
            return known;
        }

        if (row.IsPending)
        {
            return Unfinished(known);
        }

        if (!ReadsResults)
        {
            return design;
        }

        StartPoint judged = judge.Judged(design.X, row, table, columns);
        known = known with { Extras = judged.Extras };
        StartPoint measured = known with { F = judged.F, G = judged.G, Exclusion = design.Exclusion ?? row.Exclusion };
        bool isBlank = judge.Needed.Length > 0 && !HasOutput(row);
        if (problem.FailureOf(judged.F, judged.G) is not { } failure)
        {
            return isBlank && Purpose == Purpose.Records ? Unfinished(known) : measured;
        }

        if (!isBlank)
        {
            return judge.Needed.All(name => HasNumber(row, name))
                ? measured with
                {
                    Failure = failure,
                }
                : Unfinished(measured);
        }

        _blankRows.AddRange(Purpose == Purpose.Starts ? [row.Place] : []);
        return Purpose == Purpose.Starts && judge.EvaluatesBlankRows ? design : Unfinished(known);
    }

    private StartPoint Unfinished(StartPoint row) =>
        row with
        {
            IsPending = true,
            MayBeEvaluated = judge.EvaluatesBlankRows,
        };

    private bool HasNumber(NamedRow row, string name) => !double.IsNaN(judge.NumberOf(name, row, columns));

    private bool HasOutput(NamedRow row) => judge.Needed.Any(name => HasNumber(row, name));

    /// <summary>
    /// At the start of a run, a blank variable or an unknown choice is counted as outside the problem.
    /// </summary>
    private string? FaultOf(NamedRow row, double[] x)
    {
        bool hasOutputs = row is { Failure: null, IsPending: false } && Purpose != Purpose.Designs;
        IEnumerable<string> numbers = designs
            .ActiveAt(x)
            .Where(variable => variable.Kind != VariableKind.Choice)
            .Select(variable => variable.Name)
            .Concat(hasOutputs ? judge.Needed : []);
        string? name = numbers.FirstOrDefault(name => judge.CellOf(name, row, columns)?.Fault != null);
        Value? cell = name == null ? null : columns.Cell(row, name);
        string? gap = Purpose == Purpose.Starts ? null : designs.GapOf(row, x);
        return cell == null ? gap : $"{name} {DesignReader.Quoted(cell)} {cell.Fault}";
    }

    private ArgumentException Refusal(NamedRow row, string fault) =>
        Check.Error($"{table.Name}, {row.Place}: {fault}. Correct it. {Conventions}");

    private string OnBlankRows()
    {
        string fate = judge.EvaluatesBlankRows
            ? "evaluated first; 'failed' or 'pending' in a column 'status' prevents that"
            : "pending, and not evaluated; 'failed' in a column 'status' marks a failure";
        return _blankRows is []
            ? ""
            : $" It has {_blankRows.Count} without a result (first {_blankRows[0]}). Such rows are {fate}.";
    }

    private string OnPercentages()
    {
        bool HasPercentages(string name) => table.Rows.Exists(row => columns.Cell(row, name)?.Percent != null);
        string[] asWritten = [.. designs.InPercent.Select(variable => variable.Name)];
        string[] asShares = [.. problem.Names.Union(judge.Needed).Except(asWritten).Where(HasPercentages)];
        static string Say(string[] names, string number) =>
            names is [] ? "" : $" 25% is read as {number} in {Matcher.Listed(names)}.";
        return Say(asWritten, "25") + Say(asShares, "0.25");
    }
}
