namespace HpcMopso;

/// <summary>The archive's storage: linked blocks of points, under linked levels of index blocks. It knows nothing of dominance.</summary>
internal sealed unsafe class BlockChain
{
    private const int SampleSize = 32;
    private readonly int _objectives;
    private readonly BlockPool _memberBlocks, _indexBlocks;
    private int _addsUntilCalibration = Block.Capacity;

    public BlockChain(NativeHeap heap, int objectives)
    {
        _objectives = objectives;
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
        else if (home == null)
        {
            home = NearestWithRoom(mapped);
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

    /// <summary>Removes members from a block of level 0, or unlinks emptied children from an index block.</summary>
    public void Remove(Block* block, uint lanes)
    {
        if (block->Level == 0)
        {
            Count -= LaneMask.Count(lanes);
        }
        else
        {
            for (uint rest = lanes; rest != 0; rest &= rest - 1)
            {
                PoolOf(block->Level - 1).Return(Block.Children(block)[LaneMask.Lowest(rest)]);
            }
        }

        Block.Remove(block, lanes, _objectives);
    }

    private BlockPool PoolOf(int level) => level == 0 ? _memberBlocks : _indexBlocks;

    private Block* NearestWithRoom(float* mapped)
    {
        Block* block = Root;
        while (block->Level > 0)
        {
            block = Block.Children(block)[Boxes.Nearest(block, mapped)];
        }

        if (block->Count < Block.Capacity)
        {
            return block;
        }

        Block* sibling = Split(block);
        return Boxes.Nearest(block->Parent, mapped) == sibling->Lane ? sibling : block;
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
        uint upper = Boxes.UpperHalf(block);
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
