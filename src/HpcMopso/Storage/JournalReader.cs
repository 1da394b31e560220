using HpcMopso.Memory;

namespace HpcMopso.Storage;

/// <summary>
/// Reads a journal from its start, checking every record. It takes no lock, and sees the file as it was when opened.
/// </summary>
internal sealed class JournalReader : IDisposable
{
    private readonly FileStream _stream;
    private readonly long _length;

    private JournalReader(string checkpoint)
    {
        _stream = JournalFormat.OpenRead(checkpoint);
        _length = _stream.Length;
        What = $"the journal '{JournalFormat.PathFor(checkpoint)}'";
    }

    /// <summary>The journal, as messages call it.</summary>
    public string What { get; }

    public int Version { get; private set; }

    public HeaderEntry Header { get; private set; } = null!;

    /// <summary>The last limits read.</summary>
    public LimitsEntry Limits { get; private set; } = null!;

    /// <summary>The kinds of step that are only counted, which is several times as quick.</summary>
    public EntryKind[] Skipped { get; set; } = [];

    /// <summary>Steps read so far.</summary>
    public long Steps { get; private set; }

    /// <summary>Where the good records read so far end.</summary>
    public long End => _stream.Position;

    /// <summary>Null if there is no journal, or if its header was never finished.</summary>
    public static JournalReader? Open(string checkpoint)
    {
        if (!File.Exists(JournalFormat.PathFor(checkpoint)))
        {
            return null;
        }

        var reader = new JournalReader(checkpoint);
        bool opened = false;
        try
        {
            opened = FileFormat.Reading(reader.What, reader.ReadHeader);
            return opened ? reader : null;
        }
        finally
        {
            if (!opened)
            {
                reader.Dispose();
            }
        }
    }

    /// <summary>The evaluations of the journal at a path, in order of arrival; none if there is no journal.</summary>
    public static IEnumerable<Evaluation> History(string checkpoint)
    {
        using JournalReader? journal = Open(checkpoint);
        journal?.Skipped = [EntryKind.Point];
        foreach (ResultEntry result in journal?.ReadSteps().OfType<ResultEntry>() ?? [])
        {
            yield return result.Evaluation;
        }
    }

    public IEnumerable<JournalEntry> ReadSteps()
    {
        while (FileFormat.Reading(What, NextStep) is { } step)
        {
            Steps++;
            yield return step;
        }
    }

    public void Dispose() => _stream.Dispose();

    private bool ReadHeader()
    {
        if (_length < FileFormat.PreambleBytes)
        {
            return false;
        }

        Version = FileFormat.Journal.ReadPreamble(_stream);
        if (Next() is not { } first)
        {
            return false;
        }

        Header = first as HeaderEntry ?? throw new InvalidDataException("its first record is not a header");
        Limits = LimitsEntry.Of(Header.Definition.Settings);
        return true;
    }

    private JournalEntry? NextStep()
    {
        JournalEntry? entry = Next();
        for (; entry is LimitsEntry limits; entry = Next())
        {
            Limits = limits;
        }

        StateCodec.Require(entry is not HeaderEntry, "a second header");
        return entry;
    }

    /// <summary>
    /// Null at the end, or at a torn last record; the stream is then left where the good records end.
    /// </summary>
    private JournalEntry? Next()
    {
        long start = _stream.Position;
        Frame frame = JournalFormat.ReadFrame(_stream, _length, out byte[] record);
        if (frame == Frame.Intact)
        {
            var kind = (EntryKind)record[0];
            return Skipped.Contains(kind) ? new SkippedEntry(kind) : JournalFormat.Decode(record);
        }

        // A crash cuts the last record short, and a power cut can leave zeros in place of its end. Anything else is
        // damage.
        if (frame == Frame.Damaged && !OnlyZerosFrom(_stream.Position - sizeof(int)))
        {
            throw new InvalidDataException($"the record at byte {start} is damaged: its checksum does not match");
        }

        _stream.Position = start;
        return null;
    }

    private bool OnlyZerosFrom(long position)
    {
        _stream.Position = position;
        while (position < _length && _stream.ReadByte() == 0)
        {
            position++;
        }

        return position == _length;
    }
}
