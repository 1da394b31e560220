using HpcMopso.Engine;
using HpcMopso.Engine.Ledger;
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

    /// <summary>Hears of the run's own results once they are in the journal. It must not throw.</summary>
    public Action<IReadOnlyList<Evaluation>>? Journalled { get; set; }

    /// <summary>The same for any other change to the ledger.</summary>
    public Action? Revised { get; set; }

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
        int width = _run.Ledger.Decoder.Width;
        for (int i = 0; i < ids.Length; i++)
        {
            _journal.Queue(new PointEntry(ids[i], x.Slice(i * width, width).ToArray()));
        }

        Attempt(() => _journal.Write([], flush: false));
    }

    public void Append(IReadOnlyList<Evaluation> results)
    {
        Write(results.Select(result => new ResultEntry(_run.Pending.Issued, result)), _journal.FlushIsDue);
        Journalled?.Invoke(results);
    }

    public void Put(IReadOnlyList<Evaluation> records)
    {
        Write([new GivenEntry(records)], flush: true);
        Revised?.Invoke();
    }

    public void Forget(long[] ids)
    {
        Write([new ForgottenEntry(ids)], flush: true);
        Revised?.Invoke();
    }

    public void StopWaiting(long end) => Write([new LateEntry(end)], flush: true);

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

    private void Write(IEnumerable<JournalEntry> steps, bool flush)
    {
        if (_planning)
        {
            _journal.Queue(new PlanningEntry());
            _planning = false;
        }

        _journal.Write(steps, flush);
    }

    private void Open(JournalReader? replayed)
    {
        SearchStamp stamp = _run.Active!.Kind.Stamp;
        bool isOld = replayed != null && replayed.Version < FileFormat.Journal.Newest;
        if (replayed == null)
        {
            RunLedger ledger = _run.Ledger;
            bool isNew = ledger is { Evaluations: 0, Given.Added: [], Forgotten.Count: 0 };
            _journal.Begin(new HeaderEntry(_journal.Mark.Run, Complete: isNew, _run.Definition, stamp));
            ledger.Own.AttachJournal(() => JournalReader.History(_path), taken: 0);
        }
        else if (isOld)
        {
            _journal.Upgrade();
        }

        if (_run.WasTakenOver)
        {
            _journal.Queue(new HandoverEntry(stamp));
        }

        foreach (PointEntry point in replayed is null or { Version: 1 } ? ReleasedPoints(_run) : [])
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
