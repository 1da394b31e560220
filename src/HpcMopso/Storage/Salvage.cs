namespace HpcMopso.Storage;

/// <summary>Every intact record of a journal, however damaged the rest is.</summary>
internal sealed class Salvage
{
    public Salvage(string checkpoint)
    {
        if (!File.Exists(JournalFormat.PathFor(checkpoint)))
        {
            return;
        }

        using FileStream stream = JournalFormat.OpenRead(checkpoint);
        long end = stream.Length;
        for (long start = 0; start < end; )
        {
            // The two checksums make a false match all but impossible, so after damage every byte is tried as a start.
            stream.Position = start;
            bool intact = JournalFormat.ReadFrame(stream, end, out byte[] record) == Frame.Intact;
            start = intact ? stream.Position : start + 1;
            if (intact)
            {
                Add(record, $"the journal '{stream.Name}'");
            }
        }
    }

    public HeaderEntry? Header { get; private set; }

    public LimitsEntry? Limits { get; private set; }

    public List<JournalEntry> Steps { get; } = [];

    private void Add(byte[] record, string what)
    {
        // An intact record that cannot be read is a newer release's, and recovering would drop it.
        JournalEntry entry = FileFormat.Reading(what, () => JournalFormat.Decode(record));
        Header ??= entry as HeaderEntry;
        Limits = entry as LimitsEntry ?? Limits;
        if (entry.IsStep)
        {
            Steps.Add(entry);
        }
    }
}
