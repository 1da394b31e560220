using System.Text;
using HpcMopso.Studies.Text;

namespace HpcMopso.Solvers.Simulators;

/// <summary>
/// A piece of a file of any size, with a margin on both sides. A match counts for the chunk in which it starts, so no
/// number is cut in two or counted twice.
/// </summary>
/// <param name="Text">It and its margins. Every line end is LF, which is the only one that ^ and $ know.</param>
/// <param name="From">Where it begins in that.</param>
/// <param name="To">Where the next begins.</param>
internal sealed record LogChunk(string Text, int From, int To)
{
    private const int UsualBytes = 1 << 23;

    /// <summary>A match that crosses from one chunk to the next may be this share of a chunk.</summary>
    private const int MarginParts = 8;

    /// <summary>They are cut from the end, so that a log's last chunk is a whole one.</summary>
    public static IEnumerable<LogChunk> Of(string path, bool backwards, int chunkBytes = UsualBytes)
    {
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 0);
        long length = file.Length;
        Encoding encoding = TextInput.MarkedUtf16(Read(file, 0, Math.Min(2, length))) ?? Encoding.UTF8;
        long evenEnd = length + (length & 1);
        long count = Math.Max(1, (evenEnd + chunkBytes - 1) / chunkBytes);
        for (long turn = 0; turn < count; turn++)
        {
            long end = evenEnd - ((backwards ? turn : count - 1 - turn) * chunkBytes);
            long start = Math.Max(0, end - chunkBytes);
            long first = Math.Max(0, start - (chunkBytes / MarginParts));
            byte[] bytes = Read(file, first, Math.Min(length, end + (chunkBytes / MarginParts)));
            string text = Decode(encoding, bytes);

            // Neighbours decode up to the same byte, and so agree even where that splits a character.
            int PlaceOf(long offset) => Decode(encoding, bytes.AsSpan(0, (int)(offset - first))).Length;
            yield return new LogChunk(text, PlaceOf(start), end == evenEnd ? text.Length + 1 : PlaceOf(end));
        }
    }

    public bool Owns(int place) => place >= From && place < To;

    private static byte[] Read(FileStream file, long start, long end)
    {
        byte[] bytes = GC.AllocateUninitializedArray<byte>((int)(end - start));
        file.Position = start;
        int count = file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        bytes.AsSpan(count).Clear();
        return bytes;
    }

    private static string Decode(Encoding encoding, ReadOnlySpan<byte> bytes) =>
        encoding
            .GetString(bytes)
            .TrimStart('\uFEFF')
            .Replace("\r\n", "\n", StringComparison.Ordinal)
            .Replace('\r', '\n');
}
