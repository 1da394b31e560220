using System.Runtime.InteropServices;
using System.Text;

namespace HpcMopso.Memory;

/// <summary>
/// Moves state to or from a stream, little-endian. Each component lists its state once, in a <c>Persist</c> method
/// that serves both directions, so saving and loading cannot drift apart.
/// </summary>
internal sealed class StateCodec(Stream stream, bool reading)
{
    public bool Reading => reading;

    public bool AtEnd => stream.Position == stream.Length;

    public static void Require(bool condition, string what)
    {
        if (!condition)
        {
            throw new InvalidDataException($"{what} is not valid");
        }
    }

    public T Value<T>(T value)
        where T : unmanaged
    {
        Items(new Span<T>(ref value));
        return value;
    }

    public T Read<T>()
        where T : unmanaged => Value(default(T));

    public List<T> ReadList<T>(Func<T> readItem)
    {
        var items = new List<T>();
        int count = Length(0, sizeof(int));
        while (items.Count < count)
        {
            items.Add(readItem());
        }

        return items;
    }

    public bool Flag(bool value) => Value(value ? (byte)1 : (byte)0) != 0;

    public int Index(int value, int count)
    {
        value = Value(value);
        Require((uint)value < (uint)count, "an index");
        return value;
    }

    /// <summary>
    /// A number of items that follow. It is held to the bytes left, so a damaged one allocates nothing large.
    /// </summary>
    public int Length(int count, long bytesEach)
    {
        count = Value(count);
        Require(!reading || (count >= 0 && count * bytesEach <= stream.Length - stream.Position), "a length");
        return count;
    }

    public void Items<T>(Span<T> items)
        where T : unmanaged
    {
        if (reading)
        {
            stream.ReadExactly(MemoryMarshal.AsBytes(items));
        }
        else
        {
            stream.Write(MemoryMarshal.AsBytes(items));
        }
    }

    public T[] Array<T>(T[] items)
        where T : unmanaged
    {
        int length = Length(items.Length, System.Runtime.CompilerServices.Unsafe.SizeOf<T>());
        items = reading ? new T[length] : items;
        Items(items.AsSpan());
        return items;
    }

    public string Text(string? value) => Encoding.UTF8.GetString(Array(Encoding.UTF8.GetBytes(value ?? "")));

    /// <summary>Null and the empty text are one.</summary>
    public string? OptionalText(string? value)
    {
        string text = Text(value);
        return text.Length > 0 ? text : null;
    }
}
