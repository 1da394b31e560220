using System.Buffers.Binary;
using System.IO.Hashing;
using HpcMopso.Engine;
using HpcMopso.Memory;
using HpcMopso.Searches;
using HpcMopso.Storage.Version1;

namespace HpcMopso.Storage;

/// <summary>
/// The checkpoint: preamble, journal mark, definition, the run's state and records, the search's state, and an XXH64 of
/// all that.
/// </summary>
internal static class CheckpointFormat
{
    private const int ChunkBytes = 1 << 16;

    /// <summary>Fills a seekable, readable, empty stream.</summary>
    public static void Write(Stream stream, RunState run, JournalMark mark)
    {
        FileFormat.Checkpoint.WritePreamble(stream);
        var state = new StateCodec(stream, reading: false);
        state.Value(mark);
        DefinitionFormat.Write(state, run.Definition);
        run.Ledger.Best.Archive.Persist(state);
        run.Persist(state);
        run.Ledger.WriteRecords(state, besideJournal: mark.HasJournal);
        state.Value(run.Pending.LateBelow);
        run.Ledger.Best.Arrivals.Persist(state);

        SearchStamp.Persist(state, run.Active!.Kind.Stamp);
        long lengthAt = stream.Position;
        state.Value(0L);
        run.Active.Persist(state, run);
        stream.Position = lengthAt;
        state.Value(stream.Length - lengthAt - sizeof(long));
        state.Value(Checksum(stream, stream.Length));
    }

    /// <summary>Returns the file's length.</summary>
    public static long Replace(string path, RunState run, JournalMark mark) =>
        DurableFile.Replace(path, stream => Write(stream, run, mark));

    public static FileStream OpenRead(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete, ChunkBytes);

    public static SavedRun Read(Stream stream, NativeHeap heap, SearchCatalog searches)
    {
        int version = FileFormat.Checkpoint.ReadPreamble(stream);
        if (!IsIntact(stream))
        {
            throw new InvalidDataException("its checksum does not match: it is damaged or truncated");
        }

        stream.Position = FileFormat.PreambleBytes;
        var state = new StateCodec(stream, reading: true);
        JournalMark mark = state.Read<JournalMark>();
        long end = stream.Length - sizeof(ulong);
        if (version == 1)
        {
            var old = new RunState(heap, Version1Definition.Read(state));
            using MemoryStream section = new Version1Checkpoint(stream, old).Read();
            StateCodec.Require(stream.Position == end, "its length");
            old.Ledger.Best.TakeMembersAsArrivals();
            SearchStamp first = Version1Definition.StampOf(old.Definition);
            ReadSearch(section, section.Length, old, searches.Find(first));
            return new SavedRun(old, mark, first);
        }

        var run = new RunState(heap, DefinitionFormat.Read(state, version));
        run.Ledger.Best.Archive.Persist(state);
        run.Persist(state);
        if (version >= 3)
        {
            run.Ledger.ReadRecords(state);
            run.Pending.LateBelow = state.Read<long>();
            run.Ledger.Best.Arrivals.Persist(state);
        }
        else
        {
            run.Ledger.Best.TakeMembersAsArrivals();
        }

        run.RequireConsistent();
        SearchStamp stamp = SearchStamp.Persist(state, default);
        long length = state.Read<long>();
        StateCodec.Require(length == end - stream.Position, "the length of the search's state");
        ReadSearch(stream, end, run, searches.Find(stamp));
        return new SavedRun(run, mark, stamp);
    }

    /// <summary>Whether the checksum matches. That holds for every version.</summary>
    public static bool IsIntact(Stream stream)
    {
        if (stream.Length < FileFormat.PreambleBytes + sizeof(ulong))
        {
            return false;
        }

        ulong actual = Checksum(stream, stream.Length - sizeof(ulong));
        Span<byte> stored = stackalloc byte[sizeof(ulong)];
        stream.ReadExactly(stored);
        return BinaryPrimitives.ReadUInt64LittleEndian(stored) == actual;
    }

    private static void ReadSearch(Stream stream, long end, RunState run, SearchKind? kind)
    {
        // Release 0.2.0 had a way of its own to learn of such points, so its search cannot be replayed past them.
        if (kind == null || run.Generations.Any(generation => generation.WasForeign))
        {
            return;
        }

        // The swarms of revision 1 are claimed before they are read, so they too are held to the bytes left.
        long particles = kind.Stamp.Revision == 1 ? run.SwarmSize : 1;
        long swarmBytes = particles * (run.Space.Axes + run.Problem.Objectives.Count) * sizeof(double);
        StateCodec.Require(swarmBytes <= stream.Length, "the swarm size");
        run.Attach(kind, seed: 0).Persist(new StateCodec(stream, reading: true), run);
        StateCodec.Require(stream.Position == end, "the search's state");
    }

    private static ulong Checksum(Stream stream, long length)
    {
        var hash = new XxHash64();
        byte[] buffer = new byte[Math.Min(length, ChunkBytes)];
        stream.Position = 0;
        for (long left = length; left > 0; left -= buffer.Length)
        {
            Span<byte> chunk = buffer.AsSpan(0, (int)Math.Min(left, buffer.Length));
            stream.ReadExactly(chunk);
            hash.Append(chunk);
        }

        return hash.GetCurrentHashAsUInt64();
    }
}
