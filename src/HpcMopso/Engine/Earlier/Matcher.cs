using HpcMopso.Engine.Ledger;
using HpcMopso.Problems;

namespace HpcMopso.Engine.Earlier;

/// <summary>What a table's rows are wanted for.</summary>
internal enum Purpose
{
    /// <summary>To begin a run. A row that cannot be read is left out, and counted.</summary>
    Starts,

    /// <summary>
    /// As the user's own evidence. A row that cannot be read is an error, and a blank one is pending.
    /// </summary>
    Records,

    /// <summary>To be evaluated as they are, whatever their outputs. A row that cannot be read is an error.</summary>
    Designs,
}

/// <summary>What came of a table.</summary>
/// <param name="Starts">Its start points, with those that are outside the problem.</param>
/// <param name="HasResults">Whether it has the outputs that the problem needs.</param>
/// <param name="Remarks">Sentences, each with a blank before it, on what was not used.</param>
/// <param name="Columns">Where each name was found.</param>
internal sealed record Matched(List<StartPoint> Starts, bool HasResults, string Remarks, ColumnMap Columns)
{
    /// <summary>By start point, the row that it came from.</summary>
    public List<NamedRow> Rows { get; init; } = [];
}

/// <summary>
/// The one warm start: turns runs and tables into start points, matched by name to a problem that may have changed.
/// </summary>
internal sealed class Matcher(Problem problem, Judge? own = null, Purpose purpose = Purpose.Starts)
{
    private const string NewVariables =
        "Fix a variable with equal bounds rather than removing it. For a new one, give its old value as a baseline";

    private readonly Judge _judge = own ?? new Judge(problem);
    private readonly string[] _variables = [.. problem.Variables.Select(variable => variable.Name)];

    // The points of the tables so far, each with its outputs.
    private readonly HashSet<DesignKey> _seen = [];

    public Problem Problem => problem;

    /// <summary>Whether a row that cannot be read is left out, whatever the purpose.</summary>
    public bool SkipsInvalid { get; init; }

    /// <summary>A row that an earlier table had too, with the same results, is left out.</summary>
    public Matched Match(NamedTable table)
    {
        var columns = new ColumnMap(table, _variables, _judge.Read.Concat(CandidateReader.Headings(problem)));
        var designs = new DesignReader(problem, table, columns);
        RequireVariables(table, designs);
        string[] lacking = table is { Variables: not null, Rows: [] }
            ? []
            : [.. _judge.Needed.Where(name => !_judge.Finds(name, columns))];
        RequireOutputs(table, columns, lacking);
        var reader = new RowReader(problem, _judge, table, columns, designs)
        {
            Purpose = purpose,
            IsStrict = purpose != Purpose.Starts && !SkipsInvalid,
            ReadsResults = purpose == Purpose.Records || (purpose == Purpose.Starts && lacking is []),
        };
        List<(StartPoint Start, NamedRow Row)> taken =
        [
            .. from row in table.Rows let start = reader.Read(row) where start != null select (start, row),
        ];
        Tally leftOut = reader.LeftOut;
        leftOut.Add("with too few or too many cells", table.Malformed);
        if (taken.Count == 0 && !leftOut.IsEmpty && table.Variables == null && purpose == Purpose.Starts)
        {
            throw Check.Error($"{table.Name} has no row to start from.{leftOut}");
        }

        leftOut.Add("that repeat a point", taken.RemoveAll(pair => _seen.Contains(KeyOf(pair.Start))));
        _seen.UnionWith(taken.Select(pair => KeyOf(pair.Start)));
        string remarks = $"{leftOut}{reader.Remarks}{Remark(table, columns, lacking)}";
        return new Matched(taken.ConvertAll(pair => pair.Start), HasResults: lacking is [], remarks, columns)
        {
            Rows = taken.ConvertAll(pair => pair.Row),
        };
    }

