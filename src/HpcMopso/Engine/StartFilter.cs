using HpcMopso.Problems;
using HpcMopso.Simd;

namespace HpcMopso.Engine;

/// <summary>
/// Finds the given rows that cannot be on a problem's front, and names them. One that has a result stays in the ledger,
/// with its <see cref="Evaluation.Exclusion"/>, if a table can list it.
/// </summary>
/// <param name="problem">The problem.</param>
/// <param name="noun">What messages call a row.</param>
internal sealed class StartFilter(Problem problem, string noun)
{
    private const int MostNamed = 50;
    private const string Outside = "outside the bounds, steps or choices";
    private const string OutsideLinear = "outside the linear constraints";
    private const string Rejected = "rejected by the precheck";
    private const string Infeasible = "infeasible by its source";

    // By exclusion: the reason under which it is counted.
    private readonly Dictionary<string, string> _reasons = [];

    /// <summary>Those that a new run evaluates or lists.</summary>
    public List<StartPoint> Usable(List<StartPoint> judged, bool keepsUnfinished)
    {
        static StartPoint AsNew(StartPoint row) =>
            row with
            {
                F = null,
                G = null,
                IsPending = false,
                Origin = Origin.Given,
            };
        IEnumerable<StartPoint> rows = keepsUnfinished
            ? judged
            : judged.Where(row => !row.IsPending || row.MayBeEvaluated).Select(row => row.IsPending ? AsNew(row) : row);
        return
        [
            .. rows.Where(row => row.Exclusion == null || row.IsInsisted || (row.IsKnown && problem.CanShow(row.X))),
        ];
    }

    /// <summary>All of them, each with its place, and with its exclusion if it has one.</summary>
    public List<StartPoint> Judged(IEnumerable<StartPoint> rows)
    {
        var space = new SearchSpace(problem);
        space.Region?.RequireAPoint();
        List<StartPoint> judged =
        [
            .. rows.Select((row, i) => Judged(row with { Place = row.Place ?? $"{noun} {i}" }, space)),
        ];
        int[] inside = [.. Enumerable.Range(0, judged.Count).Where(row => judged[row].Exclusion == null)];
        if (problem.Precheck == null || inside.Length == 0)
        {
            return judged;
        }

        double[] violations = Values.NaNs(inside.Length);
        problem.Precheck([.. inside.SelectMany(row => judged[row].X)], violations);
        foreach (int row in inside.Where((_, place) => !Screening.Passes(violations[place])))
        {
            judged[row] = Excluded(judged[row], Rejected, $"the precheck rejects it{BrokenLimit(judged[row])}");
        }

        return judged;
    }

    /// <summary>A row with some objectives but not all is partial, and not a failure.</summary>
    public StartPoint AllowingGaps(StartPoint row)
    {
        bool isWhole = row.F?.Length == problem.Objectives.Count && (row.G?.Length ?? 0) <= problem.Constraints.Count;
        if (!isWhole || row.Failure != null || row.F!.All(double.IsNaN))
        {
            return row;
        }

        double[] g = problem.ObjectiveLimits.Filled(row.F, row.G, rows: 1);
        return row with { IsPending = problem.FailureOf(row.F, g) != null };
    }

    /// <summary>What the user should hear about some of the rows that it has judged.</summary>
    public IEnumerable<string> Notices(IReadOnlyList<StartPoint> rows)
    {
        ILookup<bool, StartPoint> excluded = rows.Where(row => row.Exclusion != null).ToLookup(row => row.IsInsisted);
        if (excluded[false].Any())
        {
            IEnumerable<string> counts = excluded[false]
                .CountBy(row => _reasons.GetValueOrDefault(row.Exclusion!, Infeasible))
                .Select(reason => $"{reason.Value} {reason.Key}");
            string use = excluded[false].Any(row => row.F != null)
                ? " Their results inform the models, but not the front."
                : "";
            yield return $"Left out {excluded[false].Count()} of {rows.Count} {noun}s: {string.Join(", ", counts)}."
                + $"{use} They are {Named(excluded[false], row => row.Exclusion!)}.";
        }

        if (excluded[true].Any())
        {
            yield return $"Evaluated as asked, but kept off the front: {Named(excluded[true], row => row.Exclusion!)}.";
        }

        StartPoint[] partial = [.. rows.Where(row => row is { IsPending: true, F: not null, Exclusion: null })];
        if (partial.Length > 0)
        {
            yield return "Rows that lack an output inform the models of their other outputs, but not the front: "
                + $"{Named(partial, row => $"it lacks {Lacking(row)}")}.";
        }
    }

    private static string Named(IEnumerable<StartPoint> rows, Func<StartPoint, string> cause)
    {
        string[] all = [.. rows.Select(row => $"{row.Place}: {cause(row)}").Distinct()];
        return string.Join("; ", all.Take(MostNamed))
            + (all.Length > MostNamed ? $"; and {all.Length - MostNamed} more" : "");
    }

    private string Lacking(StartPoint row)
    {
        IEnumerable<string> objectives = problem
            .Objectives.Zip(row.F!)
            .Where(cell => double.IsNaN(cell.Second))
            .Select(cell => cell.First.Name);
        IEnumerable<string> constraints = problem
            .Constraints.Zip(row.G ?? [])
            .Where(cell => double.IsNaN(cell.Second) && cell.First.HasLimit)
            .Select(cell => cell.First.Name);
        return $"'{objectives.Concat(constraints).FirstOrDefault()}'";
    }

    private StartPoint Judged(StartPoint row, SearchSpace space)
    {
        Check.Length(row.Place!, row.X.Length, 1, problem.Variables.Count);
        double[] x = problem.Exact(row.X);
        string? outside = space.FaultOf(x);
        string? broken = outside == null ? space.Region?.Rows.FaultOf(x) : null;
        if (outside == null && broken == null)
        {
            return row with { X = x };
        }

        // The table's reader knows a cell's text, which a number cannot show.
        string fault =
            outside == null ? broken!
            : problem.CanShow(x) ? outside
            : row.Exclusion ?? outside;
        bool isAllowed = row.IsInsisted ? space.CanEvaluate(x) : row.IsOptional;
        return isAllowed
            ? Excluded(row with { X = x }, outside == null ? OutsideLinear : Outside, fault)
            : throw Check.Error($"{row.Place}: {fault}");
    }

    private string BrokenLimit(StartPoint row) =>
        row.G?.Length == problem.Constraints.Count && problem.FirstBroken(row.G) is { } broken
            ? $", and it breaks '{broken.Name}'"
            : "";

    private StartPoint Excluded(StartPoint row, string reason, string fault)
    {
        _reasons[fault] = reason;
        return row with { Exclusion = fault };
    }
}
