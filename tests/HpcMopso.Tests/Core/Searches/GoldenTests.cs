using System.Runtime.InteropServices;
using System.Security.Cryptography;
using HpcMopso.Searches;
using HpcMopso.Storage.Version1.Search;

namespace HpcMopso.Tests;

/// <summary>
/// Pins the points that each search evaluates. The lines of the paper's presets never change: people cite seeds. Those
/// of another search change only with its revision; default@1 is the one that old journals are replayed through.
/// </summary>
public class GoldenTests
{
    private const int Budget = 3000;
    private const int CostlyBudget = 100;
    private SearchCatalog _searches = SearchCatalog.Shipped;

    public static TheoryData<string> Lines => [.. File.ReadLines(Repo.Fixture("golden-points.txt"))];

    [Theory]
    [MemberData(nameof(Lines))]
    public void A_seed_gives_the_pinned_points(string line)
    {
        string[] words = line.Split(' ');
        _searches = words[0] == "default@1" ? new SearchCatalog(Revision1.Kind) : SearchCatalog.Shipped;
        var settings = new Settings
        {
            Preset = Enum.Parse<Preset>(
                words[0].Split('@')[0].Replace("-", "", StringComparison.Ordinal),
                ignoreCase: true
            ),
            Guide = Enum.Parse<GuideRule>(words[1], ignoreCase: true),
            Boundary = Enum.Parse<BoundaryRule>(words[2], ignoreCase: true),
            Seed = 2005,
            Evaluations = words[0] == "surrogate" ? CostlyBudget : Budget,
        };
        double[] points = [.. Points(words[3], settings).SelectMany(x => x)];
        string hash = Convert.ToHexStringLower(SHA256.HashData(MemoryMarshal.AsBytes(points.AsSpan())));
        Assert.True(words[4] == hash[..16], $"it is now: {string.Join(' ', words[..4])} {hash[..16]}");
    }

    private List<double[]> Points(string name, Settings settings)
    {
        // Twelve variables in ascending order, with an equality.
        List<double[]> SolveWithin(Variable like, double[] equality, double total)
        {
            LinearConstraint Step(int k) =>
                new(
                    Enumerable
                        .Range(0, 12)
                        .Select(i =>
                            i == k ? 1.0
                            : i == k + 1 ? -1
                            : 0
                        ),
                    upper: 0
                );
            var problem = new Problem(like.AsArray(12), [new("f"), new("g")])
            {
                Linear = [.. Enumerable.Range(0, 11).Select(Step), new(equality, total, total)],
            };
            return Solve(problem, settings with { Evaluations = 400 }, x => [x[0] - x[5], x[11] - x[1]]);
        }

        switch (name)
        {
            case "mixed":
                return Solve(Runs.Mixed, settings, Runs.MixedAt);
            case "mixed-late":
                return WithLateResults(settings with { Asynchronous = true });
            case "discrete":
                Variable[] variables =
                [
                    Variable.Integer("a", -5, 24),
                    Variable.Integer("b", 1, 20),
                    Variable.Choice("c", "x", "y", "z"),
                ];
                return Solve(new Problem(variables, [new("f"), new("g")]), settings, x => [x[0] + x[2], x[1] - x[0]]);
            case "ordered":
                return SolveWithin(Variable.Real("x", 0, 1), [1, 1, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0], total: 1);
            case "whole":
                return SolveWithin(Variable.Integer("n", 0, 40), [3, 5, 7, 2, 0, 4, 0, 1, 0, 0, 0, 1], total: 300);
            case "branched":
                return Solve(Runs.Branched, settings, Runs.BranchedAt);
            case "narrow":
                return Solve(Runs.Schaffer(new Constraint("gap", upper: 1e-3)), settings, x =>
                    [.. Runs.SchafferAt(x), Math.Abs(x[0] - 1.5)]
                );
            default:
                var builtin = TestProblem.Create(name);
                return Solve(builtin.Problem, settings, x =>
                {
                    double[] f = new double[builtin.Problem.Objectives.Count];
                    builtin.Evaluate(x, f);
                    return f;
                });
        }
    }

    /// <summary>From two start points, with each result told 30 points after it was asked for.</summary>
    private List<double[]> WithLateResults(Settings settings)
    {
        using var optimizer = new Optimizer(
            Optimizer.Begin(Runs.Mixed, settings, [new([0, 1, 2, 1, 5]), new([1, 1, 1, 0, 5], [3, 2], [2])], _searches)
        );
        var points = new List<double[]>();
        double[] x = new double[5];
        while (optimizer.Ask(new long[1], x) == 1)
        {
            points.Add([.. x]);
            int late = points.Count - 30;
            if (late >= 0)
            {
                double[] values = Runs.MixedAt(points[late]);
                optimizer.Tell([late], values.AsSpan(0, 2), values.AsSpan(2));
            }
        }

        return points;
    }

    private List<double[]> Solve(Problem problem, Settings settings, Func<double[], double[]> function)
    {
        var log = new List<double[]>();
        using var optimizer = new Optimizer(Optimizer.Begin(problem, settings, [], _searches));
        optimizer.Run(Runs.Pointwise(function, log));
        return log;
    }
}
