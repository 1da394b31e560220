namespace HpcMopso.Benchmarks;

/// <summary>Runs the default search without each move in turn. A score is the mean hypervolume as a share of the full search's median at 20,000 evaluations.</summary>
internal static class Ablation
{
    private const int Seeds = 31;
    private static readonly long[] s_budgets = [2000, 20_000];

    public static void Run()
    {
        Case[] cases = Case.All();
        double[] full = MoveMix.Priors;
        double[][][] Volumes() => [.. cases.Select(c => Enumerable.Range(1, Seeds).AsParallel().AsOrdered().Select(seed => Solve(c, (ulong)seed)).ToArray())];
        double[][][] baseline = Volumes();
        double[] units = [.. baseline.Select(runs => runs.Select(run => run[^1]).Order().ElementAt(Seeds / 2))];
        double[][] Shares(double[][][] volumes) => [.. s_budgets.Select((_, b) => volumes.Select((runs, i) => runs.Average(run => run[b]) / units[i]).ToArray())];
        double[][] reference = Shares(baseline);
        Console.WriteLine($"{cases.Length} problems, {Seeds} seeds\n| Without | 2,000 | Largest loss | 20,000 | Largest loss |\n|---|---|---|---|---|");
        Console.WriteLine($"| nothing | {reference[0].Average():0.000} | | {reference[1].Average():0.0000} | |");
        foreach (int kind in Enumerable.Range(0, MoveMix.Kinds))
        {
            MoveMix.Priors = [.. full.Select((prior, i) => i == kind ? 0 : prior)];
            double[][] shares = Shares(Volumes());
            string Loss(int b) => cases.Select((c, i) => (c.Name, Loss: reference[b][i] - shares[b][i])).MaxBy(c => c.Loss) is var worst ? $"{worst.Loss:0.000} on {worst.Name}" : "";
            Console.WriteLine($"| {(MoveKind)kind} | {shares[0].Average():0.000} | {Loss(0)} | {shares[1].Average():0.0000} | {Loss(1)} |");
        }
    }

    private static double[] Solve(Case c, ulong seed)
    {
        using var optimizer = new Optimizer(c.Problem, new Settings { Seed = seed });
        return Array.ConvertAll(s_budgets, budget =>
        {
            optimizer.SetLimits(budget);
            optimizer.Run(batch => c.Evaluate(batch.X.ToArray(), batch.F, batch.G), new RunOptions { BatchSize = 1 });
            Result result = optimizer.GetResult();
            return result.Feasible ? new PointSet(result.F, c.Reference.Length).Hypervolume(c.Reference) : 0;
        });
    }
}
