using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace HpcMopso.Memory;

/// <summary>A growable row-major table in native memory, with checked indexing. With width 1 it is a list.</summary>
internal sealed unsafe class Rows<T>(NativeHeap heap, int width = 1)
    where T : unmanaged
{
    private int _capacity;

    public int Width => width;

    public int Count { get; private set; }

    /// <summary>Valid until the table next grows.</summary>
    public T* Data { get; private set; }

    public Span<T> All
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.CreateSpan(ref *Data, checked(Count * width));
    }

    /// <summary>An item of a list.</summary>
    public ref T this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Data[Checked(row)];
    }

    /// <summary>Uninitialised items that last as long as the heap.</summary>
    public static Span<T> Scratch(NativeHeap heap, int count) => new(heap.Allocate((long)count * sizeof(T)), count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<T> Row(int row) => MemoryMarshal.CreateSpan(ref *Address(row), width);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T* Address(int row) => Data + (Checked(row) * (uint)width);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(T item)
    {
        Resize(Count + 1);
        this[Count - 1] = item;
    }

    /// <summary>New rows are not initialised.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Resize(int count)
    {
        Reserve(count);
        Count = count;
    }

    public Rows<T> Filled(int count, T value = default)
    {
        Resize(count);
        All.Fill(value);
        return this;
    }

    public void Clear() => Count = 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Reserve(int count)
    {
        if ((uint)count > (uint)_capacity)
        {
            Grow(count);
        }
    }

    public void Persist(StateCodec state)
    {
        Resize(state.Length(Count, (long)width * sizeof(T)));
        for (int row = 0, chunk = Math.Max(1, (1 << 16) / Math.Max(1, width)); row < Count; row += chunk)
        {
            state.Items(new Span<T>(Address(row), Math.Min(chunk, Count - row) * width));
        }
    }

    [DoesNotReturn]
    private static void ThrowOutOfRange(int row) => throw new ArgumentOutOfRangeException(nameof(row), row, null);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private nuint Checked(int row)
    {
        if ((uint)row >= (uint)Count)
        {
            ThrowOutOfRange(row);
        }

        return (uint)row;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Grow(int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        long rowBytes = (long)width * sizeof(T);

        // A large table has pages of its own, which cost nothing until they are used, so it can afford fewer moves.
        long factor = _capacity * rowBytes is >= HugePages.Bytes / 4 and <= 8 * HugePages.Bytes ? 8 : 2;
        int capacity = (int)Math.Clamp(factor * _capacity, count, int.MaxValue);
        var data = (T*)heap.Allocate(capacity * rowBytes);
        NativeMemory.Copy(Data, data, (nuint)(Count * rowBytes));
        heap.Release(Data, _capacity * rowBytes);
        Data = data;
        _capacity = capacity;
    }
}
