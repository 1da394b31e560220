using HpcMopso.Searches;

namespace HpcMopso.Tests;

public class RunLoopTests
{
    private static readonly TimeSpan s_patience = TimeSpan.FromSeconds(10);

    [Fact]
    public void A_late_result_that_clears_a_stall_wakes_the_sleeping_workers()
    {
        var settings = new Settings
        {
            Seed = 1,
            StallEvaluations = 5,
            Asynchronous = true,
        };
        using var optimizer = new Optimizer(Runs.Schaffer(), settings);
        using var together = new CountdownEvent(2);
        bool cleared = false;
        bool met = false;
        void Evaluate(Batch batch)
        {
            batch.F.Fill(1);
            if (batch.Ids[0] == 0)
            {
                // The third worker stalls the run meanwhile, and goes to sleep.
                Assert.True(SpinWait.SpinUntil(() => optimizer.StopReason == StopReason.Stalled, s_patience));
                Thread.Sleep(100);
                batch.F.Clear();
                Volatile.Write(ref cleared, true);
            }
            else if (batch.Ids[0] == 1)
            {
                // It stays busy until both of the others are at work again.
                met = together.Wait(s_patience);
            }
            else if (Volatile.Read(ref cleared) && !together.IsSet)
            {
                together.Signal();
                together.Wait(s_patience);
            }
        }

        optimizer.Run(Evaluate, new RunOptions { Workers = 3 });
        Assert.True(met);
    }

    [Fact]
    public void After_an_exception_in_the_search_later_calls_name_it()
    {
        var searches = new SearchCatalog(
            SpySearch.Kind(revision: 1, onPropose: _ => throw new DivideByZeroException("a slip"))
        );
        using var optimizer = new Optimizer(
            Optimizer.Begin(Runs.Schaffer(), new Settings { Evaluations = 100 }, [], searches)
        );
        Assert.Throws<DivideByZeroException>(() => optimizer.Run(Runs.Pointwise(Runs.SchafferAt)));
        string message = Assert
            .Throws<InvalidOperationException>(() => optimizer.Ask(new long[1], new double[1]))
            .Message;
        Assert.Contains("a slip", message);
        Assert.DoesNotContain("memory", message);
        Assert.Equal(20, optimizer.GetResult().Evaluations);
    }

    [Fact]
    public void A_new_budget_keeps_the_stall_limit()
    {
        using var optimizer = new Optimizer(Runs.Schaffer(), new Settings { Evaluations = 10, StallEvaluations = 50 });
        optimizer.SetLimits(1000);
        Assert.Equal((1000, 50), (optimizer.Settings.Evaluations, optimizer.Settings.StallEvaluations));
        optimizer.SetLimits(1000, null);
        Assert.Null(optimizer.Settings.StallEvaluations);
    }
}
