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

    public static Dialect OfFront(RunSummary run) =>
        new(run.Objectives, [.. run.Objectives.Where((_, d) => run.Maximize[d])], Source: null);

    /// <param name="layout">The table.</param>
    /// <param name="sample">Its first records.</param>
    /// <param name="home">The run in whose folder it lies, if any.</param>
    public static Dialect Of(TableLayout layout, List<Record> sample, RunSummary? home)
    {
        string[] header = layout.Header ?? [];
        return OfOurTable(header, home)
            ?? OfMoeaFramework(layout, sample)
            ?? OfOptuna(header)
            ?? OfDakota(header)
            ?? OfAnyTable(layout, header);
    }

    private static int[] Where(string[] header, Regex name) =>
        [.. Enumerable.Range(0, header.Length).Where(column => name.IsMatch(header[column]))];

    private static double NumberIn(string cell) => Numbers.TryParse(cell, out double value) ? value : double.NaN;

    /// <summary>A run's evaluations.csv, or a part of its results that was saved beside it.</summary>
    private static Dialect? OfOurTable(string[] header, RunSummary? home)
    {
        int Column(string name) => Array.IndexOf(header, Csv.AsText(name));
        if (home == null || home.Columns.Take(home.Objectives[^1] + 1).Any(name => Column(name) < 0))
        {
            return null;
        }

        int[] objectives = Array.ConvertAll(home.Objectives, column => Column(home.Columns[column]));
        (int Column, Constraint Limits)[] constraints =
        [
            .. home.Constraints.Select(c => (Column(c.Name), c)).Where(c => c.Item1 >= 0),
        ];
        int status =
            header.ElementAtOrDefault(1)?.EndsWith("status", StringComparison.Ordinal) == true
            && !home.Columns.Contains(header[1])
                ? 1
                : -1;
        return new Dialect(objectives, [.. objectives.Where((_, d) => home.Maximize[d])], "its run has the objectives")
        {
            Counts = cells =>
                (status < 0 || cells[status] == "ok")
                && constraints.All(c => c.Limits.Violation(NumberIn(cells[c.Column])) == 0),
        };
    }

    /// <summary>
    /// Its rows hold the variables unless those were left out, the objectives, and from version 5 the constraints.
    /// </summary>
    private static Dialect? OfMoeaFramework(TableLayout layout, List<Record> sample)
    {
        var facts = new Dictionary<string, string>();
        foreach (
            Match fact in sample
                .Take(layout.FirstData)
                .Select(record => Property().Match(record.Text))
                .Where(match => match.Success)
        )
        {
            facts[fact.Groups[1].Value] = fact.Groups[2].Value.Trim();
        }

        int Count(string key) =>
            int.TryParse(facts.GetValueOrDefault(key), out int count)
                ? Math.Clamp(count, 0, CellSplitter.MostColumns)
                : 0;
        int m = Count("Objectives");
        int rest = layout.Width - m;
        int variables = Count("Variables");
        int first = rest == variables + Count("Constraints") || rest == variables ? variables : 0;
        if (m == 0 || layout.Width == 0)
        {
            return null;
        }

        if (rest != first && rest != first + Count("Constraints"))
        {
            return null;
        }

        int[] objectives = [.. Enumerable.Range(first, m)];
        bool IsMaximized(int d) =>
            facts
                .GetValueOrDefault($"Objective.{d + 1}.Definition", "")
                .Split('(')[0]
                .EndsWith("Maximize", StringComparison.Ordinal);
        return new Dialect(
            objectives,
            [.. objectives.Where((_, d) => IsMaximized(d))],
            "its header gives the objectives"
        );
    }

    /// <summary>As trials_dataframe() writes it, which leaves out the directions.</summary>
    private static Dialect? OfOptuna(string[] header)
    {
        int[] objectives = Where(header, OptunaValue());
        int state = Array.IndexOf(header, "state");
        int constraints = Array.IndexOf(header, "system_attrs_constraints");
        bool isOptuna = state >= 0 || header.Any(name => name.StartsWith("params_", StringComparison.Ordinal));
        bool IsFeasible(string list) => list.Trim('[', ']', '(', ')').Split(',').All(item => !(NumberIn(item) > 0));
        return objectives.Length == 0 || !isOptuna || (header[objectives[0]] == "value" && !header.Contains("number"))
            ? null
            : new Dialect(objectives, [], "Optuna records no directions, and its objectives are")
            {
                Counts = cells =>
                    (state < 0 || cells[state].Trim().EndsWith("COMPLETE", StringComparison.Ordinal))
                    && (constraints < 0 || IsFeasible(cells[constraints])),
            };
    }

    /// <summary>
    /// Only Dakota's own labels tell responses from variables. Its inequalities hold up to 0 by default.
    /// </summary>
    private static Dialect? OfDakota(string[] header)
    {
        int[] objectives = Where(header, DakotaObjective());
        int[] limited = Where(header, DakotaInequality());
        string limits = limited.Length == 0 ? "" : "rows with an nln_ineq_con above 0 are infeasible, and ";
        return header is not ["%eval_id", ..] || objectives.Length == 0
            ? null
            : new Dialect(objectives, [], $"{limits}Dakota's objectives are")
            {
                Counts = cells => limited.All(column => !(NumberIn(cells[column]) > 0)),
            };
    }

    /// <summary>A first column with no name is the index that pandas and R write.</summary>
    private static Dialect OfAnyTable(TableLayout layout, string[] header)
    {
        int[] ids = [.. Where(header, Identifier()), .. header is ["", _, ..] ? [0] : Array.Empty<int>()];
        int[] objectives = [.. layout.NumericColumns.Except(ids)];
        string but = layout.NumericColumns.Intersect(ids).Any() ? " but the ids" : "";
        return new Dialect(objectives, [], $"every numeric column{but} is taken as an objective:");
    }

    [GeneratedRegex(@"^#\s*(?:NumberOf)?([\w.]+)\s*=(.*)$")]
    private static partial Regex Property();

    [GeneratedRegex(@"^(value|values_.+)$")]
    private static partial Regex OptunaValue();

    [GeneratedRegex(@"^obj_fn(_\d+)?$")]
    private static partial Regex DakotaObjective();

    [GeneratedRegex(@"^nln_ineq_con_\d+$")]
    private static partial Regex DakotaInequality();

    [GeneratedRegex(@"^(#|n[or]\.?|index|number|trial|rank|unnamed: 0|(.*[ _.-])?id)$", RegexOptions.IgnoreCase)]
    private static partial Regex Identifier();
}
