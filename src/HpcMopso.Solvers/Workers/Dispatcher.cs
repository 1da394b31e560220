using System.Diagnostics;
using HpcMopso.Solvers.Simulators;

namespace HpcMopso.Solvers.Workers;

/// <summary>
/// The workers' way to the optimiser. Unlike the core's run loop, it lets a worker hold results back, and give points
/// back unevaluated.
/// </summary>
internal sealed class Dispatcher(Optimizer optimizer, IWorkLog log, TimeSpan timeLimit, CancellationToken cancellation)
    : IDisposable
{
    private readonly long _began = Stopwatch.GetTimestamp();
    private readonly object _gate = new();
    private readonly ManualResetEventSlim _over = new();
    private readonly Queue<Job> _returned = [];

    // Points that workers have taken, and have neither told nor given back.
    private int _taken;

    /// <summary>What stopped the workers, unless that was the optimiser.</summary>
    public StopReason Reason { get; private set; }

    public bool IsOver
    {
        get
        {
            if (cancellation.IsCancellationRequested || TimeLeft <= TimeSpan.Zero)
            {
                Stop(cancellation.IsCancellationRequested ? StopReason.Interrupted : StopReason.Time);
            }

            return _over.IsSet;
        }
    }

    private TimeSpan TimeLeft => timeLimit - Stopwatch.GetElapsedTime(_began);

    /// <summary>Null if there is no point just now.</summary>
    public Job? TryTake()
    {
        lock (_gate)
        {
            Job? job =
                IsOver ? null
                : _returned.Count > 0 ? _returned.Dequeue()
                : Ask();
            if (job != null)
            {
                // There may be more, so each worker that gets a point wakes the next.
                _taken++;
                Monitor.Pulse(_gate);
            }

            return job;
        }
    }

    /// <summary>Waits for a point. Null when the sitting is over.</summary>
    public Job? Take()
    {
        lock (_gate)
        {
            Job? job = TryTake();
            for (; job == null && _taken > 0 && !IsOver; job = TryTake())
            {
                Monitor.Wait(_gate);
            }

            if (job == null)
            {
                Stop(StopReason.Running);
            }

            return job;
        }
    }

    public void GiveBack(Job job)
    {
        lock (_gate)
        {
            _taken--;
            _returned.Enqueue(job);
            Monitor.Pulse(_gate);
        }
    }

    public void Tell(Evaluation result)
    {
        // Outside the gate, which a worker holds while the search thinks.
        optimizer.Tell(result);
        lock (_gate)
        {
            _taken--;
            Monitor.Pulse(_gate);
            log.Journalled(result);
        }
    }

    /// <summary>False if the sitting ended meanwhile.</summary>
    public bool Pause(TimeSpan time)
    {
        _over.Wait(TimeSpan.FromTicks(Math.Clamp(TimeLeft.Ticks, 0, time.Ticks)), cancellation);
        return !IsOver;
    }

    /// <summary>Evaluations in flight go on to their end. The first reason stands.</summary>
    public void Stop(StopReason reason)
    {
        lock (_gate)
        {
            Reason = _over.IsSet ? Reason : reason;
            _over.Set();
            Monitor.PulseAll(_gate);
        }
    }

    public void Dispose() => _over.Dispose();

    private Job? Ask()
    {
        long[] id = new long[1];
        double[] x = new double[optimizer.Problem.Variables.Count];
        return optimizer.Ask(id, x) == 1 ? new Job(id[0], x) : null;
    }
}
