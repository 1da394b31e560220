using System.Text;

namespace HpcMopso.Studies.Text;

/// <summary>Reads lines that end in LF, CRLF or CR, and refuses an endless one before it fills the memory.</summary>
internal sealed class LineReader(string name, Stream stream, byte[] head, Encoding encoding) : ILines
{
    public const int LongestLine = 1 << 24;
    private const int ChunkBytes = 1 << 16;
    private readonly Decoder _decoder = encoding.GetDecoder();
    private readonly byte[] _bytes = new byte[ChunkBytes];
    private readonly char[] _chars = new char[encoding.GetMaxCharCount(ChunkBytes)];
    private readonly StringBuilder _partial = new();
    private byte[] _head = head;
    private int _start;
    private int _end;
    private bool _afterCr;
    private bool _ended;

    public string Name => name;

    public long Line { get; private set; }

    /// <summary>False if the input ended within the last line read.</summary>
    public bool LineWasEnded => !_ended || _end > 0;

    public string PreviousEnding { get; private set; } = "\n";

    public string? ReadLine()
    {
        PreviousEnding = _afterCr ? "\r" : "\n";
        while (_start < _end || Fill())
        {
            if (_afterCr && _chars[_start] == '\n')
            {
                _start = _start + 1;
                PreviousEnding = "\r\n";
            }

            Span<char> rest = _chars.AsSpan(_start.._end);
            int stop = rest.IndexOfAny('\n', '\r', '\0');
            _afterCr = stop >= 0 && rest[stop] == '\r';
            if (stop >= 0 && rest[stop] == '\0')
            {
                throw new InvalidDataException($"{name}, line {Line + 1}: this is not a text file");
            }

            if (_partial.Length + (stop < 0 ? rest.Length : stop) > LongestLine)
            {
                throw new InvalidDataException(
                    $"{name}, line {Line + 1}: the line is longer than the limit of {LongestLine} characters"
                );
            }

            _start += stop < 0 ? rest.Length : stop + 1;
            if (stop >= 0)
            {
                return Finish(rest[..stop]);
            }

            _partial.Append(rest);
        }

        return _partial.Length > 0 ? Finish([]) : null;
    }

    public void Dispose() => stream.Dispose();

    /// <summary>
    /// Files that were joined can have a byte-order mark on any line, and old DOS files end in Ctrl-Z.
    /// </summary>
    private string Finish(ReadOnlySpan<char> tail)
    {
        string line = _partial.Length == 0 ? tail.ToString() : _partial.Append(tail).ToString();
        _partial.Clear();
        Line++;
        return line.TrimStart('\uFEFF').TrimEnd('\x1A');
    }

    private bool Fill()
    {
        _start = 0;
        _end = 0;
        while (_end == 0 && !_ended)
        {
            ReadOnlySpan<byte> bytes = _head.Length > 0 ? _head : _bytes.AsSpan(0, stream.Read(_bytes));
            _ended = bytes.IsEmpty;
            _end = _decoder.GetChars(bytes, _chars, flush: _ended);
            _head = [];
        }

        return _end > 0;
    }
}
