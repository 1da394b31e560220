using HpcMopso.Solvers.Simulators;
using HpcMopso.Solvers.Workers;
using HpcMopso.Studies.ProblemFiles;
using HpcMopso.Studies.Text;

namespace HpcMopso.Tests;

public class WorkerPoolTests
{
    private const string Formulas = """
        [variables]
        x = { min = -10, max = 10 }
        [objectives]
        near0 = { minimize = "x * x" }
        near2 = { minimize = "(x - 2) * (x - 2)" }
        """;

    private static readonly Settings s_settings = new() { Seed = 1, Evaluations = 200 };

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void Any_number_of_workers_finds_what_the_core_does(int workers)
    {
        using var folder = new ScratchFolder();
        var file = ProblemFile.Read(folder.Write("p.toml", Formulas), new KeptMessages());
        var log = new Log();
        using var optimizer = new Optimizer(file.Problem, s_settings);
        var setup = new SolverSetup(file.Solver, folder.PathOf("work"), new StrayAnswers());
        var pool = new WorkerPool(file, setup, workers, log, CancellationToken.None);
        pool.Run(optimizer, TimeSpan.MaxValue);
        Runs.AssertSame(Runs.Solve(Runs.Schaffer(), s_settings, Runs.SchafferAt).Result, optimizer.GetResult());
        Assert.Equal(Enumerable.Range(0, 200).Select(id => (long)id), log.Ids.Order());
    }

    [Fact]
    public void A_job_that_is_given_back_comes_again_first_and_remembers_its_outages()
    {
        using var optimizer = new Optimizer(Runs.Schaffer(), s_settings);
        using var loop = new Engine.RunLoop(optimizer, timeLimit: null, CancellationToken.None);
        var dispatcher = new Dispatcher(optimizer, loop, new Log());
        Job failed = dispatcher.Take()! with { Outages = [1] };
        dispatcher.GiveBack(failed);
        Assert.Same(failed, dispatcher.Take());
        Assert.Equal(1, dispatcher.Take()!.Id);
    }

    private sealed class Log : IWorkLog
    {
        public List<long> Ids { get; } = [];

        public void Journalled(Evaluation evaluation) => Ids.Add(evaluation.Id);

        public void Faulted(string line) => Assert.Fail(line);

        public void Outage(string? cause) => Assert.Fail($"{cause}");
    }
}
