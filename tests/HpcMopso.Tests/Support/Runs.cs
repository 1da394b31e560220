namespace HpcMopso.Tests;

/// <summary>Small problems, and a way to see all that a run evaluates.</summary>
internal static class Runs
{
    public static Problem Schaffer(params Constraint[] constraints) =>
        new([Variable.Real("x", -10, 10)], [new("near0"), new("near2")], constraints);

    public static double[] SchafferAt(double[] x) => [x[0] * x[0], (x[0] - 2) * (x[0] - 2)];

    public static Problem Mixed { get; } =
        new(
            [
                Variable.Real("a", -1, 2),
                Variable.Real("rate", 1e-3, 10, log: true),
                Variable.Integer("n", 0, 9),
                Variable.Choice("metal", "cu", "fe", "al"),
                Variable.Real("fixed", 5, 5),
            ],
            [new("cost"), new("gain", Maximize: true)],
            [new("limit", upper: 8)]
        );

    public static double[] MixedAt(double[] x) =>
        x[0] > 1.8
            ? [double.NaN, 0, 0]
            : [(x[0] * x[0]) + x[1] + x[2], x[0] + Math.Sqrt(x[1]) + (x[2] * x[3]), x[1] + x[2]];

    /// <summary>
    /// Every kind of variable, under conditions. Its columns are 0, 1, 2, 3 to 4, 5 to 8, 9 to 11 and 12.
    /// </summary>
    public static Problem Branched { get; } =
        new(
            [
                Variable.Choice("section", "rod", "tube", "box"),
                Variable.Real("bore", 1, 20).When("section", "tube", "box"),
                Variable.Integer("ribs", 0, 3).When("section", "box"),
                .. Variable.Real("gap", 0.1, 10, log: true).When("ribs", 2, 3).AsArray(2),
                .. Variable
                    .Subset("probes", ["a", "b", "c", "d"], 1, 2)
                    .Select(own => own.When("section", "rod", "box")),
                .. Variable.Permutation("route", 3).Select(own => own.When("ribs", 1)),
                Variable.Candidates("bolt", new Catalogue(["m4", "m6", "m8"], new CatalogueColumn("mass", [1, 2, 4]))),
            ],
            [new("cost"), new("gain", Maximize: true)],
            [new("limit", upper: 25)]
        );

    public static double[] BranchedAt(double[] x)
    {
        double[] v = Array.ConvertAll(x, value => double.IsNaN(value) ? 0 : value);
        return
        [
            v[0] + v[1] + v[2] + v[5] + v[9] + v[12],
            Math.Sqrt(v[1] + v[3] + v[12]) + v[6] - Math.Abs(v[4] - 1),
            v[1] + v[3],
        ];
    }

    public static BatchFunction Pointwise(Func<double[], double[]> function, List<double[]>? log = null) =>
        batch =>
        {
            (int k, int m, int j) = (
                batch.X.Length / batch.Count,
                batch.F.Length / batch.Count,
                batch.G.Length / batch.Count
            );
            for (int row = 0; row < batch.Count; row++)
            {
                double[] x = batch.X.Slice(row * k, k).ToArray(),
                    values = function(x);
                log?.Add(x);
                values.AsSpan(0, m).CopyTo(batch.F[(row * m)..]);
                values.AsSpan(m, j).CopyTo(batch.G[(row * j)..]);
            }
        };

    public static (Result Result, List<double[]> Log) Solve(
        Problem problem,
        Settings settings,
        Func<double[], double[]> function
    )
    {
        var log = new List<double[]>();
        using var optimizer = new Optimizer(problem, settings);
        optimizer.Run(Pointwise(function, log));
        return (optimizer.GetResult(), log);
    }

    public static void AssertSame(Result expected, Result actual)
    {
        Assert.NotEqual(0, expected.Count);
        Assert.Equal(expected.Ids, actual.Ids);
        Assert.Equal(expected.X, actual.X);
        Assert.Equal(expected.F, actual.F);
        Assert.Equal(expected.G, actual.G);
        Assert.Equal((expected.Evaluations, expected.Failures), (actual.Evaluations, actual.Failures));
    }
}
