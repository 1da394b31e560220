using HpcMopso.Searches;
using HpcMopso.Searches.Default;

namespace HpcMopso.Benchmarks.Quality;

/// <summary>
/// Runs the default search without each part in turn, on the same seeds, and prints what that changes, with 95%
/// confidence intervals. A hypervolume is scored against that of some long runs together: as a share of it at the small
/// budget, and at the large one, where most shares are near 1, as digits of agreement.
/// </summary>
internal sealed class Ablation(int seeds)
{
    private const int LongRuns = 4;
    private const int FirstLongSeed = 1_000_000;
    private const long LongBudget = 150_000;
    private static readonly long[] s_budgets = [2000, 20_000];
    private readonly CaseSet[] _sets = CaseSet.All();
    private readonly Dictionary<Case, double> _best = [];

    public void Run()
    {
        foreach (Case problem in _sets.SelectMany(set => set.Cases))
        {
            _best[problem] = BestKnown(problem);
        }

        Dictionary<Part, double[][][]> scores = Enum.GetValues<Part>().ToDictionary(part => part, Scores);
        Console.WriteLine($"{_best.Count} problems, {seeds} seeds. Bold changes lie outside their intervals.");
        foreach ((int budget, long evaluations) in s_budgets.Index())
        {
            Console.WriteLine($"\n{(budget == 0 ? "Share" : "Digits")} at {evaluations:n0} evaluations\n");
            PrintRow("Without", _sets.Select(set => set.Name));
            Console.WriteLine("|---|" + string.Concat(_sets.Select(_ => "---|")));
            double[][] whole = scores[Part.None][budget];
            PrintRow("nothing", whole.Select(set => $"{set.Average():0.000}"));
            foreach (Part part in scores.Keys.Skip(1))
            {
                PrintRow($"{part}", scores[part][budget].Zip(whole, Change));
            }
        }
    }

    private static void PrintRow(string label, IEnumerable<string> cells) =>
        Console.WriteLine($"| {label} | {string.Join(" | ", cells)} |");

    private static double BestKnown(Case problem)
    {
        double[][] fronts =
        [
            .. ParallelEnumerable
                .Range(FirstLongSeed, LongRuns)
                .AsOrdered()
                .Select(seed => Trial.Fronts(problem, DefaultSearch.Kind, seed, LongBudget)[0]),
        ];
        return Trial.Volume(problem, [.. fronts.SelectMany(front => front)]);
    }

    /// <summary>The mean of the differences between paired scores, with its interval.</summary>
    private static string Change(double[] without, double[] whole)
    {
        double[] differences = [.. without.Zip(whole, (a, b) => a - b)];
        if (differences.All(difference => difference == 0))
        {
            return "";
        }

        double mean = differences.Average();
        int freedom = differences.Length - 1;
        double variance = differences.Sum(difference => Terms.Square(difference - mean)) / freedom;

        // Student's quantile, by the first terms of Fisher's series.
        double quantile = 1.96 + (2.37 / freedom) + (2.82 / freedom / freedom);
        double margin = quantile * Math.Sqrt(variance / differences.Length);
        string change = $"{(mean < 0 ? '−' : '+')}{Math.Abs(mean):0.000}";
        return Math.Abs(mean) > margin ? $"**{change}** ± {margin:0.000}" : $"{change} ± {margin:0.000}";
    }

    /// <summary>By budget, set and seed: the mean over the set's problems.</summary>
    private double[][][] Scores(Part without)
    {
        SearchKind search = DefaultSearch.Kind with { Create = run => new DefaultSearch(run, without) };
        double[][][] bySet = Array.ConvertAll(_sets, set =>
            ParallelEnumerable.Range(1, seeds).AsOrdered().Select(seed => MeanScores(set, search, seed)).ToArray()
        );
        return
        [
            .. s_budgets.Select(
                (_, budget) => Array.ConvertAll(bySet, set => Array.ConvertAll(set, run => run[budget]))
            ),
        ];
    }

    /// <summary>Each problem gets a seed of its own, so that their luck is independent.</summary>
    private double[] MeanScores(CaseSet set, SearchKind search, int seed)
    {
        double[][] shares =
        [
            .. set.Cases.Select(
                (problem, index) =>
                    Array.ConvertAll(
                        Trial.Fronts(problem, search, (seed * set.Cases.Length) + index, s_budgets),
                        front => Trial.Volume(problem, front) / _best[problem]
                    )
            ),
        ];
        return [shares.Average(run => run[0]), shares.Average(run => Trial.Digits(run[1]))];
    }
}
