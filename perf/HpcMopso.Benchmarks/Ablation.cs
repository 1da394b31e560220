using HpcMopso.Engine;
using HpcMopso.Memory;
using HpcMopso.Searches;
using HpcMopso.Searches.Default;

namespace HpcMopso.Benchmarks;

/// <summary>
/// Runs the default search without each move in turn, and without restarts. Hypervolumes are compared with the best of
/// some long runs: as a share of it at the small budget, and at the large one, where all shares are near 1, as digits
/// of agreement.
/// </summary>
internal static class Ablation
{
    private const int Seeds = 31;
    private const int LongRuns = 4;
    private const double MostDigits = 5;
    private static readonly long[] s_budgets = [2000, 20_000];

    public static void Run()
    {
        Case[] cases = Case.All();
        double[] best = [.. cases.Select(c => Volumes(c, LongRuns, [200_000], without: null).Max(run => run[0]))];
        double[][] Scores(string? without) =>
            [.. cases.Zip(best, (c, unit) => MeanScores(Volumes(c, Seeds, s_budgets, without), unit))];
        double[][] whole = Scores(without: null);
        Console.WriteLine($"{cases.Length} problems, {Seeds} seeds");
        Console.WriteLine(
            "| Without | Share at 2,000 | Largest loss | Digits at 20,000 | Largest loss |\n|---|---|---|---|---|"
        );
        Console.WriteLine(
            $"| nothing | {whole.Average(row => row[0]):0.000} | | {whole.Average(row => row[1]):0.000} | |"
        );
        foreach (string move in MoveNames(cases[0].Problem))
        {
            double[][] scores = Scores(without: move);
            string Cells(int b)
            {
                int worst = Enumerable.Range(0, cases.Length).MaxBy(i => whole[i][b] - scores[i][b]);
                double loss = whole[worst][b] - scores[worst][b];
                return $"{scores.Average(row => row[b]):0.000} | {loss:0.00} on {cases[worst].Name}";
            }

            Console.WriteLine($"| {move} | {Cells(0)} | {Cells(1)} |");
        }
    }

    private static double[] MeanScores(double[][] runs, double best)
    {
        double Digits(double volume) =>
            volume < best ? Math.Min(MostDigits, -Math.Log10(1 - (volume / best))) : MostDigits;
        return [runs.Average(run => run[0] / best), runs.Average(run => Digits(run[1]))];
    }

    private static double[][] Volumes(Case c, int seeds, long[] budgets, string? without) =>
        [
            .. Enumerable
                .Range(1, seeds)
                .AsParallel()
                .AsOrdered()
                .Select(seed => Solve(c, (ulong)seed, budgets, without)),
        ];

    private static string[] MoveNames(Problem problem)
    {
        using NativeHeap heap = new();
        var run = new RunState(heap, new RunDefinition(problem, new Settings().Resolve(), []));
        var search = (DefaultSearch)run.Attach(DefaultSearch.Kind, seed: 0).Search;
        return [.. search.MoveNames, DefaultSearch.Restarts];
    }

    private static double[] Solve(Case c, ulong seed, long[] budgets, string? without)
    {
        var searches = new SearchCatalog(DefaultSearch.Kind with { Create = run => new DefaultSearch(run, without) });
        using var optimizer = new Optimizer(Optimizer.Begin(c.Problem, new Settings { Seed = seed }, [], searches));
        return Array.ConvertAll(budgets, budget =>
        {
            optimizer.SetLimits(budget);
            optimizer.Run(batch => c.Evaluate(batch.X.ToArray(), batch.F, batch.G), new RunOptions { BatchSize = 1 });
            Result result = optimizer.GetResult();
            return result.Feasible ? new PointSet(result.F, c.Reference.Length).Hypervolume(c.Reference) : 0;
        });
    }
}
