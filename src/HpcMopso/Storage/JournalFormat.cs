using System.Buffers.Binary;
using System.IO.Hashing;
using HpcMopso.Memory;

namespace HpcMopso.Storage;

internal enum Frame
{
    Intact,

    /// <summary>The file ends before the record does.</summary>
    CutShort,

    Damaged,
}

/// <summary>The journal's framing: a length, a CRC-32 of the length, the record, and an XXH64 of the record.</summary>
internal static class JournalFormat
{
    private const int HeadBytes = 2 * sizeof(int);

    public static string PathFor(string checkpoint) => checkpoint + ".journal";

    public static bool IsBeside(string checkpoint) => File.Exists(PathFor(checkpoint));

    public static FileStream OpenRead(string checkpoint) =>
        new(PathFor(checkpoint), FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 1 << 16);

    public static void Append(MemoryStream buffer, JournalEntry entry)
    {
        int start = (int)buffer.Length;
        var state = new StateCodec(buffer, reading: false);
        state.Items<byte>(stackalloc byte[HeadBytes]);
        state.Value(entry.Kind);
        entry.WriteContent(state);
        Span<byte> frame = buffer.GetBuffer().AsSpan(start, (int)buffer.Length - start);
        BinaryPrimitives.WriteInt32LittleEndian(frame, frame.Length - HeadBytes);
        Crc32.Hash(frame[..sizeof(int)], frame[sizeof(int)..]);
        state.Value(XxHash64.HashToUInt64(frame[HeadBytes..]));
    }

    /// <summary>Reads the record that starts at the stream's position, as far as it can be trusted.</summary>
    public static Frame ReadFrame(Stream stream, long end, out byte[] record)
    {
        record = [];
        long room = end - stream.Position - HeadBytes - sizeof(ulong);
        if (room < 0)
        {
            return Frame.CutShort;
        }

        Span<byte> head = stackalloc byte[HeadBytes];
        stream.ReadExactly(head);
        int length = BinaryPrimitives.ReadInt32LittleEndian(head);
        uint check = BinaryPrimitives.ReadUInt32LittleEndian(head[sizeof(int)..]);
        if (length <= 0 || Crc32.HashToUInt32(head[..sizeof(int)]) != check)
        {
            return Frame.Damaged;
        }

        if (length > room)
        {
            return Frame.CutShort;
        }

        record = new byte[length];
        stream.ReadExactly(record);
        ulong checksum = new StateCodec(stream, reading: true).Read<ulong>();
        return checksum == XxHash64.HashToUInt64(record) ? Frame.Intact : Frame.Damaged;
    }

    public static JournalEntry Decode(byte[] record) =>
        JournalEntry.Read(new StateCodec(new MemoryStream(record), reading: true));
}
