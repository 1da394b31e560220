using HpcMopso.Searches;

namespace HpcMopso.Tests;

/// <summary>Calls that overlap: from a precheck, and from another thread while the search thinks.</summary>
public class PhaseTests
{
    private static readonly TimeSpan s_patience = TimeSpan.FromSeconds(20);

    [Fact]
    public void A_precheck_that_disposes_of_its_optimiser_ends_the_call_cleanly()
    {
        using Optimizer optimizer = Checked(own => own.Dispose());
        Assert.Throws<ObjectDisposedException>(() => optimizer.Ask(new long[1], new double[1]));
        Assert.Throws<ObjectDisposedException>(optimizer.GetResult);
    }

    [Fact]
    public void A_precheck_may_read_but_neither_ask_nor_change_the_ledger()
    {
        using Optimizer optimizer = Checked(own =>
        {
            Assert.Equal(0, own.Progress.Evaluations);
            Assert.Throws<InvalidOperationException>(() => own.Ask(new long[1], new double[1]));
            Assert.Throws<InvalidOperationException>(() => own.Add([new StartPoint([1], [1, 1])]));
            Assert.Throws<InvalidOperationException>(() => own.Forget(0));
        });
        Assert.Equal(1, optimizer.Ask(new long[1], new double[1]));
    }

    [Fact]
    public void Results_that_came_while_the_search_failed_are_in_the_result()
    {
        using Optimizer optimizer = Thinking(own =>
        {
            OnAnotherThread(() => own.Tell([1], [-1, -1]));
            throw new ArithmeticException();
        });
        Assert.Throws<ArithmeticException>(() => optimizer.Ask(new long[1], new double[1]));
        Result result = optimizer.GetResult();
        Assert.Equal((2, 1), (result.Evaluations, result.Ids[0]));
        Assert.Throws<InvalidOperationException>(() => optimizer.Tell([2], [0, 0]));
    }

    [Fact]
    public void Progress_does_not_wait_for_the_search_and_counts_what_came_meanwhile()
    {
        Progress seen = default;
        using Optimizer optimizer = Thinking(own =>
            OnAnotherThread(() =>
            {
                own.Fail(1, "no mesh");
                seen = own.Progress;
            })
        );
        optimizer.Ask(new long[1], new double[1]);
        Assert.Equal(new Progress(Evaluations: 2, Failures: 1, FrontSize: 1, Outstanding: 1), seen);
    }

    [Fact]
    public void A_refused_evaluation_leaves_no_extras_behind()
    {
        using var optimizer = new Optimizer(Runs.Schaffer());
        double[] x = new double[1];
        optimizer.Ask(new long[1], x);
        var refused = new Evaluation(0, x, [1], [], 0, null) { Extras = [new Extra("mesh", "wrong")] };
        Assert.Throws<ArgumentException>(() => optimizer.Tell(refused));
        optimizer.Tell([0], [1, 1]);
        Assert.Empty(optimizer.GetResult().ExtrasOf(0));
    }

    [Fact]
    public void An_evaluation_is_filed_under_its_own_point()
    {
        using var optimizer = new Optimizer(Runs.Schaffer());
        optimizer.Ask(new long[1], new double[1]);
        Assert.Throws<ArgumentException>(() =>
            optimizer.Tell(new Evaluation(0, [double.PositiveInfinity], [1, 1], [], 0, null))
        );
        optimizer.Tell(new Evaluation(0, [0.3], [1, 1], [], 0, null));
        Assert.Equal([0.3], optimizer.GetResult().X.ToArray());
    }

    private static void OnAnotherThread(Action action)
    {
        var thread = new Thread(() => action()) { IsBackground = true };
        thread.Start();
        Assert.True(thread.Join(s_patience), "it waited for the search");
    }

    private static Optimizer Checked(Action<Optimizer> inPrecheck)
    {
        Optimizer? optimizer = null;
        Problem plain = Runs.Schaffer();
        var problem = new Problem(plain.Variables, plain.Objectives)
        {
            Precheck = (_, violations) =>
            {
                inPrecheck(optimizer!);
                violations.Clear();
            },
        };
        optimizer = new Optimizer(problem);
        return optimizer;
    }

    /// <summary>It has the result of id 0, and awaits 1 and 2. The next ask makes the search think.</summary>
    private static Optimizer Thinking(Action<Optimizer> inSearch)
    {
        Optimizer? optimizer = null;
        var searches = new SearchCatalog(SpySearch.Kind(1, _ => inSearch(optimizer!)));
        var settings = new Settings { SwarmSize = 3, Asynchronous = true };
        optimizer = new Optimizer(Optimizer.Begin(Runs.Schaffer(), settings, [], searches));
        optimizer.Ask(new long[3], new double[3]);
        optimizer.Tell([0], [5, 5]);
        return optimizer;
    }
}
