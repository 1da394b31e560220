using HpcMopso.Engine;
using HpcMopso.Memory;
using HpcMopso.Searches;
using HpcMopso.Searches.Default;

namespace HpcMopso.Benchmarks;

/// <summary>
/// Runs the default search without each move in turn, and without restarts. A score is the mean hypervolume as a share
/// of the full search's median at 20,000 evaluations.
/// </summary>
internal static class Ablation
{
    private const int Seeds = 31;
    private static readonly long[] s_budgets = [2000, 20_000];

    public static void Run()
    {
        Case[] cases = Case.All();
        double[][] Runs(Case c, string? without) =>
            [.. Enumerable.Range(1, Seeds).AsParallel().AsOrdered().Select(seed => Solve(c, (ulong)seed, without))];
        double[][][] Volumes(string? without) => [.. cases.Select(c => Runs(c, without))];
        double[][][] baseline = Volumes(without: null);
        double[] units = [.. baseline.Select(runs => runs.Select(run => run[^1]).Order().ElementAt(Seeds / 2))];
        double[][] Shares(double[][][] volumes) =>
            [
                .. s_budgets.Select(
                    (_, b) => volumes.Select((runs, i) => runs.Average(run => run[b]) / units[i]).ToArray()
                ),
            ];
        double[][] reference = Shares(baseline);
        Console.WriteLine(
            $"{cases.Length} problems, {Seeds} seeds\n| Without | 2,000 | Largest loss | 20,000 | Largest loss "
                + "|\n|---|---|---|---|---|"
        );
        Console.WriteLine($"| nothing | {reference[0].Average():0.000} | | {reference[1].Average():0.0000} | |");
        foreach (string move in MoveNames(cases[0].Problem))
        {
            double[][] shares = Shares(Volumes(without: move));
            string Loss(int b)
            {
                int worst = Enumerable.Range(0, cases.Length).MaxBy(i => reference[b][i] - shares[b][i]);
                return $"{reference[b][worst] - shares[b][worst]:0.000} on {cases[worst].Name}";
            }
            Console.WriteLine(
                $"| {move} | {shares[0].Average():0.000} | {Loss(0)} | {shares[1].Average():0.0000} | {Loss(1)} |"
            );
        }
    }

    private static string[] MoveNames(Problem problem)
    {
        using NativeHeap heap = new();
        var run = new RunState(heap, new RunDefinition(problem, new Settings().Resolve(), []));
        var search = (DefaultSearch)run.Attach(DefaultSearch.Kind, seed: 0).Search;
        return [.. search.MoveNames, DefaultSearch.Restarts];
    }

    private static double[] Solve(Case c, ulong seed, string? without)
    {
        var searches = new SearchCatalog(DefaultSearch.Kind with { Create = run => new DefaultSearch(run, without) });
        using var optimizer = new Optimizer(Optimizer.Begin(c.Problem, new Settings { Seed = seed }, [], searches));
        return Array.ConvertAll(s_budgets, budget =>
        {
            optimizer.SetLimits(budget);
            optimizer.Run(batch => c.Evaluate(batch.X.ToArray(), batch.F, batch.G), new RunOptions { BatchSize = 1 });
            Result result = optimizer.GetResult();
            return result.Feasible ? new PointSet(result.F, c.Reference.Length).Hypervolume(c.Reference) : 0;
        });
    }
}
