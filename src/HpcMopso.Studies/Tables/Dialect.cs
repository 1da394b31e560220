using System.Text.RegularExpressions;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Tables;

/// <summary>What the program that wrote a table says of it.</summary>
/// <param name="Objectives">Its objectives' columns.</param>
/// <param name="Maximized">Those in which larger is better.</param>
/// <param name="Source">What to tell its user of where they come from, or null.</param>
internal sealed partial record Dialect(int[] Objectives, int[] Maximized, string? Source)
{
    /// <summary>Whether a row is a finished and feasible evaluation.</summary>
    public Func<string[], bool> Counts { get; init; } = _ => true;

    /// <summary>
    /// The columns' names, where the comments above a table give them. Null stands for one that has none.
    /// </summary>
    public string?[]? Names { get; init; }

    /// <summary>The run that wrote it, whose limits count.</summary>
    public RunSummary? Run { get; init; }

    public static Dialect OfFront(RunSummary run) =>
        new(run.Objectives, [.. run.Objectives.Where((_, d) => run.Maximize[d])], Source: null) { Run = run };

    /// <param name="layout">The table.</param>
    /// <param name="sample">Its first records.</param>
    /// <param name="home">The run in whose folder it lies, if any.</param>
    public static Dialect Of(TableLayout layout, List<Record> sample, RunSummary? home)
    {
        string[] header = layout.Header ?? [];
        return OfOurTable(header, home)
            ?? OfMoeaFramework(MoeaHeader.Of(layout, sample))
            ?? OfMaker(Maker.Of(header), OfAnyTable(layout, header));
    }

    private static int[] Where(string[] header, Regex name) =>
        [.. Enumerable.Range(0, header.Length).Where(column => name.IsMatch(header[column]))];

    /// <summary>A run's evaluations.csv, or a part of its results that was saved beside it.</summary>
    private static Dialect? OfOurTable(string[] header, RunSummary? home)
    {
        int Column(string name) => Array.IndexOf(header, Csv.AsText(name));
        if (home == null || home.Columns.Take(home.Objectives[^1] + 1).Any(name => Column(name) < 0))
        {
            return null;
        }

        int[] objectives = Array.ConvertAll(home.Objectives, column => Column(home.Columns[column]));
        int status =
            header.ElementAtOrDefault(1)?.EndsWith("status", StringComparison.Ordinal) == true
            && !home.Columns.Contains(header[1])
                ? 1
                : -1;
        return new Dialect(objectives, [.. objectives.Where((_, d) => home.Maximize[d])], "its run has the objectives")
        {
            Counts = cells => status < 0 || cells[status] == "ok",
            Run = home,
        };
    }

    private static Dialect? OfMoeaFramework(MoeaHeader? header) =>
        header == null
            ? null
            : new Dialect(header.Objectives, header.Maximized, "its header gives the objectives")
            {
                Counts = header.IsFeasible,
                Names = header.OwnNames,
            };

    private static Dialect OfMaker(Maker? maker, Dialect plain)
    {
        if (maker == null)
        {
            return plain;
        }

        Dialect own = maker switch
        {
            { Name: Maker.Optuna } => new(maker.Objectives, [], "Optuna records no directions, and its objectives are"),
            { Name: Maker.Dakota, Objectives: [_, ..] } => new(
                maker.Objectives,
                [],
                $"{DakotaLimits(maker)}Dakota's objectives are"
            ),
            _ => plain,
        };
        return own with { Counts = cells => maker.Judge(cells) == Verdict.Sound };
    }

    private static string DakotaLimits(Maker maker) =>
        (
            maker.Constraints.Length > maker.Equalities.Length
                ? "rows with an nln_ineq_con above 0 are infeasible, and "
                : ""
        ) + (maker.Equalities.Length > 0 ? $"an nln_eq_con must be within {Maker.DakotaTolerance} of 0, and " : "");

    /// <summary>A first column with no name is the index that pandas and R write.</summary>
    private static Dialect OfAnyTable(TableLayout layout, string[] header)
    {
        int[] ids = [.. Where(header, Identifier()), .. header is ["", _, ..] ? [0] : Array.Empty<int>()];
        int[] objectives = [.. layout.NumericColumns.Except(ids)];
        string but = layout.NumericColumns.Intersect(ids).Any() ? " but the ids" : "";
        return new Dialect(objectives, [], $"every numeric column{but} is taken as an objective:");
    }

    [GeneratedRegex(
        @"^(#|n[or]\.?|index|number|trial(_index)?|rank|unnamed: 0|(.*[ _.-])?id)$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Identifier();
}
