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
