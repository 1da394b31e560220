using System.Diagnostics;
using HpcMopso.Engine;
using HpcMopso.Solvers.Simulators;
using HpcMopso.Studies.ProblemFiles;

namespace HpcMopso.Solvers.Workers;

/// <summary>Evaluates a problem file on some threads, with as many simulators.</summary>
/// <param name="file">The problem.</param>
/// <param name="setup">Its solver.</param>
/// <param name="workers">The number of tasks that run at once.</param>
/// <param name="log">Hears what they do.</param>
/// <param name="cancellation">Ends the evaluations in flight, and leaves their points for later.</param>
internal sealed class WorkerPool(
    ProblemFile file,
    SolverSetup setup,
    int workers,
    IWorkLog log,
    CancellationToken cancellation
)
{
    public SolverHealth Health { get; } = new(log);

    /// <inheritdoc cref="Evaluator.Mark"/>
    public Extra? Mark { get; init; }

    /// <summary>
    /// Returns what stopped it, unless that was the optimiser. An outage is <see cref="StopReason.Error"/>. It also
    /// ends once there are wrong results to take back.
    /// </summary>
    public StopReason Run(Optimizer optimizer, TimeSpan timeLimit)
    {
        using var loop = new RunLoop(optimizer, timeLimit, cancellation);
        var dispatcher = new Dispatcher(optimizer, loop, log);
        ISimulator[] simulators = [.. Enumerable.Range(0, workers).Select(setup.Simulator)];
        var cases = new CaseRunner(file, simulators, log, cancellation);
        TimeSpan outageWait = file.Solver?.OutageWait ?? TimeSpan.Zero;
        setup.Strays.OnWrongResult = () => loop.Stop(StopReason.Callback);
        loop.Run(workers, worker =>
        {
            var evaluator = new Evaluator(file, cases, worker) { Mark = Mark };
            new Worker(dispatcher, evaluator, Health, outageWait, cancellation).Run();
        });
        Close(simulators, loop);
        loop.ThrowIfFailed();
        return cancellation.IsCancellationRequested && loop.Reason != StopReason.Running
            ? StopReason.Interrupted
            : loop.Reason;
    }

    private void Close(ISimulator[] simulators, RunLoop loop)
    {
        Array.ForEach(simulators, simulator => simulator.Finish());
        var clock = Stopwatch.StartNew();
        TimeSpan grace = TimeSpan.FromSeconds(cancellation.IsCancellationRequested ? 0.2 : 5);
        foreach (ISimulator simulator in simulators)
        {
            TimeSpan left = grace > clock.Elapsed ? grace - clock.Elapsed : TimeSpan.Zero;
            loop.Guard(() => simulator.Close(left, cancellation));
        }
    }
}
