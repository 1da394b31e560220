using HpcMopso.Problems;
using HpcMopso.Problems.Linear;
using HpcMopso.Simd;

namespace HpcMopso.Engine;

/// <summary>Leaves out the start points that a new run cannot use, and says how many.</summary>
internal sealed class StartFilter(Problem problem)
{
    private readonly OrderedDictionary<string, int> _leftOut = [];
    private int _given;

    /// <summary>Null if all were kept.</summary>
    public string? Notice
    {
        get
        {
            string reasons = string.Join(", ", _leftOut.Select(reason => $"{reason.Value} {reason.Key}"));
            return _leftOut.Count == 0
                ? null
                : $"Left out {_leftOut.Values.Sum()} of {_given} start points: {reasons}.";
        }
    }

    public List<StartPoint> Usable(IEnumerable<StartPoint> starts)
    {
        var space = new SearchSpace(problem);
        space.Region?.RequireAPoint();
        var kept = new List<StartPoint>();
        foreach (StartPoint start in starts)
        {
            string label = $"start point {_given++}";
            Check.Length(label, start.X.Length, 1, problem.Variables.Count);
            double[] x = [.. problem.Variables.Zip(start.X, (variable, value) => variable.Exact(value))];
            string? outside = space.FaultOf(x);
            int broken = outside == null ? space.Region?.Rows.FirstBroken(x, LinearRows.GivenTolerance) ?? -1 : -1;
            if (outside == null && broken < 0)
            {
                kept.Add(start with { X = x });
                continue;
            }

            if (!start.IsOptional)
            {
                throw Check.Error($"{label}: {outside ?? $"it breaks linear constraint {broken}"}");
            }

            LeaveOut(outside != null ? "outside the bounds, steps or choices" : "outside the linear constraints", 1);
        }

        return problem.Precheck == null || kept.Count == 0 ? kept : Passing(kept, problem.Precheck);
    }

    private List<StartPoint> Passing(List<StartPoint> starts, Precheck check)
    {
        double[] violations = Values.NaNs(starts.Count);
        check([.. starts.SelectMany(start => start.X)], violations);
        List<StartPoint> passing = [.. starts.Where((_, row) => Screening.Passes(violations[row]))];
        LeaveOut("rejected by the precheck", starts.Count - passing.Count);
        return passing;
    }

    private void LeaveOut(string reason, int count)
    {
        if (count > 0)
        {
            _leftOut[reason] = _leftOut.GetValueOrDefault(reason) + count;
        }
    }
}
