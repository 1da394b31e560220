using HpcMopso.Problems;
using HpcMopso.Simd;

namespace HpcMopso.Engine.Ledger;

/// <summary>
/// The checked start points. Those with known results are records with the ids −k to −1. The others are evaluations 0,
/// 1, and so on.
/// </summary>
internal sealed class WarmStart
{
    private readonly List<StartPoint> _points = [];
    private readonly HashSet<DesignKey> _repeated;

    public WarmStart(IEnumerable<StartPoint> starts, Problem problem, SearchSpace space)
    {
        var all = starts.Select((start, row) => Checked(start, $"start point {row}", problem, space)).ToList();
        var distinct = new HashSet<DesignKey>();
        foreach (StartPoint start in all.OrderBy(start => (!start.IsKnown, start.IsKnown && start.Exclusion == null)))
        {
            // A point listed twice is evaluated once, unless it is meant as a repeat.
            if (distinct.Add(new DesignKey(start.X)) || start.IsKnown || start.Origin == Origin.Repeat)
            {
                _points.Add(start);
            }
        }

        int known = _points.Count(start => start.IsKnown);
        Known = [.. _points.Take(known).Select((start, row) => RecordOf(start, row - known, problem))];
        EndId = _points.Count - known;
        List<StartPoint> queued = _points[known..];
        _repeated = [.. queued.Where(start => start.Origin == Origin.Repeat).Select(start => new DesignKey(start.X))];
        NeedRecords = _repeated.Count > 0 || queued.Exists(start => start.Exclusion != null);
    }

    public IReadOnlyList<StartPoint> Points => _points;

    public IReadOnlyList<Evaluation> Known { get; }

    /// <summary>The first id that is left to the search.</summary>
    public long EndId { get; }

    /// <summary>Whether some are repeats or are excluded, so that their results cannot just be counted.</summary>
    public bool NeedRecords { get; }

    public StartPoint this[long id] => _points[Known.Count + (int)id];

    /// <summary>For a noisy run, in which a design that is listed again is evaluated again.</summary>
    public static List<StartPoint> WithRepeatsMeant(List<StartPoint> starts)
    {
        var listed = starts.Where(start => start.IsKnown).Select(start => new DesignKey(start.X)).ToHashSet();
        bool IsRepeat(StartPoint start) =>
            !start.IsKnown && !listed.Add(new DesignKey(start.X)) && start.Origin != Origin.Baseline;
        return starts.ConvertAll(start => IsRepeat(start) ? start with { Origin = Origin.Repeat } : start);
    }

    /// <summary>A row without results is a pending record.</summary>
    public static Evaluation RecordOf(StartPoint row, long id, Problem problem)
    {
        double[] f = row.F ?? Values.NaNs(problem.Objectives.Count);
        double[] g = row.F == null ? Values.NaNs(problem.Constraints.Count) : row.G!;
        bool isFinished = row.Failure != null || (row.F != null && !(row.IsPending && problem.FailureOf(f, g) != null));
        string? failure = isFinished ? Scorer.FailureOf(problem, f, g, row.Failure) : null;
        return new Evaluation(id, row.X, f, g, row.Seconds, failure)
        {
            Extras = row.Extras,
            Origin = row.Origin,
            State = isFinished ? EvaluationState.Done : EvaluationState.Pending,
            Exclusion = row.Exclusion,
        };
    }

    /// <summary>A copy that the caller can no longer change.</summary>
    public static StartPoint Checked(StartPoint start, string label, Problem problem, SearchSpace space)
    {
        Check.Length(label, start.X.Length, 1, problem.Variables.Count);
        bool isListed = start.Exclusion != null && problem.CanShow(start.X);
        if (!isListed && space.FaultOf(start.X) is { } fault)
        {
            throw Check.Error($"{label}: {fault}");
        }

        if (!Enum.IsDefined(start.Origin))
        {
            throw Check.Error($"{label}: there is no origin {start.Origin}");
        }

        double[] g = start.G ?? [];
        start = start with { X = [.. start.X], Extras = [.. start.Extras], IsOptional = false };
        if (start.F == null && g.Length == 0)
        {
            return start with { G = null, Extras = start.IsKnown ? start.Extras : [] };
        }

        double[] f = start.F ?? [];
        Check.Length($"the objectives of {label}", f.Length, 1, problem.Objectives.Count);
        g = problem.ObjectiveLimits.Filled(f, g, rows: 1);
        Check.Length($"the constraints of {label}", g.Length, 1, problem.Constraints.Count);
        return start with { F = [.. f], G = [.. g] };
    }

    /// <summary>Of one of the run's own evaluations.</summary>
    public Origin OriginOf(long id) => id < EndId ? this[id].Origin : Origin.Search;

    /// <summary>Of one of the run's own evaluations, as it is handed out.</summary>
    public string? ExclusionOf(long id) => id < EndId ? this[id].Exclusion : null;

    /// <summary>Whether one of the run's own evaluations is of a design that is listed more than once.</summary>
    public bool IsRepeated(long id) => id < EndId && _repeated.Contains(new DesignKey(this[id].X));
}
