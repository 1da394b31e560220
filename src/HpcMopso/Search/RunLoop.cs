using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace HpcMopso;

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
    private StopReason _stop;
    private ExceptionDispatchInfo? _error;

    public RunLoop(Optimizer optimizer, BatchFunction function, RunOptions options)
    {
        (_optimizer, _function, _options) = (optimizer, function, options);
        Settings settings = optimizer.Settings;
        Check.Range("the number of workers", options.Workers, 1, Limits.Workers);
        Check.Positive("the batch size", options.BatchSize);
        _batchSize = Math.Min(settings.SwarmSize!.Value, options.BatchSize ?? (options.Workers == 1 && optimizer.Recorder == null ? int.MaxValue : 1));
        if (settings is { Evaluations: null, StallEvaluations: null } && options is { TimeLimit: null, Callback: null, Cancellation.CanBeCanceled: false })
        {
            throw Check.Error($"nothing would stop this run: set a number of evaluations, a stall limit, a time limit or a callback");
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
        return _optimizer.StopReason is not StopReason.Running and var reason ? reason : _stop;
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
        (int k, int m, int j) = (problem.Variables.Count, problem.Objectives.Count, problem.Constraints.Count);
        long[] ids = new long[_batchSize];
        double[] x = new double[_batchSize * k], f = new double[_batchSize * m], g = new double[_batchSize * j];
        string?[] causes = new string?[_batchSize];
        bool timed = _optimizer.Recorder != null;
        while (Take(ids, x) is > 0 and int count)
        {
            var batch = new Batch(worker, ids.AsSpan(0, count), x.AsSpan(0, count * k), f.AsSpan(0, count * m), g.AsSpan(0, count * j), causes);
            batch.F.Fill(double.NaN);
            batch.G.Fill(double.NaN);
            Array.Clear(causes);
            long began = timed ? Stopwatch.GetTimestamp() : 0;
            _function(batch);
            Report(new Reports(batch.Ids, batch.F, batch.G, causes, timed ? Stopwatch.GetElapsedTime(began).TotalSeconds / count : double.NaN));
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
                if (count > 0 || _busy == 0)
                {
                    _busy += count;
                    return count;
                }

                Monitor.Wait(_gate);
            }

            return 0;
        }
    }

    private void Report(in Reports reports)
    {
        lock (_gate)
        {
            _optimizer.Tell(reports);
            _busy -= reports.Ids.Length;
            if (_stop == StopReason.Running && _options.Callback?.Invoke(_optimizer.Progress) == false)
            {
                _stop = StopReason.Callback;
            }

            // Workers only wait when no point can be handed out, and that lasts until the others have all reported.
            if (_busy == 0 && _options.Workers > 1)
            {
                Monitor.PulseAll(_gate);
            }
        }
    }

    private bool Stopped()
    {
        if (_stop == StopReason.Running)
        {
            _stop = _options.Cancellation.IsCancellationRequested ? StopReason.Interrupted
                : _options.TimeLimit is { } limit && Stopwatch.GetElapsedTime(_started) >= limit ? StopReason.Time
                : StopReason.Running;
        }

        return _stop != StopReason.Running;
    }
}
