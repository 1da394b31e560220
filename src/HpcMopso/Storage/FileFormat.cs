using System.Buffers.Binary;

namespace HpcMopso;

/// <summary>What the checkpoint and the journal share: a magic word and a version at the start, and errors that name the file.</summary>
internal static class FileFormat
{
    public const int Version = 1, PreambleBytes = 12;

    public static void WritePreamble(Stream stream, ReadOnlySpan<byte> magic)
    {
        stream.Write(magic);
        new StateCodec(stream, reading: false).Value(Version);
    }

    public static void ReadPreamble(Stream stream, ReadOnlySpan<byte> magic)
    {
        Span<byte> preamble = stackalloc byte[PreambleBytes];
        stream.ReadExactly(preamble);
        if (!preamble.StartsWith(magic))
        {
            throw new InvalidDataException("it does not begin as one does: it is damaged, or another kind of file");
        }

        if (BinaryPrimitives.ReadUInt32LittleEndian(preamble[magic.Length..]) is not Version and uint version)
        {
            throw new InvalidDataException($"it has format version {version}, but this release reads version {Version}: it is from a newer release, or damaged");
        }
    }

    /// <summary>Turns whatever bad content provokes into one kind of error.</summary>
    public static T Reading<T>(string what, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException or ArgumentException or OverflowException)
        {
            throw new InvalidDataException($"cannot use {what}: {(error is EndOfStreamException ? "it is truncated" : error.Message)}", error);
        }
    }

    /// <summary>The runtime reports a file that outgrows its limit as a bad argument.</summary>
    public static void Writing(string path, Action write)
    {
        try
        {
            write();
        }
        catch (Exception error) when (error is IOException or ArgumentOutOfRangeException)
        {
            throw new IOException($"cannot write '{path}': {(error is IOException ? error.Message : "the file would pass its size limit")}", error);
        }
    }
}
