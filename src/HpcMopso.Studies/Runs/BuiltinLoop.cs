using System.Diagnostics;
using HpcMopso.Studies.Folders;

namespace HpcMopso.Studies.Runs;

/// <summary>
/// Built-in evaluations cost less to repeat than to journal, so such a run is only saved as a session begins and ends,
/// and now and then between.
/// </summary>
internal sealed class BuiltinLoop(RunFiles files, TestProblem problem, Optimizer optimizer, SessionOptions options)
    : ISearchLoop
{
    /// <summary>Saving takes at most one part in this many of the time.</summary>
    private const int Parts = 50;
    private const double LeastInterval = 2;
    private readonly Stopwatch _clock = Stopwatch.StartNew();
    private double _nextSave;

    public Optimizer Optimizer => optimizer;

    public StopReason Run(SessionState session, Action<Progress> show, CancellationToken cancellation)
    {
        bool GoOn(Progress progress)
        {
            show(progress);
            if (_clock.Elapsed.TotalSeconds >= _nextSave)
            {
                Save();
            }

            return true;
        }

        var run = new RunOptions
        {
            Workers = options.Workers ?? 1,
            TimeLimit = options.TimeLimit,
            Cancellation = cancellation,
            Callback = GoOn,
        };
        Save();
        var letterbox = new Letterbox(files);
        letterbox.Serve(optimizer);
        StopReason reason = optimizer.Run(batch => problem.Evaluate(batch.X, batch.F), run);
        letterbox.Deliver(optimizer);
        Save();
        return reason;
    }

    public void Dispose() => optimizer.Dispose();

    private void Save()
    {
        double began = _clock.Elapsed.TotalSeconds;
        Checkpoint.Save(optimizer, files.Checkpoint);
        _nextSave = began + Math.Max(LeastInterval, Parts * (_clock.Elapsed.TotalSeconds - began));
    }
}
