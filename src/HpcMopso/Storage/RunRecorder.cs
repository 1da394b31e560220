using System.Diagnostics;
using Microsoft.Win32.SafeHandles;

namespace HpcMopso;

/// <summary>
/// Appends each result to the journal before the engine sees it. The checkpoint is rewritten only once the journal has
/// grown by the checkpoint's own size, so all the writing stays in proportion to the new work.
/// </summary>
internal sealed class RunRecorder : IRecorder, IDisposable
{
    private const long LeastGrowth = 1 << 18;

    /// <summary>Results that come faster than this share a flush to the disk. They are safe from a killed process at once.</summary>
    private static readonly TimeSpan s_flushInterval = TimeSpan.FromMilliseconds(100);

    private readonly string _path;
    private readonly Engine _engine;
    private readonly IDisposable _lock;
    private readonly SafeFileHandle _journal;
    private readonly MemoryStream _buffer = new();
    private JournalMark _mark;
    private long _end, _nextCheckpoint, _lastFlush, _checkpointed = -1;
    private bool _torn = true;

    /// <summary>Continues the journal that <paramref name="replayed"/> has read to its end, or begins one. On success it owns the lock.</summary>
    public RunRecorder(string path, Engine engine, IDisposable runLock, JournalReader? replayed)
    {
        (_path, _engine, _lock) = (path, engine, runLock);
        _journal = File.OpenHandle(JournalFormat.PathFor(path), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.ReadWrite | FileShare.Delete);
        try
        {
            (_mark, _end) = replayed == null ? (new JournalMark(Random.Shared.NextInt64(1, long.MaxValue), 0), 0) : (new JournalMark(replayed.Run, replayed.Records), replayed.End);
            if (replayed == null)
            {
                WriteHeader();
            }

            WriteCheckpoint();
        }
        catch
        {
            _journal.Dispose();
            throw;
        }
    }

    public void Append(in Reports reports)
    {
        (int m, int j) = (_engine.Senses.Count, _engine.Problem.Constraints.Count);
        double[] x = new double[_engine.Problem.Variables.Count];
        for (int i = 0; i < reports.Ids.Length; i++)
        {
            _engine.PointOf(reports.Ids[i], x);
            (double[] f, double[] g) = (reports.F.Slice(i * m, m).ToArray(), reports.G.Slice(i * j, j).ToArray());
            var evaluation = new Evaluation(reports.Ids[i], x, f, g, reports.Seconds, Values.AnyNaN(f) || Values.AnyNaN(g) ? _engine.FailureCause(f, g, reports.Cause(i)) : null);
            JournalFormat.Append(_buffer, RecordKind.Result, state =>
            {
                state.Value(_engine.Issued);
                JournalFormat.Persist(state, evaluation);
            });
        }

        WriteBuffer(flush: Stopwatch.GetElapsedTime(_lastFlush) >= s_flushInterval);
        _mark = _mark with { Records = _mark.Records + reports.Ids.Length };
    }

    public void Appended()
    {
        if (_end >= _nextCheckpoint)
        {
            TryCheckpoint();
        }
    }

    public void LimitsChanged()
    {
        JournalFormat.Append(_buffer, RecordKind.Limits, state => Definition.PersistLimits(state, _engine.Settings));
        WriteBuffer(flush: true);
    }

    public void Close(bool engineIsSound)
    {
        if (engineIsSound && _checkpointed != _mark.Records)
        {
            TryCheckpoint();
        }

        Dispose();
    }

    public void Dispose()
    {
        _journal.Dispose();
        _lock.Dispose();
        _buffer.Dispose();
    }

    private void WriteHeader()
    {
        FileFormat.WritePreamble(_buffer, JournalFormat.Magic);
        JournalFormat.Append(_buffer, RecordKind.Header, state =>
        {
            state.Value(_mark.Run);
            state.Flag(_engine.Evaluations == 0);
            Definition.Persist(state, Definition.Of(_engine));
        });
    }

    /// <summary>The limits go first: that flushes every result the checkpoint holds, and leaves a last record whose loss costs nothing.</summary>
    private void WriteCheckpoint()
    {
        LimitsChanged();
        _nextCheckpoint = _end + Math.Max(LeastGrowth, Snapshot.Replace(_path, _engine, _mark));
        _checkpointed = _mark.Records;
    }

    /// <summary>The journal already has everything, so a checkpoint that does not fit on the disk can wait.</summary>
    private void TryCheckpoint()
    {
        try
        {
            WriteCheckpoint();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            _nextCheckpoint = 2 * _end;
        }
    }

    private void WriteBuffer(bool flush) => FileFormat.Writing(JournalFormat.PathFor(_path), () =>
    {
        var bytes = new ReadOnlySpan<byte>(_buffer.GetBuffer(), 0, (int)_buffer.Length);
        _buffer.SetLength(0);
        if (_torn)
        {
            RandomAccess.SetLength(_journal, _end);
        }

        _torn = true;
        RandomAccess.Write(_journal, bytes, _end);
        if (flush)
        {
            RandomAccess.FlushToDisk(_journal);
            _lastFlush = Stopwatch.GetTimestamp();
        }

        (_torn, _end) = (false, _end + bytes.Length);
    });
}
