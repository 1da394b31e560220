using System.Diagnostics;
using HpcMopso.Engine;
using HpcMopso.Solvers.Simulators;
using HpcMopso.Studies.ProblemFiles;

namespace HpcMopso.Solvers.Workers;

/// <summary>Evaluates a problem file on some threads, each with a simulator of its own.</summary>
/// <param name="file">The problem.</param>
/// <param name="work">The absolute folder under which work folders are made.</param>
/// <param name="workers">The number of threads.</param>
/// <param name="log">Hears what they do.</param>
/// <param name="cancellation">Ends the evaluations in flight, and leaves their points for later.</param>
internal sealed class WorkerPool(
    ProblemFile file,
    string work,
    int workers,
    IWorkLog log,
    CancellationToken cancellation
)
{
    public SolverHealth Health { get; } = new(log);

    public required StrayAnswers Strays { get; init; }

    /// <summary>
    /// Returns what stopped it, unless that was the optimiser. An outage is <see cref="StopReason.Error"/>. It also
    /// ends once there are wrong results to take back.
    /// </summary>
    public StopReason Run(Optimizer optimizer, TimeSpan timeLimit)
    {
        using var loop = new RunLoop(optimizer, timeLimit, cancellation);
        var dispatcher = new Dispatcher(optimizer, loop, log);
        ISimulator[] simulators =
        [
            .. Enumerable.Range(0, workers).Select(worker => ISimulator.Create(file.Solver, work, worker, Strays)),
        ];
        TimeSpan outageWait = file.Solver?.OutageWait ?? TimeSpan.Zero;
        Strays.OnWrongResult = () => loop.Stop(StopReason.Callback);
        loop.Run(workers, worker =>
        {
            var evaluator = new Evaluator(file, simulators[worker], log, cancellation);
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
