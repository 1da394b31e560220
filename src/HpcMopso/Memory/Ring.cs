using System.Runtime.CompilerServices;

namespace HpcMopso.Memory;

/// <summary>The last few rows that were pushed, in no particular order.</summary>
internal sealed class Ring<T>(NativeHeap heap, int capacity, int width = 1)
    where T : unmanaged
{
    private readonly Rows<T> _rows = new(heap, width);
    private int _next;

    public int Count => _rows.Count;

    /// <summary>Where the last row went.</summary>
    public int Newest => (_next + capacity - 1) % capacity;

    public Span<T> All => _rows.All;

    public Span<T> Row(int index) => _rows.Row(index);

    public T this[int index] => _rows[index];

    /// <summary>The item that was pushed so many before the last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Before(int age)
    {
        int index = _next - 1 - age;
        return _rows[index + ((index >> 31) & capacity)];
    }

    /// <summary>The row to fill: a new one, or the oldest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> Push()
    {
        int index = _next;
        _rows.Resize(Math.Max(Count, index + 1));
        _next = index + 1 == capacity ? 0 : index + 1;
        return _rows.Row(index);
    }

    public void Persist(StateCodec state)
    {
        _next = state.Index(_next, capacity);
        _rows.Persist(state);
        StateCodec.Require(Count == capacity || Count == _next, "a ring's length");
    }
}
