using System.Diagnostics;
using Microsoft.Win32.SafeHandles;

namespace HpcMopso.Storage;

/// <summary>Appends to a journal. A write that fails leaves nothing behind that a later one would follow.</summary>
internal sealed class JournalWriter(string checkpoint, RunLock runLock, JournalMark mark, long end) : IDisposable
{
    /// <summary>
    /// Results that come faster than this share a flush to the disk. They are safe from a killed process at once.
    /// </summary>
    private static readonly TimeSpan s_flushInterval = TimeSpan.FromMilliseconds(100);

    private readonly string _path = JournalFormat.PathFor(checkpoint);
    private readonly SafeFileHandle _file = File.OpenHandle(
        JournalFormat.PathFor(checkpoint),
        FileMode.OpenOrCreate,
        FileAccess.ReadWrite,
        FileShare.ReadWrite | FileShare.Delete
    );

    // Entries that are accepted but not yet written.
    private readonly MemoryStream _queue = new();
    private long _queuedSteps;
    private long _lastFlush;

    // Whether bytes past the end may be left from a crash or a failed write.
    private bool _torn = true;

    /// <summary>The run's id, and the steps written.</summary>
    public JournalMark Mark { get; private set; } = mark;

    public long End { get; private set; } = end;

    public bool HasQueue => _queue.Length > 0;

    /// <summary>Whether results have gone unflushed for long enough.</summary>
    public bool FlushIsDue => Stopwatch.GetElapsedTime(_lastFlush) >= s_flushInterval;

    public void Begin(HeaderEntry header)
    {
        FileFormat.Journal.WritePreamble(_queue);
        Queue(header);
    }

    /// <summary>Each version's records are also the next one's, so an old journal only needs its new number.</summary>
    public void Upgrade() =>
        DurableFile.Writing(_path, () =>
            RandomAccess.Write(_file, BitConverter.GetBytes(FileFormat.Journal.Newest), FileFormat.VersionOffset)
        );

    /// <summary>The entry goes out with the next write that succeeds.</summary>
    public void Queue(JournalEntry entry)
    {
        JournalFormat.Append(_queue, entry);
        _queuedSteps += entry.IsStep ? 1 : 0;
    }

    /// <summary>
    /// Writes the queue and then these entries. If that fails, they are dropped and the queue is kept.
    /// </summary>
    public void Write(IEnumerable<JournalEntry> entries, bool flush)
    {
        long keptBytes = _queue.Length;
        long keptSteps = _queuedSteps;
        try
        {
            foreach (JournalEntry entry in entries)
            {
                Queue(entry);
            }

            DurableFile.Writing(_path, () => WriteQueue(flush));
        }
        catch
        {
            _queue.SetLength(keptBytes);
            _queuedSteps = keptSteps;
            throw;
        }
    }

    public void Dispose()
    {
        _file.Dispose();
        _queue.Dispose();
    }

    private void WriteQueue(bool flush)
    {
        if (flush || FlushIsDue)
        {
            runLock.RequireHeld();
        }

        if (_torn)
        {
            RandomAccess.SetLength(_file, End);
        }

        _torn = true;
        RandomAccess.Write(_file, _queue.GetBuffer().AsSpan(0, (int)_queue.Length), End);
        if (flush)
        {
            RandomAccess.FlushToDisk(_file);
            _lastFlush = Stopwatch.GetTimestamp();
        }

        _torn = false;
        End += _queue.Length;
        Mark = Mark with { Steps = Mark.Steps + _queuedSteps };
        _queue.SetLength(0);
        _queuedSteps = 0;
    }
}
