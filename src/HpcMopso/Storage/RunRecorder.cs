using HpcMopso.Engine;
using HpcMopso.Searches;

namespace HpcMopso.Storage;

/// <summary>
/// Appends each result to the journal before the run takes it. The checkpoint is rewritten only once the journal has
/// grown by the checkpoint's own size, so all the writing stays in proportion to the new work.
/// </summary>
internal sealed class RunRecorder : IRecorder, IDisposable
{
    private const long LeastGrowth = 1 << 18;
    private readonly string _path;
    private readonly RunState _run;
    private readonly RunLock _lock;
    private readonly JournalWriter _journal;
    private long _nextCheckpoint;
    private JournalMark _checkpointed;

    // Whether the search has begun a generation that the journal does not show yet.
    private bool _planning;

    /// <summary>On success it owns the lock.</summary>
    /// <param name="path">The checkpoint.</param>
    /// <param name="run">The run.</param>
    /// <param name="runLock">Its lock.</param>
    /// <param name="replayed">The journal, read to its end, or null to begin one.</param>
    public RunRecorder(string path, RunState run, RunLock runLock, JournalReader? replayed)
    {
        _path = Path.GetFullPath(path);
        _run = run;
        _lock = runLock;
        JournalMark mark = replayed == null ? JournalMark.OfNewRun() : new(replayed.Header.Run, replayed.Steps);
        _journal = new JournalWriter(_path, runLock, mark, replayed?.End ?? 0);
        try
        {
            Open(replayed);
            WriteCheckpoint();
        }
        catch
        {
            _journal.Dispose();
            throw;
        }
    }

    /// <summary>The points that were handed out and have no result.</summary>
    public static IEnumerable<PointEntry> ReleasedPoints(RunState run) =>
        run
            .Pending.Where(state => state == PointState.Released)
            .Select(point => point.Generation.FirstId + point.Row)
            .Select(id => new PointEntry(id, run.PointOf(id)));

    public void Planning() => _planning = true;

    public void Checked(double[] violations)
    {
        _planning = false;
        _journal.Queue(new CheckedEntry(violations));
    }

    /// <summary>
    /// Nothing is lost if this write fails: the points go out with the first result, which fails loudly.
    /// </summary>
    public void HandedOut(ReadOnlySpan<long> ids, ReadOnlySpan<double> x)
    {
        if (ids.IsEmpty)
        {
            return;
        }

        _planning = false;
        int width = _run.Decoder.Width;
        for (int i = 0; i < ids.Length; i++)
        {
            _journal.Queue(new PointEntry(ids[i], x.Slice(i * width, width).ToArray()));
        }

        Attempt(() => _journal.Write([], flush: false));
    }

    public void Append(in Reports reports)
    {
        if (_planning)
        {
            _journal.Queue(new PlanningEntry());
            _planning = false;
        }

        int m = _run.Problem.Objectives.Count;
        int j = _run.Problem.Constraints.Count;
        var entries = new JournalEntry[reports.Ids.Length];
        for (int i = 0; i < entries.Length; i++)
        {
            long id = reports.Ids[i];
            double[] f = reports.F.Slice(i * m, m).ToArray();
            double[] g = reports.G.Slice(i * j, j).ToArray();
            string? failure = _run.Scorer.FailureOf(f, g, reports.Cause(i));
            entries[i] = new ResultEntry(
                _run.Pending.Issued,
                new Evaluation(id, _run.PointOf(id), f, g, reports.Seconds, failure) { Extras = _run.Extras[id] }
            );
        }

        _journal.Write(entries, flush: _journal.FlushIsDue);
    }

    /// <summary>The journal already has everything, so a checkpoint that does not fit on the disk can wait.</summary>
    public void AtRest()
    {
        if (_journal.End >= _nextCheckpoint && !Attempt(WriteCheckpoint))
        {
            _nextCheckpoint = 2 * _journal.End;
        }
    }

    public void LimitsChanged() => _journal.Write([LimitsEntry.Of(_run.Settings)], flush: true);

    public void Close(bool runIsSound)
    {
        if (runIsSound && (_checkpointed != _journal.Mark || _journal.HasQueue))
        {
            Attempt(WriteCheckpoint);
        }

        Dispose();
    }

    public void Dispose()
    {
        _journal.Dispose();
        _lock.Dispose();
    }

    private static bool Attempt(Action write)
    {
        try
        {
            write();
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private void Open(JournalReader? replayed)
    {
        SearchStamp stamp = _run.Active!.Kind.Stamp;
        bool isOld = replayed != null && replayed.Version < FileFormat.Journal.Newest;
        if (replayed == null)
        {
            _journal.Begin(new HeaderEntry(_journal.Mark.Run, Complete: _run.Evaluations == 0, _run.Definition, stamp));
        }
        else if (isOld)
        {
            _journal.Upgrade();
        }

        if (_run.WasTakenOver)
        {
            _journal.Queue(new HandoverEntry(stamp));
        }

        foreach (PointEntry point in replayed == null || isOld ? ReleasedPoints(_run) : [])
        {
            _journal.Queue(point);
        }
    }

    /// <summary>
    /// The limits go first: that flushes every step the checkpoint holds, and leaves a last record whose loss costs
    /// nothing.
    /// </summary>
    private void WriteCheckpoint()
    {
        LimitsChanged();
        long length = CheckpointFormat.Replace(_path, _run, _journal.Mark);
        _nextCheckpoint = _journal.End + Math.Max(LeastGrowth, length);
        _checkpointed = _journal.Mark;
    }
}
