namespace HpcMopso.Problems;

/// <summary>The rules of <see cref="Problem.Baseline"/>.</summary>
internal static class Baselines
{
    /// <summary>A number may lie outside its bounds or off its step: today's design need not be allowed.</summary>
    public static Dictionary<string, double> Checked(IReadOnlyDictionary<string, double> values, Problem problem)
    {
        var variables = problem.Variables.ToDictionary(variable => variable.Name);
        var exact = new Dictionary<string, double>();
        foreach ((string name, double value) in values)
        {
            Variable variable = variables.GetValueOrDefault(name)
                ?? throw Check.Error($"the baseline names '{name}', which is no variable");
            exact[name] = variable.CanBeEvaluatedAt(value)
                ? variable.Exact(value)
                : throw Check.Error($"in the baseline, {variable.FaultOf(value)}");
        }

        return exact;
    }

    /// <summary>Null unless the baseline has every variable that is active there.</summary>
    public static double[]? PointOf(Problem problem) =>
        problem.Baseline.Count > 0 && FirstLacking(problem) == null ? Given(problem) : null;

    /// <summary>The start points with the baseline first; or if they have its result, with that marked.</summary>
    public static IEnumerable<StartPoint> Among(IEnumerable<StartPoint> starts, Problem problem)
    {
        if (PointOf(problem) is not { } x)
        {
            return starts;
        }

        StartPoint[] all = [.. starts];
        bool IsBaseline(StartPoint start) =>
            start.X.Length == x.Length && problem.Exact(start.X).SequenceEqual(x) && start.Origin != Origin.Repeat;
        StartPoint Marked(StartPoint start) => IsBaseline(start) ? start with { Origin = Origin.Baseline } : start;
        if (Array.Exists(all, start => IsBaseline(start) && (start.IsKnown || start.IsInsisted)))
        {
            return all.Select(Marked);
        }

        // A run of given designs evaluates no others.
        var baseline = new StartPoint(x)
        {
            Origin = Origin.Baseline,
            IsInsisted = true,
            Place = "the baseline",
        };
        return Array.Exists(all, start => start.IsInsisted) ? all : all.Prepend(baseline);
    }

    /// <summary>Null unless it has some variables, but not all.</summary>
    public static string? Notice(Problem problem) =>
        problem.Baseline.Count > 0 && FirstLacking(problem) is { } lacking
            ? $"The baseline lacks '{lacking.Name}', so it is not evaluated. It only fills in missing columns."
            : null;

    private static double[] Given(Problem problem) =>
        problem.Exact([.. problem.Variables.Select(own => problem.Baseline.GetValueOrDefault(own.Name, double.NaN))]);

    private static Variable? FirstLacking(Problem problem)
    {
        double[] x = Given(problem);
        return problem
            .Variables.Where((_, k) => double.IsNaN(x[k]) && problem.Conditions.IsActive(k, x))
            .FirstOrDefault();
    }
}
