using System.Diagnostics;

namespace HpcMopso.Cli.Simulators;

/// <summary>Hears what the simulators do. Each worker calls it on its own thread.</summary>
internal interface ISimulatorLog
{
    /// <summary>An evaluation has ended, well or not. It is not in the journal yet.</summary>
    void Finished(Evaluation evaluation);

    /// <summary>One attempt went wrong.</summary>
    void Faulted(string line);
}

/// <summary>A simulator for each worker, with retries.</summary>
internal sealed class SimulatorPool(
    ProblemFile file,
    string work,
    int workers,
    ISimulatorLog log,
    bool everAnswered,
    CancellationToken cancellation
) : IDisposable
{
    private const int BreachesToGiveUp = 8;
    private readonly ISimulator[] _simulators =
    [
        .. Enumerable.Range(0, workers).Select(worker => ISimulator.Create(file, work, worker)),
    ];
    private int _breaches;
    private bool _answered = everAnswered;

    /// <summary>The program has never given a readable answer, and keeps hanging or talking nonsense.</summary>
    public bool Hopeless => !_answered && _breaches >= BreachesToGiveUp;

    /// <summary>Takes a batch of one point.</summary>
    public void Evaluate(Batch batch)
    {
        long id = batch.Ids[0];
        double[] x = batch.X.ToArray();
        var clock = Stopwatch.StartNew();
        string? failure = Attempt(_simulators[batch.Worker], id, x, out Answer answer);
        if (failure == null)
        {
            answer.Values.AsSpan(0, batch.F.Length).CopyTo(batch.F);
            answer.Values.AsSpan(batch.F.Length).CopyTo(batch.G);
            batch.Record(0, answer.Extras);
            failure = file.Problem.FailureOf(batch.F, batch.G);
        }

        if (failure != null)
        {
            batch.Fail(0, failure);
        }

        log.Finished(
            new Evaluation(id, x, batch.F.ToArray(), batch.G.ToArray(), clock.Elapsed.TotalSeconds, failure)
            {
                Extras = answer.Extras,
            }
        );
    }

    public void Dispose()
    {
        Array.ForEach(_simulators, simulator => simulator.Finish());
        var clock = Stopwatch.StartNew();
        TimeSpan grace = TimeSpan.FromSeconds(cancellation.IsCancellationRequested ? 0.2 : 5);
        foreach (ISimulator simulator in _simulators)
        {
            TimeSpan left = grace - clock.Elapsed;
            simulator.Close(left > TimeSpan.Zero ? left : TimeSpan.Zero);
        }
    }

    /// <summary>
    /// Tries until there is an answer or the retries are used up, and returns the last fault if there is none.
    /// </summary>
    private string? Attempt(ISimulator simulator, long id, double[] x, out Answer answer)
    {
        answer = new Answer([], []);
        for (int retriesLeft = file.Retries; ; retriesLeft--)
        {
            try
            {
                answer = simulator.Evaluate(id, x, cancellation);
                _answered = true;
                return null;
            }
            catch (SimulatorException fault)
            {
                // A scheduler that ends a job signals the children too, and that is no failure of theirs.
                cancellation.WaitHandle.WaitOne(fault.BreaksProtocol ? 0 : 10);
                cancellation.ThrowIfCancellationRequested();
                log.Faulted($"evaluation {id} failed{(retriesLeft > 0 ? " and is retried" : "")}: {fault.Message}");
                if (retriesLeft == 0)
                {
                    Interlocked.Add(ref _breaches, fault.BreaksProtocol ? 1 : 0);
                    return fault.Message;
                }
            }
        }
    }
}
