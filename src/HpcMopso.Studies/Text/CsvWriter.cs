using System.Text;

namespace HpcMopso.Studies.Text;

/// <summary>Writes a large table, with its numbers formatted straight into the buffer.</summary>
internal sealed class CsvWriter(Stream stream)
{
    private const int BufferBytes = 1 << 17;
    private readonly byte[] _buffer = new byte[BufferBytes];
    private int _used;

    public void Write(Cell cell, bool endsRow)
    {
        if (cell.Text != null || _used + Numbers.Room > BufferBytes)
        {
            Flush();
        }

        if (cell.Text == null)
        {
            _used += Numbers.Write(cell.Number, _buffer.AsSpan(_used));
        }
        else
        {
            stream.Write(Encoding.UTF8.GetBytes(Csv.Quoted(Csv.AsText(cell.Text))));
        }

        _buffer[_used++] = (byte)(endsRow ? '\n' : ',');
    }

    public void Flush()
    {
        stream.Write(_buffer, 0, _used);
        _used = 0;
    }
}
