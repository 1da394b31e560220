using System.Diagnostics;
using System.Runtime.ExceptionServices;
using HpcMopso.Problems;

namespace HpcMopso.Engine;

/// <summary>The loop over ask and tell, on one thread or many.</summary>
internal sealed class RunLoop
{
    private readonly Optimizer _optimizer;
    private readonly BatchFunction _function;
    private readonly RunOptions _options;
    private readonly int _batchSize;
    private readonly long _started = Stopwatch.GetTimestamp();
    private readonly object _gate = new();
    private int _busy;
    private int _sleepers;
    private StopReason _stop;
    private ExceptionDispatchInfo? _error;

    public RunLoop(Optimizer optimizer, BatchFunction function, RunOptions options)
    {
        _optimizer = optimizer;
        _function = function;
        _options = options;
        Settings settings = optimizer.Settings;
        Check.Range("the number of workers", options.Workers, 1, Limits.Workers);
        Check.Positive("the batch size", options.BatchSize);
        bool wholeGenerations = options.Workers == 1 && optimizer.Recorder == null;
        _batchSize = Math.Min(settings.SwarmSize!.Value, options.BatchSize ?? (wholeGenerations ? int.MaxValue : 1));
        bool limited = settings.Evaluations != null || settings.StallEvaluations != null || options.TimeLimit != null;
        if (!limited && options.Callback == null && !options.Cancellation.CanBeCanceled)
        {
            throw Check.Error(
                $"nothing would stop this run: set a number of evaluations, a stall limit, a time limit or a callback"
            );
        }
    }

    public StopReason Run()
    {
        _optimizer.ReleaseOutstanding();
        var threads = new List<Thread>();
        Guard(() =>
        {
            foreach (int worker in Enumerable.Range(1, _options.Workers - 1))
            {
                var thread = new Thread(() => Guard(() => Work(worker))) { IsBackground = true };
                thread.Start();
                threads.Add(thread);
            }

            Work(0);
        });
        threads.ForEach(thread => thread.Join());
        _error?.Throw();
        _optimizer.ReleaseOutstanding();
        StopReason own = _optimizer.StopReason;
        return own == StopReason.Running ? _stop : own;
    }

    private void Guard(Action work)
    {
        try
        {
            work();
        }
        catch (Exception error)
        {
            lock (_gate)
            {
                bool cancelled = error is OperationCanceledException && _options.Cancellation.IsCancellationRequested;
                _error ??= cancelled ? null : ExceptionDispatchInfo.Capture(error);
                _stop = cancelled ? StopReason.Interrupted : StopReason.Error;
                Monitor.PulseAll(_gate);
            }
        }
    }

    private void Work(int worker)
    {
        Problem problem = _optimizer.Problem;
        int k = problem.Variables.Count;
        int m = problem.Objectives.Count;
        int j = problem.Constraints.Count;
        long[] ids = new long[_batchSize];
        double[] x = new double[_batchSize * k];
        double[] f = new double[_batchSize * m];
        double[] g = new double[_batchSize * j];
        string?[] causes = new string?[_batchSize];
        bool timed = _optimizer.Recorder != null;
        for (int count = Take(ids, x); count > 0; count = Take(ids, x))
        {
            var batch = new Batch(
                _optimizer,
                worker,
                ids.AsSpan(0, count),
                x.AsSpan(0, count * k),
                f.AsSpan(0, count * m),
                g.AsSpan(0, count * j),
                causes
            );
            batch.F.Fill(double.NaN);
            batch.G.Fill(double.NaN);
            Array.Clear(causes);
            long began = timed ? Stopwatch.GetTimestamp() : 0;
            _function(batch);
            double seconds = timed ? Stopwatch.GetElapsedTime(began).TotalSeconds / count : double.NaN;

            // Outside the gate, which a worker holds while the search thinks.
            _optimizer.Tell(new Reports(batch.Ids, batch.F, batch.G, causes, seconds));
            Finish(count);
        }
    }

    /// <summary>Waits for points. Returns 0 when the run is over.</summary>
    private int Take(Span<long> ids, Span<double> x)
    {
        lock (_gate)
        {
            while (!Stopped())
            {
                int count = _optimizer.Ask(ids, x);
                if (count > 0)
                {
                    // There may be more, so each worker that gets points wakes the next.
                    _busy += count;
                    Wake(all: false);
                    return count;
                }

                if (_busy == 0)
                {
                    break;
                }

                _sleepers++;
                Monitor.Wait(_gate);
                _sleepers--;
            }

            Wake(all: true);
            return 0;
        }
    }

    private void Wake(bool all)
    {
        if (_sleepers == 0)
        {
            return;
        }

        if (all)
        {
            Monitor.PulseAll(_gate);
        }
        else
        {
            Monitor.Pulse(_gate);
        }
    }

    private void Finish(int count)
    {
        lock (_gate)
        {
            _busy -= count;
            if (_stop == StopReason.Running && _options.Callback?.Invoke(_optimizer.Progress) == false)
            {
                _stop = StopReason.Callback;
            }
        }
    }

    private bool Stopped()
    {
        if (_stop != StopReason.Running)
        {
            return true;
        }

        if (_options.Cancellation.IsCancellationRequested)
        {
            _stop = StopReason.Interrupted;
        }
        else if (_options.TimeLimit is { } limit && Stopwatch.GetElapsedTime(_started) >= limit)
        {
            _stop = StopReason.Time;
        }

        return _stop != StopReason.Running;
    }
}
