using static HpcMopso.Tests.Runs;

namespace HpcMopso.Tests;

/// <summary>Missing outputs, extra ones, and those of an earlier run.</summary>
public class OutputTests
{
    [Fact]
    public void A_broken_constraint_needs_no_objectives_and_guides_the_search()
    {
        var problem = new Problem(
            Enumerable.Range(0, 8).Select(k => Variable.Real($"x{k}", 0, 1)),
            [new("f1"), new("f2")],
            [new("sum", upper: 1)]
        );
        static double[] Evaluate(double[] x) =>
            x.Sum() > 1 ? [double.NaN, double.NaN, x.Sum()] : [-x[0], -x[1], x.Sum()];
        Result result = Solve(problem, new() { Evaluations = 3000, Seed = 1 }, Evaluate).Result;
        Assert.Equal((true, 0, StopReason.Evaluations), (result.Feasible, result.Failures, result.StopReason));
        Assert.True(result.F.ToArray().Min() < -0.9);
    }

    [Theory]
    [InlineData(1, double.NaN, 0, true, 0)]
    [InlineData(1, 0, double.NaN, false, 1)]
    [InlineData(double.NaN, 0, 0, false, 1)]
    [InlineData(double.NaN, double.NaN, 9, false, 0)]
    public void NaN_fails_an_evaluation_only_where_it_hides_the_verdict(
        double f,
        double free,
        double limited,
        bool feasible,
        int failures
    )
    {
        Problem problem = Schaffer(new Constraint("free"), new Constraint("limited", upper: 5));
        Result result = Solve(problem, new() { Evaluations = 1, Seed = 1 }, _ => [f, 1, free, limited]).Result;
        Assert.Equal((feasible, failures), (result.Feasible, result.Failures));
        Assert.Equal(failures == 1, problem.FailureOf([f, 1], [free, limited]) != null);
    }

    [Fact]
    public void Extras_stay_with_their_points_in_the_front_the_journal_and_the_checkpoint()
    {
        using var folder = new ScratchFolder();
        using Optimizer optimizer = Checkpoint.Open(
            folder.Checkpoint,
            Schaffer(),
            new() { Evaluations = 3000, Seed = 1 }
        );
        optimizer.Run(WithExtras);
        StoredRun stored = Checkpoint.Read(folder.Checkpoint);
        using Optimizer copy = Checkpoint.FromBytes(Checkpoint.ToBytes(optimizer));
        Assert.Equal(3000, stored.History!.Count);
        foreach (Result result in new[] { optimizer.GetResult(), stored.Result, copy.GetResult() })
        {
            IEnumerable<Evaluation> rows = Enumerable.Range(0, result.Count).Select(result.Row).Concat(stored.History);
            Assert.All(rows, row => Assert.Equal(ExtrasAt(row.X[0]), row.Extras));
        }
    }

    [Fact]
    public void An_extra_cannot_take_a_name_of_the_problem()
    {
        using var optimizer = new Optimizer(Schaffer());
        optimizer.Ask(new long[1], new double[1]);
        Assert.Contains(
            "'near0'",
            Assert.Throws<ArgumentException>(() => optimizer.Record(0, new Extra("near0", 1))).Message
        );
        Assert.Throws<ArgumentException>(() => optimizer.Record(1, new Extra("mesh", 1)));
    }

    [Fact]
    public void An_earlier_run_is_matched_by_name_and_judged_by_the_new_limits()
    {
        using var folder = new ScratchFolder();
        using (Optimizer old = Checkpoint.Open(folder.Checkpoint, Mixed, new() { Evaluations = 400, Seed = 1 }))
        {
            old.Run(Pointwise(MixedAt));
        }

        Variable[] reordered =
        [
            Variable.Choice("metal", "al", "cu"),
            Mixed.Variables[4],
            Variable.Integer("n", 0, 5),
            Mixed.Variables[1],
            Mixed.Variables[0],
        ];
        var changed = new Problem(reordered, Mixed.Objectives.Reverse(), [new("limit", upper: 4)]);
        StoredRun stored = Checkpoint.Read(folder.Checkpoint);
        using var optimizer = new Optimizer(changed, new() { Seed = 1 }, stored.AsStarts(changed));

        int outside = stored.History!.Count(row => row.X[2] > 5 || row.X[3] == 1);
        Assert.StartsWith($"Left out {outside} of 400 start points", Assert.Single(optimizer.Notices));
        Result result = optimizer.GetResult();
        Assert.True(result.Count > 10 && result.Evaluations == 0);
        foreach (Evaluation row in Enumerable.Range(0, result.Count).Select(result.Row))
        {
            double[] outputs = MixedAt([row.X[4], row.X[3], row.X[2], row.X[0] == 0 ? 2 : 0, 5]);
            Assert.Equal(outputs, new[] { row.F[1], row.F[0], row.G[0] });
            Assert.True(row.G[0] <= 4);
        }
    }

    [Fact]
    public void A_mismatch_lists_the_names()
    {
        Evaluation[] rows = [new(0, [1], [1, 1], [], 0, null)];
        string Refusal(Problem problem) =>
            Assert.Throws<ArgumentException>(() => rows.AsStarts(Schaffer(), problem)).Message;
        Assert.Matches("'x'.*'y'", Refusal(new([Variable.Real("y", 0, 1)], Schaffer().Objectives)));
        Assert.Matches("'mass'.*'near0', 'near2'", Refusal(new(Schaffer().Variables, [new("mass")])));
        Assert.Null(Assert.Single(rows.AsStarts(Schaffer(), Schaffer(new Constraint("new", upper: 1)))).F);
    }

    private static Extra[] ExtrasAt(double x) => x < 1 ? [new("half", x / 2), new("mesh", "fine ✓")] : [];

    private static void WithExtras(Batch batch)
    {
        Pointwise(SchafferAt)(batch);
        for (int row = 0; row < batch.Count; row++)
        {
            batch.Record(row, ExtrasAt(batch.X[row]));
        }
    }
}
