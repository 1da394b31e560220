using System.Diagnostics;
using HpcMopso.Problems;

namespace HpcMopso.Engine;

/// <summary>The workers of <see cref="Optimizer.Run"/>, each of which calls the user's function on a batch.</summary>
internal sealed class FunctionLoop
{
    private readonly Optimizer _optimizer;
    private readonly BatchFunction _function;
    private readonly RunOptions _options;
    private readonly int _batchSize;

    public FunctionLoop(Optimizer optimizer, BatchFunction function, RunOptions options)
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
        using var loop = new RunLoop(_optimizer, _options.TimeLimit, _options.Cancellation);
        bool isTimed = false;
        _optimizer.Change(run => isTimed = _optimizer.Recorder != null || run.Ledger.Own.AreInMemory);
        loop.Run(_options.Workers, worker => Work(loop, worker, isTimed));
        loop.ThrowIfFailed();
        _optimizer.ReleaseOutstanding();
        StopReason own = _optimizer.StopReason;
        return own == StopReason.Running ? loop.Reason : own;
    }

    private void Work(RunLoop loop, int worker, bool isTimed)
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
        Action? report = _options.Callback == null ? null : () => Report(loop);
        for (int count = loop.Take(ids, x); count > 0; count = loop.Take(ids, x))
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
            long began = isTimed ? Stopwatch.GetTimestamp() : 0;
            _function(batch);
            double seconds = isTimed ? Stopwatch.GetElapsedTime(began).TotalSeconds / count : double.NaN;
            _optimizer.Tell(new Reports(batch.Ids, batch.F, batch.G) { Causes = causes, Seconds = [seconds] });
            loop.Finish(count, report);
        }
    }

    private void Report(RunLoop loop)
    {
        if (loop.Reason == StopReason.Running && !_options.Callback!(_optimizer.Progress))
        {
            loop.Stop(StopReason.Callback);
        }
    }
}
