using System.Diagnostics;

namespace HpcMopso.Cli;

/// <summary>A simulator for each worker, with retries and the logs.</summary>
internal sealed class SimulatorPool(ProblemFile file, RunFolder folder, int workers, bool everAnswered, CancellationToken cancellation) : IDisposable
{
    private const int FaultsShown = 5, BreachesToGiveUp = 8;
    private readonly ISimulator[] _simulators = [.. Enumerable.Range(0, workers).Select(worker => ISimulator.Create(file, Path.GetFullPath(folder[RunFolder.Work]), worker))];
    private readonly EvaluationLog _log = new(folder, file.Problem);
    private readonly ThreadLocal<Evaluation> _latest = new();
    private readonly Lock _gate = new();
    private int _faults, _breaches;
    private bool _answered = everAnswered;

    /// <summary>The program has never given a readable answer, and keeps hanging or talking nonsense.</summary>
    public bool Hopeless => !_answered && _breaches >= BreachesToGiveUp;

    /// <summary>Takes a batch of one point.</summary>
    public void Evaluate(Batch batch)
    {
        (long id, double[] x, long began) = (batch.Ids[0], batch.X.ToArray(), Stopwatch.GetTimestamp());
        string? failure = null;
        for (int attempt = 0; attempt <= file.Retries; attempt++)
        {
            try
            {
                double[] values = _simulators[batch.Worker].Evaluate(id, x, cancellation);
                values.AsSpan(0, batch.F.Length).CopyTo(batch.F);
                values.AsSpan(batch.F.Length).CopyTo(batch.G);
                _answered = true;
                failure = Array.FindIndex(values, double.IsNaN) is >= 0 and int nan ? $"'{file.Problem.Names[x.Length + nan]}' is NaN" : null;
                break;
            }
            catch (SimulatorException fault)
            {
                // A scheduler that ends a job signals the children too, and that is no failure of theirs.
                cancellation.WaitHandle.WaitOne(fault.BreaksProtocol ? 0 : 10);
                cancellation.ThrowIfCancellationRequested();
                failure = fault.Message;
                Note(id, attempt, fault);
            }
        }

        if (failure != null)
        {
            batch.Fail(0, failure);
        }

        _latest.Value = new Evaluation(id, x, batch.F.ToArray(), batch.G.ToArray(), Stopwatch.GetElapsedTime(began).TotalSeconds, failure);
    }

    /// <summary>Called on a worker's thread once the journal has its result, so that the table never lists what a resume would repeat.</summary>
    public void Recorded() => _log.Append(_latest.Value!);

    public void Dispose()
    {
        Array.ForEach(_simulators, simulator => simulator.Finish());
        var grace = Stopwatch.StartNew();
        TimeSpan allowed = TimeSpan.FromSeconds(cancellation.IsCancellationRequested ? 0.2 : 5);
        Array.ForEach(_simulators, simulator => simulator.Close(TimeSpan.FromTicks(Math.Max(0, (allowed - grace.Elapsed).Ticks))));
        _log.Dispose();
        _latest.Dispose();
    }

    private void Note(long id, int attempt, SimulatorException fault)
    {
        bool last = attempt == file.Retries;
        string line = $"evaluation {id} failed{(last ? "" : " and is retried")}: {fault.Message}";
        lock (_gate)
        {
            _breaches += last && fault.BreaksProtocol ? 1 : 0;
            File.AppendAllText(folder[RunFolder.Failures], $"{line}\n");
            if (++_faults <= FaultsShown)
            {
                Terminal.Say(_faults < FaultsShown ? line : $"{line}\nFurther failures go only to {folder[RunFolder.Failures]}.");
            }
        }
    }
}
