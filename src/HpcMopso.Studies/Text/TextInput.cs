using System.Text;

namespace HpcMopso.Studies.Text;

/// <summary>An open file, whose stream stands after its head.</summary>
internal sealed record PeekedFile(string Name, Stream Stream, byte[] Head);

/// <summary>The one place where users' files become text.</summary>
internal static class TextInput
{
    /// <summary>
    /// Follows a byte-order mark, then <paramref name="encodingName"/>, then the zero bytes of unmarked UTF-16.
    /// Otherwise it is UTF-8, and bytes that are not are read as Windows-1252, with a note.
    /// </summary>
    public static LineReader Open(string path, IListener listener, string? encodingName = null) =>
        Decode(Peek(path), listener, encodingName);

    /// <summary>Opens a file, and reads the first bytes that tell what it is.</summary>
    public static PeekedFile Peek(string path) => Peek(path, OpenFile(path));

    /// <inheritdoc cref="Peek(string)"/>
    public static PeekedFile Peek(string name, Stream stream)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        byte[] head = new byte[4];
        head = head[..stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
        return new PeekedFile(name, stream, head);
    }

    public static LineReader Decode(PeekedFile file, IListener listener, string? encodingName)
    {
        (string name, Stream stream, byte[] head) = file;
        Encoding encoding = head switch
        {
            [0xFF, 0xFE, 0, 0] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            not [0xEF, 0xBB, 0xBF, ..] when encodingName != null => Named(encodingName),
            [not 0, 0, not 0, _] => Encoding.Unicode,
            [0, not 0, _, not 0] => Encoding.BigEndianUnicode,
            _ => Encoding.GetEncoding(
                "utf-8",
                EncoderFallback.ReplacementFallback,
                new Windows1252Fallback(name, listener)
            ),
        };
        return new LineReader(name, stream, head, encoding);
    }

    /// <summary>An encoding under which a file's bytes become text and come back unchanged.</summary>
    public static Encoding Keeping(ReadOnlySpan<byte> bytes) =>
        MarkedUtf16(bytes) ?? (System.Text.Unicode.Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1);

    public static Encoding? MarkedUtf16(ReadOnlySpan<byte> head) =>
        head switch
        {
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };

    private static FileStream OpenFile(string path) =>
        File.Exists(path)
            ? new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 0)
            : throw new FileNotFoundException($"there is no file '{path}'");

    private static Encoding Named(string name)
    {
        try
        {
            return Encoding.GetEncoding(
                name.StartsWith("cp125", StringComparison.OrdinalIgnoreCase) ? $"windows-{name[2..]}" : name
            );
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new ArgumentException(
                $"there is no encoding {Quote.Of(name)}; try a name such as windows-1251, shift_jis or macintosh"
            );
        }
    }

    private sealed class Windows1252Fallback(string name, IListener listener) : DecoderFallback
    {
        private bool _noted;

        public override int MaxCharCount => 4;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new Buffer(this);

        private string Decode(byte[] bytes)
        {
            if (!_noted)
            {
                listener.Say(
                    $"{name}: this is not UTF-8, so it is read as Windows-1252; if letters look wrong, save it as "
                        + "UTF-8 or give a table's --encoding"
                );
            }

            _noted = true;
            return Encoding.GetEncoding(1252).GetString(bytes);
        }

        private sealed class Buffer(Windows1252Fallback owner) : DecoderFallbackBuffer
        {
            private string _text = "";
            private int _next;

            public override int Remaining => _text.Length - _next;

            public override bool Fallback(byte[] bytesUnknown, int index)
            {
                _text = owner.Decode(bytesUnknown);
                _next = 0;
                return true;
            }

            public override char GetNextChar() => _next < _text.Length ? _text[_next++] : '\0';

            public override bool MovePrevious() => _next > 0 && _next-- > 0;
        }
    }
}
