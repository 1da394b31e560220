using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Archives.Blocks;

/// <summary>
/// The archive's storage: linked blocks of points, under linked levels of index blocks. It knows nothing of dominance.
/// </summary>
internal sealed unsafe class BlockChain
{
    private const int MostToShareWith = 24;
    private const int SampleSize = 32;
    private readonly int _objectives;
    private readonly int _cachedMembers;
    private readonly BlockPool _memberBlocks;
    private readonly BlockPool _indexBlocks;
    private int _addsUntilCalibration = Block.Capacity;

    public BlockChain(NativeHeap heap, int objectives)
    {
        _objectives = objectives;
        _cachedMembers = 300_000 / objectives;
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

    /// <summary>The block of level 1 that the nearest boxes lead down to. The chain must not be empty.</summary>
    public Block* NearestIndex()
    {
        Block* index = Root;
        while (index->Level > 1)
        {
            index = Block.Children(index)[LaneMask.LaneOf(Boxes.Nearest(index))];
        }

        return index;
    }

    /// <summary>Afterwards one <see cref="Insert"/> cannot run out of memory.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Reserve()
    {
        _memberBlocks.Reserve(1);
        _indexBlocks.Reserve(Root->Level + 1);
    }

    /// <summary>
    /// Stores the point under test in <paramref name="home"/> or a neighbour of it. The first point needs no home.
    /// </summary>
    public void Insert(int tag, Block* home)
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
            home = WithRoom(home);
        }

        int lane = home->Count++;
        Block.Tags(home)[lane] = tag;
        for (int d = 0; d < _objectives; d++)
        {
            Block.Values(home)[(d * Block.Capacity) + lane] = Boxes.Point[d];
        }

        Boxes.Widen(home);
        if (first)
        {
            Boxes.Fit(home);
        }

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

    /// <summary>
    /// Shrinks the boxes of children that lost entries, and unlinks those left empty. Says whether any box changed.
    /// </summary>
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

    /// <summary>
    /// Once the archive outgrows the cache, asks for all the children that will be visited at once, so that their
    /// misses overlap.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Prefetch(Block* index, uint lanes)
    {
        if (!Sse.IsSupported || Count < _cachedMembers)
        {
            return;
        }

        for (; lanes != 0; lanes &= lanes - 1)
        {
            // The header, and the tiles: one of doubles, or two of floats.
            Block* child = Block.Children(index)[LaneMask.Lowest(lanes)];
            byte* tiles = index->Level == 1 ? (byte*)Block.Values(child) : (byte*)Block.Lows(child);
            Sse.Prefetch0(child);
            for (byte* end = tiles + (_objectives * Block.Capacity * sizeof(double)); tiles < end; tiles += 256)
            {
                Sse.Prefetch0(tiles);
                Sse.Prefetch0(tiles + 64);
                Sse.Prefetch0(tiles + 128);
                Sse.Prefetch0(tiles + 192);
            }

            Sse.Prefetch0(tiles);
        }
    }

    private BlockPool PoolOf(int level) => level == 0 ? _memberBlocks : _indexBlocks;

    private Block* WithRoom(Block* block)
    {
        if (block->Count < Block.Capacity)
        {
            return block;
        }

        // Sharing with a neighbour that has room keeps blocks fuller than splitting alone, which settles at 69%.
        Block* sibling = block;
        if (block->Parent->Count > 1)
        {
            int nearest = Boxes.Nearest(block->Parent, except: 1u << block->Lane);
            sibling = Block.Children(block->Parent)[LaneMask.LaneOf(nearest)];
        }
        if (sibling->Count <= MostToShareWith)
        {
            Hand(block, Boxes.NearestTo(block, sibling, (Block.Capacity - sibling->Count) / 2), sibling);
        }
        else
        {
            sibling = Split(block);
        }

        return LaneMask.LaneOf(Boxes.Nearest(block->Parent)) == sibling->Lane ? sibling : block;
    }

    private Block* Split(Block* block)
    {
        if (block == Root)
        {
            Root = _indexBlocks.Take(block->Level + 1, null);
            Block.Attach(block, Root, Root->Count++);
        }
        else if (block->Parent->Count == Block.Capacity)
        {
            Split(block->Parent);
        }

        Block* sibling = PoolOf(block->Level).Take(block->Level, block);
        uint upper = Splitting.UpperPart(Boxes, block);
        Block.Attach(sibling, block->Parent, block->Parent->Count++);
        Hand(block, upper, sibling);
        return sibling;
    }

    /// <summary>Moves entries to a block with the same parent.</summary>
    private void Hand(Block* block, uint lanes, Block* sibling)
    {
        for (uint rest = lanes; rest != 0; rest &= rest - 1)
        {
            Block.Move(block, LaneMask.Lowest(rest), sibling, sibling->Count++, _objectives);
        }

        Block.Remove(block, lanes, _objectives);
        Boxes.Fit(block);
        Boxes.Fit(sibling);
    }

    /// <summary>
    /// Follows the front as it grows and moves, so that boxes stay sharp whatever the objectives' units.
    /// </summary>
    private void Calibrate()
    {
        _addsUntilCalibration = Math.Max(Count, 8 * Block.Capacity);
        int size = Math.Min(SampleSize, Count);
        double** members = stackalloc double*[size];
        Block* block = First(0);
        for (int i = 0, passed = 0; i < size; i++)
        {
            int wanted = (int)((long)i * Count / size);
            for (; passed + block->Count <= wanted; block = block->Next)
            {
                passed += block->Count;
            }

            members[i] = Block.Values(block) + wanted - passed;
        }

        Span<double> sample = stackalloc double[size];
        for (int d = 0; d < _objectives; d++)
        {
            for (int i = 0; i < size; i++)
            {
                sample[i] = members[i][d * Block.Capacity];
            }

            sample.Sort();
            Boxes.Calibrate(d, sample);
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