    public static string Listed(IEnumerable<string> names)
    {
        const int Most = 30;
        string[] all = [.. names];
        return string.Join(", ", all.Take(Most)) + (all.Length > Most ? $" and {all.Length - Most} more" : "");
    }

    private static DesignKey KeyOf(StartPoint start) => new([.. start.X, .. start.F ?? [], .. start.G ?? []]);

    private static string Quoted(IEnumerable<string> names) => Listed(names.Select(name => $"'{name}'"));

    private static ArgumentException NoColumn(NamedTable table, string[] lacking, string needs)
    {
        string present = table.Columns.Length == 0 ? "none at all" : Quoted(table.Columns);
        return Check.Error($"{table.Name} has no column {Listed(lacking)}; it has {present}. It needs {needs}");
    }

    /// <summary>One with conditions may be lacking, since no row need have it.</summary>
    private void RequireVariables(NamedTable table, DesignReader designs)
    {
        HashSet<string>? recorded = table.Variables?.ToHashSet();
        Variable[] absent =
        [
            .. problem.Variables.Where(own => !(recorded?.Contains(own.Name) ?? designs.IsListed(own))),
        ];
        bool IsNeeded(Variable variable) =>
            absent.Length == _variables.Length
            || (variable.Conditions.Count == 0 && !problem.Baseline.ContainsKey(variable.Name));
        string[] lacking = [.. absent.Where(IsNeeded).Select(variable => variable.Name)];
        string now = Quoted(_variables);
        if (table.Variables is { } had && (lacking.Length > 0 || had.Except(_variables).Any()))
        {
            throw Check.Error(
                $"{table.Name} has the variables {Quoted(had)}, but this problem has {now}. {NewVariables}"
            );
        }

        if (lacking.Length > 0)
        {
            throw NoColumn(table, lacking, $"every variable by name: {now}");
        }
    }

    private void RequireOutputs(NamedTable table, ColumnMap columns, string[] lacking)
    {
        string[] telling = purpose == Purpose.Designs ? [] : _judge.Telling(isRun: table.Variables != null);
        string[] missing = [.. lacking.Intersect(telling)];
        if (missing.Length > 0 && table.Variables != null)
        {
            throw Check.Error(
                $"{table.Name} has no output {Quoted(missing)}; it has {Quoted(table.Columns.Except(table.Variables))}"
            );
        }

        // Partial rows are welcome, but a column of numbers that is left over may be the missing one, misspelt.
        bool HoldsNumbers(int column) => table.Rows.Exists(row => row.Cells[column] is { Number: not double.NaN });
        bool mayBePartial = purpose == Purpose.Records && !columns.Others.Any(HoldsNumbers);
        if (missing.Length > 0 && missing.Length < telling.Length && !mayBePartial)
        {
            string none = purpose == Purpose.Starts ? "or none if its points are to be evaluated" : "if only blank";
            throw NoColumn(table, missing, $"all of {Quoted(telling)}, {none}");
        }
    }

    private string Remark(NamedTable table, ColumnMap columns, string[] lacking)
    {
        string[] filledIn = [.. _variables.Where(name => !columns.Has(name) && problem.Baseline.ContainsKey(name))];
        string baseline = filledIn is [] ? "" : $" It lacks {Listed(filledIn)}, so the baseline's value is taken.";
        if (purpose == Purpose.Designs)
        {
            return baseline;
        }

        bool lacksSome =
            lacking.Length > 0 && (table.Variables != null || (purpose == Purpose.Records && MayHaveResults()));
        bool MayHaveResults() => lacking.Length < _judge.Needed.Length || columns.Others.Any();
        string unrecorded = lacksSome ? $" It has not recorded {Listed(lacking)}." : "";
        string[] unused =
            _judge.KeepsOtherColumns || table.Variables != null
                ? []
                :
                [
                    .. columns
                        .Others.Select(column => table.Columns[column])
                        .Where(name => ColumnMap.Loose(name) != "STATUS"),
                ];
        return baseline + unrecorded + (unused is [] ? "" : $" Columns not used: {Listed(unused)}.");
    }
}
