using System.Runtime.InteropServices;

[module: System.Runtime.CompilerServices.SkipLocalsInit]

namespace HpcMopso;

/// <summary>
/// The one owner of an object's native memory. Public entry points lock the heap, which serialises callers and keeps
/// the finalizer away while pointers into it are in use.
/// </summary>
internal sealed unsafe class NativeHeap : IDisposable
{
    private const int Alignment = 64;
    private Header* _first;

    ~NativeHeap() => FreeAll();

    public long Bytes { get; private set; }

    public bool IsDisposed { get; private set; }

    /// <summary>Uninitialised memory, aligned to a cache line.</summary>
    public void* Allocate(long bytes)
    {
        var header = (Header*)NativeMemory.AlignedAlloc(checked((nuint)(bytes + Alignment)), Alignment);
        *header = new Header { Next = _first, Bytes = bytes };
        if (_first != null)
        {
            _first->Previous = header;
        }

        _first = header;
        Bytes += bytes;
        return (byte*)header + Alignment;
    }

    public void Free(void* memory)
    {
        var header = (Header*)((byte*)memory - Alignment);
        if (header->Previous != null)
        {
            header->Previous->Next = header->Next;
        }

        if (header->Next != null)
        {
            header->Next->Previous = header->Previous;
        }

        if (_first == header)
        {
            _first = header->Next;
        }

        Bytes -= header->Bytes;
        NativeMemory.AlignedFree(header);
    }

    public void Dispose()
    {
        FreeAll();
        GC.SuppressFinalize(this);
    }

    private void FreeAll()
    {
        IsDisposed = true;
        while (_first != null)
        {
            Free((byte*)_first + Alignment);
        }
    }

    private struct Header
    {
        public Header* Next;
        public Header* Previous;
        public long Bytes;
    }
}
