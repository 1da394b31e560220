using System.Diagnostics;
using System.Runtime.ExceptionServices;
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
    private ExceptionDispatchInfo? _error;

    public SolverHealth Health { get; } = new(log);

    public required StrayAnswers Strays { get; init; }

    /// <summary>
    /// Returns what stopped it, unless that was the optimiser. An outage is <see cref="StopReason.Error"/>. It also
    /// ends once there are wrong results to take back.
    /// </summary>
    public StopReason Run(Optimizer optimizer, TimeSpan timeLimit)
    {
        using var dispatcher = new Dispatcher(optimizer, log, timeLimit, cancellation);
        ISimulator[] simulators =
        [
            .. Enumerable.Range(0, workers).Select(worker => ISimulator.Create(file.Solver, work, worker, Strays)),
        ];
        void Work(ISimulator simulator)
        {
            var evaluator = new Evaluator(file, simulator, log, cancellation);
            TimeSpan outageWait = file.Solver?.OutageWait ?? TimeSpan.Zero;
            Guard(dispatcher, new Worker(dispatcher, evaluator, Health, outageWait, cancellation).Run);
        }

        Strays.OnWrongResult = () => dispatcher.Stop(StopReason.Callback);
        var threads = new List<Thread>();
        Guard(dispatcher, () =>
        {
            foreach (ISimulator simulator in simulators)
            {
                var thread = new Thread(() => Work(simulator)) { IsBackground = true };
                thread.Start();
                threads.Add(thread);
            }
        });
        threads.ForEach(thread => thread.Join());
        Close(simulators, dispatcher);
        _error?.Throw();
        return cancellation.IsCancellationRequested && dispatcher.Reason != StopReason.Running
            ? StopReason.Interrupted
            : dispatcher.Reason;
    }

    private void Close(ISimulator[] simulators, Dispatcher dispatcher)
    {
        Array.ForEach(simulators, simulator => simulator.Finish());
        var clock = Stopwatch.StartNew();
        TimeSpan grace = TimeSpan.FromSeconds(cancellation.IsCancellationRequested ? 0.2 : 5);
        foreach (ISimulator simulator in simulators)
        {
            TimeSpan left = grace > clock.Elapsed ? grace - clock.Elapsed : TimeSpan.Zero;
            Guard(dispatcher, () => simulator.Close(left, cancellation));
        }
    }

    private void Guard(Dispatcher dispatcher, Action action)
    {
        try
        {
            action();
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            dispatcher.Stop(StopReason.Interrupted);
        }
        catch (Exception error)
        {
            Interlocked.CompareExchange(ref _error, ExceptionDispatchInfo.Capture(error), null);
            dispatcher.Stop(StopReason.Error);
        }
    }
}
