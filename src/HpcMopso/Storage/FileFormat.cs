using System.Buffers.Binary;
using System.Text.Json;
using HpcMopso.Memory;

namespace HpcMopso.Storage;

/// <summary>
/// A binary format: a magic word and a version at the start of the file. Each has versions of its own.
/// </summary>
internal sealed class FileFormat(byte[] magic, int newest)
{
    public const int PreambleBytes = 12;
    public const int VersionOffset = 8;

    public static FileFormat Checkpoint { get; } = new([.. "HMOPSOCK"u8], newest: 3);

    public static FileFormat Journal { get; } = new([.. "HMOPSOJN"u8], newest: 3);

    public int Newest => newest;

    /// <summary>Turns whatever bad content provokes into one kind of error, which names the file.</summary>
    public static T Reading<T>(string what, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (IsBadContent(error))
        {
            string cause = error is EndOfStreamException ? "it is truncated" : error.Message;
            throw new InvalidDataException($"cannot use {what}: {cause}", error);
        }
    }

    public static void Reading(string what, Action read) => Reading(what, () =>
        {
            read();
            return true;
        });

    public static bool IsBadContent(Exception error) =>
        error
            is InvalidDataException
                or EndOfStreamException
                or ArgumentException
                or OverflowException
                or JsonException;

    /// <summary>Whether a stream begins with its magic word.</summary>
    public bool Begins(Stream stream)
    {
        Span<byte> head = stackalloc byte[magic.Length];
        return head[..stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)].SequenceEqual(magic);
    }

    public void WritePreamble(Stream stream)
    {
        stream.Write(magic);
        new StateCodec(stream, reading: false).Value(newest);
    }

    /// <summary>Returns the version.</summary>
    public int ReadPreamble(Stream stream)
    {
        Span<byte> preamble = stackalloc byte[PreambleBytes];
        stream.ReadExactly(preamble);
        if (!preamble.StartsWith(magic))
        {
            throw new InvalidDataException("it does not begin as one does: it is damaged, or another kind of file");
        }

        uint version = BinaryPrimitives.ReadUInt32LittleEndian(preamble[VersionOffset..]);
        if (version < 1 || version > newest)
        {
            throw new InvalidDataException(
                $"it has format version {version}, but this release reads up to {newest}: it is from a newer "
                    + "release, or damaged"
            );
        }

        return (int)version;
    }
}
