using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace HpcMopso;

/// <summary>The archive's storage: linked blocks of points, under linked levels of index blocks. It knows nothing of dominance.</summary>
internal sealed unsafe class BlockChain
{
    private const int SampleSize = 32;
    private readonly int _objectives, _cachedMembers;
    private readonly BlockPool _memberBlocks, _indexBlocks;
    private int _addsUntilCalibration = Block.Capacity;

    public BlockChain(NativeHeap heap, int objectives)
    {
        (_objectives, _cachedMembers) = (objectives, objectives <= 4 ? 120_000 / objectives : int.MaxValue);
        Boxes = new Boxes(heap, objectives);
        _memberBlocks = new BlockPool(heap, Block.MemberBlockBytes(objectives));
        _indexBlocks = new BlockPool(heap, Block.IndexBlockBytes(objectives));
        _indexBlocks.Reserve(1);
        Root = _indexBlocks.Take(1, null);
    }

    public Boxes Boxes { get; }

    /// <summary>Always an index block, and the only block that may be empty.</summary>
    public Block* Root { get; private set; }

    public int Count { get; private set; }

    /// <summary>The head of a level's list, or null.</summary>
    public Block* First(int level)
    {
        Block* block = Root;
        while (block != null && block->Level > level)
        {
            block = block->Count == 0 ? null : Block.Children(block)[0];
        }

        while (block != null && block->Previous != null)
        {
            block = block->Previous;
        }

        return block;
    }

    /// <summary>Afterwards one <see cref="Insert"/> cannot run out of memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Reserve()
    {
        _memberBlocks.Reserve(1);
        _indexBlocks.Reserve(Root->Level + 1);
    }

    /// <summary>Stores a point in <paramref name="home"/>, or if that is null in the nearest block.</summary>
    public void Insert(double* point, float* mapped, int tag, Block* home)
    {
        bool first = Count++ == 0;
        if (first)
        {
            Root->Level = 1;
            home = _memberBlocks.Take(0, null);
            Block.Attach(home, Root, Root->Count++);
        }
        else
        {
            home = WithRoom(home == null ? Nearest(mapped) : home, mapped);
        }

        int lane = home->Count++;
        Block.Tags(home)[lane] = tag;
        for (int d = 0; d < _objectives; d++)
        {
            Block.Values(home)[(d * Block.Capacity) + lane] = point[d];
        }

        if (first)
        {
            Boxes.Fit(home);
        }

        Boxes.Widen(home, mapped);
        if (--_addsUntilCalibration == 0)
        {
            Calibrate();
        }
    }

    /// <summary>The parent must be refitted afterwards.</summary>
    public void RemoveMembers(Block* block, uint lanes)
    {
        Count -= LaneMask.Count(lanes);
        Block.Remove(block, lanes, _objectives);
    }

    /// <summary>Shrinks the boxes of children that lost entries, and unlinks those left empty. Says whether any box changed.</summary>
    public bool Refit(Block* index, uint lanes)
    {
        uint emptied = 0;
        bool changed = false;
        for (; lanes != 0; lanes &= lanes - 1)
        {
            Block* child = Block.Children(index)[LaneMask.Lowest(lanes)];
            changed |= child->Count == 0 || Boxes.Fit(child);
            if (child->Count == 0)
            {
                emptied |= 1u << LaneMask.Lowest(lanes);
                PoolOf(child->Level).Return(child);
            }
        }

        Block.Remove(index, emptied, _objectives);
        return changed;
    }

    /// <summary>Once the archive outgrows the cache, asks for all the children that will be visited at once, so that their misses overlap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(Block* index, uint lanes)
    {
        if (!Sse.IsSupported || Count < _cachedMembers)
        {
            return;
        }

        for (int bytes = index->Level == 1 ? Block.MemberBlockBytes(_objectives) : Block.IndexBlockBytes(_objectives); lanes != 0; lanes &= lanes - 1)
        {
            byte* child = (byte*)Block.Children(index)[LaneMask.Lowest(lanes)];
            for (int offset = 0; offset < bytes; offset += 64)
            {
                Sse.Prefetch0(child + offset);
            }
        }
    }

    private BlockPool PoolOf(int level) => level == 0 ? _memberBlocks : _indexBlocks;

    private Block* Nearest(float* mapped)
    {
        Block* block = Root;
        while (block->Level > 0)
        {
            block = Block.Children(block)[LaneMask.LaneOf(Boxes.Nearest(block, mapped))];
        }

        return block;
    }

    private Block* WithRoom(Block* block, float* mapped)
    {
        if (block->Count < Block.Capacity)
        {
            return block;
        }

        Block* sibling = Split(block, mapped);
        return LaneMask.LaneOf(Boxes.Nearest(block->Parent, mapped)) == sibling->Lane ? sibling : block;
    }

    private Block* Split(Block* block, float* mapped)
    {
        if (block == Root)
        {
            Root = _indexBlocks.Take(block->Level + 1, null);
            Block.Attach(block, Root, Root->Count++);
        }
        else if (block->Parent->Count == Block.Capacity)
        {
            Split(block->Parent, mapped);
        }

        Block* sibling = PoolOf(block->Level).Take(block->Level, block);
        uint upper = Boxes.UpperPart(block, mapped);
        for (uint rest = upper; rest != 0; rest &= rest - 1)
        {
            Block.Move(block, LaneMask.Lowest(rest), sibling, sibling->Count++, _objectives);
        }

        Block.Remove(block, upper, _objectives);
        Block.Attach(sibling, block->Parent, block->Parent->Count++);
        Boxes.Fit(block);
        Boxes.Fit(sibling);
        return sibling;
    }

    /// <summary>Follows the front as it grows and moves, so that float boxes stay sharp whatever the objectives' units.</summary>
    private void Calibrate()
    {
        _addsUntilCalibration = Math.Max(Count, 8 * Block.Capacity);
        int size = Math.Min(SampleSize, Count);
        Span<double> samples = stackalloc double[_objectives * size];
        Block* block = First(0);
        for (int i = 0, passed = 0; i < size; i++)
        {
            int wanted = (int)((long)i * Count / size);
            for (; passed + block->Count <= wanted; block = block->Next)
            {
                passed += block->Count;
            }

            for (int d = 0; d < _objectives; d++)
            {
                samples[(d * size) + i] = Block.Values(block)[(d * Block.Capacity) + wanted - passed];
            }
        }

        for (int d = 0; d < _objectives; d++)
        {
            Boxes.Calibrate(d, samples.Slice(d * size, size));
        }

        for (int level = 0; level < Root->Level; level++)
        {
            for (block = First(level); block != null; block = block->Next)
            {
                Boxes.Fit(block);
            }
        }
    }
}
