using HpcMopso.Problems;
using HpcMopso.Problems.Linear;
using HpcMopso.Simd;

namespace HpcMopso.Engine;

/// <summary>
/// Finds the given rows that are no designs of a problem, and says how many. One that has a result stays in the ledger,
/// with its <see cref="Evaluation.Exclusion"/>, if a table can list it.
/// </summary>
/// <param name="problem">The problem.</param>
/// <param name="noun">What messages call a row.</param>
internal sealed class StartFilter(Problem problem, string noun)
{
    private readonly OrderedDictionary<string, int> _leftOut = [];
    private int _given;

    /// <summary>Null if all are designs.</summary>
    public string? Notice
    {
        get
        {
            string reasons = string.Join(", ", _leftOut.Select(reason => $"{reason.Value} {reason.Key}"));
            return _leftOut.Count == 0 ? null : $"Left out {_leftOut.Values.Sum()} of {_given} {noun}s: {reasons}.";
        }
    }

    /// <summary>Those that a new run evaluates or lists.</summary>
    public List<StartPoint> Usable(IEnumerable<StartPoint> starts) =>
        Judged(starts).FindAll(start => start.Exclusion == null || (start.IsKnown && problem.CanShow(start.X)));

    /// <summary>All of them, each with its exclusion if it has one.</summary>
    public List<StartPoint> Judged(IEnumerable<StartPoint> rows)
    {
        var space = new SearchSpace(problem);
        space.Region?.RequireAPoint();
        List<StartPoint> judged = [.. rows.Select(row => Judged(row, space))];
        int[] inside = [.. Enumerable.Range(0, judged.Count).Where(row => judged[row].Exclusion == null)];
        if (problem.Precheck == null || inside.Length == 0)
        {
            return judged;
        }

        double[] violations = Values.NaNs(inside.Length);
        problem.Precheck([.. inside.SelectMany(row => judged[row].X)], violations);
        foreach (int row in inside.Where((_, place) => !Screening.Passes(violations[place])))
        {
            judged[row] = Excluded(judged[row], "rejected by the precheck", "the precheck rejects it");
        }

        return judged;
    }

    private StartPoint Judged(StartPoint row, SearchSpace space)
    {
        string label = $"{noun} {_given++}";
        Check.Length(label, row.X.Length, 1, problem.Variables.Count);
        double[] x = [.. problem.Variables.Zip(row.X, (variable, value) => variable.Exact(value))];
        string? outside = space.FaultOf(x);
        int broken = outside == null ? space.Region?.Rows.FirstBroken(x, LinearRows.GivenTolerance) ?? -1 : -1;
        if (outside == null && broken < 0)
        {
            return row with { X = x, Exclusion = null };
        }

        string fault = outside ?? $"it breaks linear constraint {broken}";
        string reason = outside != null ? "outside the bounds, steps or choices" : "outside the linear constraints";
        return row.IsOptional ? Excluded(row, reason, fault) : throw Check.Error($"{label}: {fault}");
    }

    private StartPoint Excluded(StartPoint row, string reason, string fault)
    {
        _leftOut[reason] = _leftOut.GetValueOrDefault(reason) + 1;
        return row with { Exclusion = fault };
    }
}
