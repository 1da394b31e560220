using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace HpcMopso.Engine;

/// <summary>
/// Shares an optimiser's points among some workers until something stops them. A worker takes points, tells their
/// results or gives them back, and reports that it has finished with them.
/// </summary>
internal sealed class RunLoop(Optimizer optimizer, TimeSpan? timeLimit, CancellationToken cancellation) : IDisposable
{
    private readonly long _began = Stopwatch.GetTimestamp();
    private readonly object _gate = new();
    private readonly ManualResetEventSlim _over = new();
    private ExceptionDispatchInfo? _error;
    private int _sleepers;

    // Points that workers have taken, and have neither finished with nor given back.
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

    private TimeSpan TimeLeft => timeLimit is { } limit ? limit - Stopwatch.GetElapsedTime(_began) : TimeSpan.MaxValue;

    /// <summary>
    /// Calls <paramref name="work"/> with each worker's number, the first on this thread, and waits for all.
    /// </summary>
    public void Run(int workers, Action<int> work)
    {
        var threads = new List<Thread>();
        Guard(() =>
        {
            foreach (int worker in Enumerable.Range(1, workers - 1))
            {
                var thread = new Thread(() => Guard(() => work(worker))) { IsBackground = true };
                thread.Start();
                threads.Add(thread);
            }

            work(0);
        });
        threads.ForEach(thread => thread.Join());
    }

    /// <summary>An exception stops the workers. The first is kept for <see cref="ThrowIfFailed"/>.</summary>
    public void Guard(Action work)
    {
        try
        {
            work();
        }
        catch (OperationCanceledException) when (cancellation.IsCancellationRequested)
        {
            Stop(StopReason.Interrupted);
        }
        catch (Exception error)
        {
            Interlocked.CompareExchange(ref _error, ExceptionDispatchInfo.Capture(error), null);
            Stop(StopReason.Error);
        }
    }

    public void ThrowIfFailed() => _error?.Throw();

    /// <summary>Returns 0 if there is no point just now.</summary>
    public int TryTake(Span<long> ids, Span<double> x)
    {
        lock (_gate)
        {
            return Ask(ids, x);
        }
    }

    /// <summary>Waits for points. Returns 0 when the run is over.</summary>
    public int Take(Span<long> ids, Span<double> x)
    {
        lock (_gate)
        {
            int count = Ask(ids, x);
            while (count == 0 && _taken > 0 && !IsOver)
            {
                _sleepers++;
                Monitor.Wait(_gate);
                _sleepers--;
                count = Ask(ids, x);
            }

            if (count == 0)
            {
                Stop(StopReason.Running);
            }

            return count;
        }
    }

    /// <summary>
    /// After the results of some points have been told. That happens outside the gate, which a worker holds while the
    /// search thinks.
    /// </summary>
    /// <param name="count">How many.</param>
    /// <param name="report">It is called by one worker at a time.</param>
    public void Finish(int count, Action? report)
    {
        lock (_gate)
        {
            _taken -= count;
            report?.Invoke();
        }
    }

    public void GiveBack(long id)
    {
        optimizer.Release(id);
        Finish(count: 1, WakeOne);
    }

    /// <summary>
    /// For a worker that has finished with a point, and may not ask for the next at once. It holds the gate.
    /// </summary>
    public void WakeOne()
    {
        if (_sleepers > 0)
        {
            Monitor.Pulse(_gate);
        }
    }

    /// <summary>False if the run ended meanwhile.</summary>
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
            if (_sleepers > 0)
            {
                Monitor.PulseAll(_gate);
            }
        }
    }

    public void Dispose() => _over.Dispose();

    private int Ask(Span<long> ids, Span<double> x)
    {
        int count = IsOver ? 0 : optimizer.Ask(ids, x);
        _taken += count;

        // There may be more, so each worker that gets points wakes the next.
        if (count > 0)
        {
            WakeOne();
        }

        return count;
    }
}
