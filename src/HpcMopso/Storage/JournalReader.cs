namespace HpcMopso;

/// <summary>Reads a journal from its start, checking every record.</summary>
internal sealed class JournalReader : IDisposable
{
    private readonly FileStream _stream;
    private readonly long _length;
    private readonly string _what;

    private JournalReader(string path)
    {
        _stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 1 << 16);
        (_length, _what) = (_stream.Length, $"the journal '{path}'");
    }

    public long Run { get; private set; }

    /// <summary>Whether it holds every evaluation of the run, so that it can stand in for a lost checkpoint.</summary>
    public bool Complete { get; private set; }

    public Definition Definition { get; private set; } = null!;

    /// <summary>The settings, with the last limits read.</summary>
    public Settings Settings { get; private set; } = null!;

    /// <summary>Evaluations read so far.</summary>
    public long Records { get; private set; }

    /// <summary>Where the good records read so far end.</summary>
    public long End => _stream.Position;

    /// <summary>Null if there is no journal, or if its header was never finished.</summary>
    public static JournalReader? Open(string checkpoint)
    {
        string path = JournalFormat.PathFor(checkpoint);
        JournalReader? reader = File.Exists(path) ? new JournalReader(path) : null;
        bool opened = false;
        try
        {
            opened = reader != null && FileFormat.Reading(reader._what, reader.ReadHeader);
            return opened ? reader : null;
        }
        finally
        {
            (opened ? null : reader)?.Dispose();
        }
    }

    /// <summary>The next evaluation, and how many points had been handed out when it came.</summary>
    public (Evaluation Evaluation, long Issued)? Next() => FileFormat.Reading<(Evaluation, long)?>(_what, () =>
    {
        while (JournalFormat.Next(_stream, _length) is { } record)
        {
            RecordKind kind = record.Value(default(RecordKind));
            if (kind == RecordKind.Result)
            {
                long issued = record.Value(0L);
                Records++;
                return (JournalFormat.Persist(record, null), issued);
            }

            StateCodec.Require(kind == RecordKind.Limits, "a record's kind");
            Settings = Definition.PersistLimits(record, Settings);
        }

        return null;
    });

    /// <summary>Brings an engine that holds the first <paramref name="held"/> evaluations up to the journal's end, without evaluating.</summary>
    public void Replay(Engine engine, long held)
    {
        double[] x = new double[engine.Problem.Variables.Count];
        while (Next() is var (evaluation, issued))
        {
            if (Records > held && !FileFormat.Reading(_what, () => Replay(engine, evaluation, issued, x)))
            {
                throw new InvalidDataException($"cannot use {_what}: evaluation {evaluation.Id} is not a point that this run asked for");
            }
        }

        engine.Settings = Records >= held
            ? engine.Settings with { Evaluations = Settings.Evaluations, StallEvaluations = Settings.StallEvaluations }
            : throw new InvalidDataException($"cannot use {_what}: it is truncated, with {Records} of the {held} evaluations that the checkpoint has seen");
    }

    public void Dispose() => _stream.Dispose();

    private static bool Replay(Engine engine, Evaluation evaluation, long issued, double[] x)
    {
        bool whole = evaluation.F.Length == engine.Senses.Count && evaluation.G.Length == engine.Problem.Constraints.Count;
        if (!whole || issued - engine.Evaluations > engine.MostOutstanding || !engine.IssueUpTo(issued))
        {
            return false;
        }

        engine.PointOf(evaluation.Id, x);
        engine.Tell(new Reports([evaluation.Id], evaluation.F, evaluation.G, [evaluation.Failure], evaluation.Seconds));
        return x.AsSpan().SequenceEqual(evaluation.X);
    }

    private bool ReadHeader()
    {
        if (_length < FileFormat.PreambleBytes)
        {
            return false;
        }

        FileFormat.ReadPreamble(_stream, JournalFormat.Magic);
        if (JournalFormat.Next(_stream, _length) is not { } header)
        {
            return false;
        }

        StateCodec.Require(header.Value(default(RecordKind)) == RecordKind.Header, "the first record");
        (Run, Complete, Definition) = (header.Value(0L), header.Flag(false), Definition.Persist(header, null));
        Settings = Definition.Settings;
        return true;
    }
}
