using System.Runtime.CompilerServices;
using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Default;

/// <summary>
/// Random members. A large archive does not fit in the cache, so there each is drawn some calls before it is given out,
/// and fetched meanwhile. It may have been evicted since, which does no harm.
/// </summary>
internal sealed class MemberFeed(NativeHeap heap, ArchiveView archive, RandomStream random)
{
    private const int Ahead = 16;
    private const int LargeArchive = 1024;
    private readonly Rows<int> _drawn = new Rows<int>(heap).Filled(Ahead);
    private int _next;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Next()
    {
        int slot = archive.RandomSlot(random);
        if (archive.Count < LargeArchive)
        {
            return slot;
        }

        archive.Prefetch(slot);
        _next = (_next + 1) % Ahead;
        (slot, _drawn[_next]) = (_drawn[_next], slot);
        return slot;
    }

    public void Persist(StateCodec state)
    {
        _next = state.Index(_next, Ahead);
        state.Items(_drawn.All);
        StateCodec.Require(!_drawn.All.ContainsAnyExceptInRange(0, Math.Max(0, archive.Slots - 1)), "a drawn member");
    }
}
