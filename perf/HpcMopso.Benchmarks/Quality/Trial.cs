using HpcMopso.Searches;

namespace HpcMopso.Benchmarks.Quality;

/// <summary>One run of a search on a test problem.</summary>
internal static class Trial
{
    private const int MostExactObjectives = 4;
    private const int Samples = 20_000;
    private const double MostDigits = 5;

    /// <summary>The front's objectives after each budget.</summary>
    public static double[][] Fronts(Case problem, SearchKind search, int seed, params long[] budgets)
    {
        var settings = new Settings { Seed = (ulong)seed };
        using var optimizer = new Optimizer(Optimizer.Begin(problem.Problem, settings, [], new SearchCatalog(search)));
        double[] x = new double[problem.Problem.Variables.Count];
        return Array.ConvertAll(budgets, budget =>
        {
            optimizer.SetLimits(budget);
            optimizer.Run(batch => Evaluate(problem, batch, x));
            Result result = optimizer.GetResult();
            return result.Feasible ? result.F.ToArray() : [];
        });
    }

    public static double Volume(Case problem, double[] front)
    {
        var points = new PointSet(front, problem.Reference.Length);
        return points.Objectives <= MostExactObjectives
            ? points.Hypervolume(problem.Reference)
            : points.EstimateHypervolume(problem.Reference, Samples).Value;
    }

    /// <summary>In how many digits a share of the best known hypervolume agrees with 1.</summary>
    public static double Digits(double share) => share < 1 ? Math.Min(MostDigits, -Math.Log10(1 - share)) : MostDigits;

    private static void Evaluate(Case problem, Batch batch, double[] x)
    {
        int m = problem.Reference.Length;
        int j = problem.Problem.Constraints.Count;
        for (int row = 0; row < batch.Ids.Length; row++)
        {
            batch.X.Slice(row * x.Length, x.Length).CopyTo(x);
            problem.Evaluate(x, batch.F.Slice(row * m, m), batch.G.Slice(row * j, j));
        }
    }
}
