using System.Buffers.Binary;
using System.IO.Hashing;

namespace HpcMopso;

/// <summary>Ties a checkpoint to its journal: the run's random id, and how many evaluation records the checkpoint already holds.</summary>
internal readonly record struct JournalMark(long Run, long Records)
{
    public bool HasJournal => Run != 0;
}

/// <summary>The checkpoint format: preamble, journal mark, definition, engine state, and an XXH64 of all that.</summary>
internal static class Snapshot
{
    private static ReadOnlySpan<byte> Magic => "HMOPSOCK"u8;

    /// <summary>Fills a seekable, readable, empty stream.</summary>
    public static void Write(Stream stream, Engine engine, JournalMark mark)
    {
        FileFormat.WritePreamble(stream, Magic);
        var state = new StateCodec(stream, reading: false);
        state.Value(mark);
        Definition.Persist(state, Definition.Of(engine));
        engine.Persist(state);
        state.Value(Checksum(stream, stream.Length));
    }

    /// <summary>Replaces a file in one step, so that a crash leaves either the old or the new. Returns its length.</summary>
    public static long Replace(string path, Engine engine, JournalMark mark)
    {
        string draft = path + ".tmp";
        long length = 0;
        FileFormat.Writing(path, () =>
        {
            try
            {
                using (var stream = new FileStream(draft, FileMode.Create, FileAccess.ReadWrite, FileShare.None, 1 << 16))
                {
                    Write(stream, engine, mark);
                    stream.Flush(flushToDisk: true);
                    length = stream.Length;
                }

                File.Move(draft, path, overwrite: true);
            }
            finally
            {
                File.Delete(draft);
            }
        });
        return length;
    }

    public static (Optimizer Optimizer, JournalMark Mark) Read(Stream stream)
    {
        FileFormat.ReadPreamble(stream, Magic);
        Span<byte> stored = stackalloc byte[sizeof(ulong)];
        long end = stream.Length - stored.Length;
        ulong actual = Checksum(stream, end);
        stream.ReadExactly(stored);
        if (BinaryPrimitives.ReadUInt64LittleEndian(stored) != actual)
        {
            throw new InvalidDataException("its checksum does not match: it is damaged or truncated");
        }

        stream.Position = FileFormat.PreambleBytes;
        var state = new StateCodec(stream, reading: true);
        JournalMark mark = state.Value(default(JournalMark));
        (Problem problem, Settings settings, IReadOnlyList<StartPoint> starts) = Definition.Persist(state, null);

        // The swarm's arrays are claimed before they are read, so they too are held to the bytes left.
        long values = problem.Objectives.Count + problem.Variables.Count(v => v.Lower < v.Upper);
        StateCodec.Require(settings.SwarmSize * values * sizeof(double) <= end, "the swarm size");
        return (new Optimizer(problem, settings, starts, engine =>
        {
            engine.Persist(state);
            StateCodec.Require(stream.Position == end, "its length");
        }), mark);
    }

    private static ulong Checksum(Stream stream, long length)
    {
        var hash = new XxHash64();
        byte[] buffer = new byte[Math.Min(length, 1 << 16)];
        for (stream.Position = 0; length > 0; length -= buffer.Length)
        {
            Span<byte> chunk = buffer.AsSpan(0, (int)Math.Min(length, buffer.Length));
            stream.ReadExactly(chunk);
            hash.Append(chunk);
        }

        return hash.GetCurrentHashAsUInt64();
    }
}
