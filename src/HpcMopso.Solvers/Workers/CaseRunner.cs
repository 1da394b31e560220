using System.Diagnostics;
using HpcMopso.Solvers.Simulators;
using HpcMopso.Solvers.Tasks;
using HpcMopso.Studies.ProblemFiles;

namespace HpcMopso.Solvers.Workers;

/// <summary>What came of one case, after any retries.</summary>
/// <param name="Outputs">Empty if it failed.</param>
/// <param name="Failure">Null if it did not.</param>
/// <param name="Seconds">The time for which it ran.</param>
internal sealed record CaseResult(Extra[] Outputs, SimulatorException? Failure, double Seconds);

/// <summary>
/// Runs the cases of designs side by side, each on the simulator of a free slot. All workers share it.
/// </summary>
internal sealed class CaseRunner(
    ProblemFile file,
    ISimulator[] simulators,
    IWorkLog log,
    CancellationToken cancellation
)
{
    private readonly Cases _cases = file.Quantities.Cases;
    private readonly Slots _slots = new(simulators.Length);

    /// <summary>For one design, before it is run.</summary>
    public void Book(bool waitsForRoom) => _slots.Book(_cases.Count, waitsForRoom);

    public void Unbook() => _slots.Unbook(_cases.Count);

    /// <summary>In the order of the cases. Once one has failed, those that have not begun are left out.</summary>
    public CaseResult[] Run(Job job, int worker)
    {
        if (_cases.Count == 1)
        {
            return [RunIn(_slots.Take(worker), job, onFailure: null)];
        }

        var begun = new List<Task<CaseResult>>();
        bool hasFailed = false;
        while (begun.Count < _cases.Count)
        {
            int slot = _slots.Take(worker);
            if (Volatile.Read(ref hasFailed))
            {
                _slots.Leave(slot);
                _slots.Unbook(_cases.Count - begun.Count - 1);
                break;
            }

            Job own = job with { Case = begun.Count };
            CaseResult Work() => RunIn(slot, own, () => Volatile.Write(ref hasFailed, true));
            begun.Add(
                Task.Factory.StartNew(
                    Work,
                    CancellationToken.None,
                    TaskCreationOptions.LongRunning,
                    TaskScheduler.Default
                )
            );
        }

        return Task.WhenAll(begun).GetAwaiter().GetResult();
    }

    /// <summary>So that all of a design is run again.</summary>
    public void Forget(Job job)
    {
        for (int index = 0; index < _cases.Count; index++)
        {
            simulators[0].Forget(job with { Case = index });
        }
    }

    /// <summary>A failure is known before the slot is free for the next case.</summary>
    private CaseResult RunIn(int slot, Job job, Action? onFailure)
    {
        CaseResult? result = null;
        try
        {
            return result = Attempt(simulators[slot], job);
        }
        finally
        {
            if (result is not { Failure: null })
            {
                onFailure?.Invoke();
            }

            _slots.Leave(slot);
        }
    }

    private CaseResult Attempt(ISimulator simulator, Job job)
    {
        double seconds = 0;
        for (int retriesLeft = file.Solver?.Retries ?? 0; ; retriesLeft--)
        {
            long began = Stopwatch.GetTimestamp();
            double Took() => simulator.RunningSeconds ?? Stopwatch.GetElapsedTime(began).TotalSeconds;
            try
            {
                return new CaseResult(simulator.Evaluate(job, cancellation), Failure: null, seconds + Took());
            }
            catch (SimulatorException fault)
            {
                cancellation.ThrowIfCancellationRequested();
                seconds += Took();
                bool isLast = retriesLeft == 0 || fault.Kind == Fault.Reported;
                string cause = _cases.Within(job.Case, fault.Message);
                if (!job.IsProbe)
                {
                    log.Faulted($"evaluation {job.Id} failed{(isLast ? "" : " and is retried")}: {cause}");
                }

                if (isLast)
                {
                    return new CaseResult([], new SimulatorException(cause, fault.Kind), seconds);
                }
            }
        }
    }
}
