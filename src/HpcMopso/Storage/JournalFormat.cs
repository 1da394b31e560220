using System.Buffers.Binary;
using System.IO.Hashing;

namespace HpcMopso;

/// <summary>One evaluation, as a journal holds it.</summary>
/// <param name="Id">Its number, from 0.</param>
/// <param name="X">The point.</param>
/// <param name="F">Its objectives, with the user's signs.</param>
/// <param name="G">Its constraint values.</param>
/// <param name="Seconds">How long it took, or NaN if that is not known.</param>
/// <param name="Failure">Why it failed, or null if it did not.</param>
public sealed record Evaluation(long Id, double[] X, double[] F, double[] G, double Seconds, string? Failure);

internal enum RecordKind : byte
{
    /// <summary>Always first: the run's id, whether the journal starts at its beginning, and its definition.</summary>
    Header = 1,

    /// <summary>How many points had been handed out, and one evaluation.</summary>
    Result = 2,

    /// <summary>The budget and the stall limit from here on.</summary>
    Limits = 3,
}

/// <summary>The journal's framing: a length, a CRC-32 of the length, the record, and an XXH64 of the record.</summary>
internal static class JournalFormat
{
    private const int FrameBytes = 8;

    public static ReadOnlySpan<byte> Magic => "HMOPSOJN"u8;

    public static string PathFor(string checkpoint) => checkpoint + ".journal";

    public static void Append(MemoryStream buffer, RecordKind kind, Action<StateCodec> write)
    {
        int start = (int)buffer.Length;
        var state = new StateCodec(buffer, reading: false);
        state.Value(0L);
        state.Value(kind);
        write(state);
        Span<byte> frame = buffer.GetBuffer().AsSpan(start, (int)buffer.Length - start);
        BinaryPrimitives.WriteInt32LittleEndian(frame, frame.Length - FrameBytes);
        Crc32.Hash(frame[..4], frame[4..]);
        state.Value(XxHash64.HashToUInt64(frame[FrameBytes..]));
    }

    /// <summary>The next record. Null at the end, or at a torn last record; the stream is then left where good records end.</summary>
    public static StateCodec? Next(Stream stream, long end)
    {
        long start = stream.Position, left = end - start - FrameBytes - sizeof(ulong);
        if (left < 0)
        {
            return null;
        }

        Span<byte> frame = stackalloc byte[FrameBytes];
        stream.ReadExactly(frame);
        int length = BinaryPrimitives.ReadInt32LittleEndian(frame);
        bool framed = length > 0 && Crc32.HashToUInt32(frame[..4]) == BinaryPrimitives.ReadUInt32LittleEndian(frame[4..]);
        if (framed && length <= left)
        {
            byte[] record = new byte[length];
            stream.ReadExactly(record);
            if (new StateCodec(stream, reading: true).Value(0UL) == XxHash64.HashToUInt64(record))
            {
                return new StateCodec(new MemoryStream(record), reading: true);
            }
        }

        // A crash cuts the last record short, and a power cut can leave zeros in place of its end. Anything else is damage.
        if (!(framed && length > left) && !ZerosFrom(stream, stream.Position - 4, end))
        {
            throw new InvalidDataException($"the record at byte {start} is damaged: its checksum does not match");
        }

        stream.Position = start;
        return null;
    }

    public static Evaluation Persist(StateCodec state, Evaluation? e) => new(
        state.Value(e?.Id ?? 0), state.Array(e?.X ?? []), state.Array(e?.F ?? []), state.Array(e?.G ?? []), state.Value(e?.Seconds ?? 0), state.Text(e?.Failure) is { Length: > 0 } cause ? cause : null);

    private static bool ZerosFrom(Stream stream, long start, long end)
    {
        stream.Position = start;
        while (start < end && stream.ReadByte() == 0)
        {
            start++;
        }

        return start == end;
    }
}
