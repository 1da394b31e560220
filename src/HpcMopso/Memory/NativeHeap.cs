using System.Runtime.InteropServices;

[module: System.Runtime.CompilerServices.SkipLocalsInit]

namespace HpcMopso.Memory;

/// <summary>
/// The one owner of an object's native memory. Public entry points lock the heap, which serialises callers and keeps
/// the finalizer away while pointers into it are in use.
/// </summary>
/// <remarks>
/// Small allocations are cut from shared chunks, which live as long as the heap; a large one has a chunk of its own.
/// Once a heap has outgrown a few small chunks it asks for huge pages.
/// </remarks>
internal sealed unsafe class NativeHeap : IDisposable
{
    private const int Alignment = 64;
    private const int SmallChunk = 32 << 10;
    private const int SmallTotal = 256 << 10;
    private const int HugePage = HugePages.Bytes;
    private const int Large = HugePage / 2;
    private Chunk* _chunks;
    private byte* _next;
    private byte* _end;

    ~NativeHeap() => FreeAll();

    /// <summary>The bytes handed out so far, whether or not they are still in use.</summary>
    public long Allocated { get; private set; }

    public bool IsDisposed { get; private set; }

    /// <summary>Uninitialised memory, aligned to a cache line.</summary>
    public void* Allocate(long bytes)
    {
        bytes = (Math.Max(bytes, 1) + Alignment - 1) & -Alignment;
        Allocated += bytes;
        if (bytes > Large)
        {
            return NewChunk(bytes);
        }

        if (bytes > _end - _next)
        {
            long size = Allocated > SmallTotal ? HugePage - Alignment : Math.Max(bytes, SmallChunk);
            _next = NewChunk(size);
            _end = _next + size;
        }

        _next += bytes;
        return _next - bytes;
    }

    /// <summary>Gives back an allocation of that size, if it is a large one.</summary>
    public void Release(void* memory, long bytes)
    {
        if (bytes <= Large)
        {
            return;
        }

        Chunk* chunk = (Chunk*)((byte*)memory - Alignment);
        ref Chunk* link = ref _chunks;
        while (link != chunk)
        {
            link = ref link->Next;
        }

        link = chunk->Next;
        NativeMemory.AlignedFree(chunk);
    }

    public void Dispose()
    {
        FreeAll();
        GC.SuppressFinalize(this);
    }

    private byte* NewChunk(long bytes)
    {
        nuint size = checked((nuint)(bytes + Alignment));
        bool huge = bytes > Large && OperatingSystem.IsLinux();
        var chunk = (Chunk*)NativeMemory.AlignedAlloc(size, (nuint)(huge ? HugePage : Alignment));
        if (huge)
        {
            HugePages.AskFor(chunk, (long)size);
        }

        chunk->Next = _chunks;
        _chunks = chunk;
        return (byte*)chunk + Alignment;
    }

    private void FreeAll()
    {
        IsDisposed = true;
        while (_chunks != null)
        {
            Chunk* chunk = _chunks;
            _chunks = chunk->Next;
            NativeMemory.AlignedFree(chunk);
        }
    }

    private struct Chunk
    {
        public Chunk* Next;
    }
}
