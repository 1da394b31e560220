using System.Runtime.CompilerServices;

namespace HpcMopso;

/// <summary>
/// An unbounded set of mutually non-dominating points, each with a tag of the caller's. Which points are members never
/// depends on the blocks' layout, but the order in which tags are listed does: callers must not choose by it.
/// Points hold no NaN.
/// </summary>
internal sealed unsafe class LinkedArchive
{
    private readonly int _objectives;

    // The point under test, exact and mapped for the boxes.
    private readonly double* _point;
    private readonly float* _mapped;
    private Block* _vacancy;

    public LinkedArchive(NativeHeap heap, int objectives)
    {
        _objectives = objectives;
        _point = new Rows<double>(heap).Filled(objectives).Data;
        _mapped = new Rows<float>(heap).Filled(objectives).Data;
        Chain = new BlockChain(heap, objectives);
        Evicted = new Rows<int>(heap);
    }

    public BlockChain Chain { get; }

    public int Count => Chain.Count;

    /// <summary>The tags of the members that the last successful <see cref="Add"/> removed.</summary>
    public Rows<int> Evicted { get; }

    /// <summary>Lines 11 to 13 of Algorithm 1: adds a point unless a member weakly dominates it, and removes those it dominates.</summary>
    public bool Add(ReadOnlySpan<double> point, int tag)
    {
        if (Covers(point))
        {
            return false;
        }

        // Memory is claimed before anything changes, so running out of it loses no member.
        Chain.Reserve();
        Evicted.Clear();
        Evicted.Reserve(Count);
        _vacancy = null;
        Evict(Chain.Root);
        Chain.Insert(_point, _mapped, tag, _vacancy);
        return true;
    }

    /// <summary>Whether a member weakly dominates the point.</summary>
    public bool Covers(ReadOnlySpan<double> point)
    {
        Aim(point);
        return AnyBelow(Chain.Root);
    }

    /// <summary>
    /// Appends the tags of the members on one side of the point, an equal one included. Returns false, with the list cut
    /// short, exactly when it would grow longer than <paramref name="limit"/>.
    /// </summary>
    public bool Find<TSide>(ReadOnlySpan<double> point, Rows<int> tags, int limit = int.MaxValue)
        where TSide : struct, ISide
    {
        Aim(point);
        return Collect<TSide>(Chain.Root, tags, limit);
    }

    /// <summary>Every member's tag and, row by row, its objectives.</summary>
    public void CopyTo(Span<int> tags, Span<double> values)
    {
        int row = 0;
        for (Block* block = Chain.First(0); block != null; block = block->Next)
        {
            for (int lane = 0; lane < block->Count; lane++, row++)
            {
                tags[row] = Block.Tags(block)[lane];
                for (int d = 0; d < _objectives && !values.IsEmpty; d++)
                {
                    values[(row * _objectives) + d] = Block.Values(block)[(d * Block.Capacity) + lane];
                }
            }
        }
    }

    private void Aim(ReadOnlySpan<double> point)
    {
        for (int d = 0; d < _objectives; d++)
        {
            _point[d] = point[d];
        }

        Chain.Boxes.Map(_point, _mapped);
    }

    /// <summary>The children of an index block that may hold a member on that side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint Children<TSide>(Block* index)
        where TSide : struct, ISide =>
        Dominance.Mask<float, TSide>(TSide.IsBelow ? Block.Lows(index) : Block.Highs(index, _objectives), index->Count, _mapped, _objectives);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint Members<TSide>(Block* block)
        where TSide : struct, ISide =>
        Dominance.Mask<double, TSide>(Block.Values(block), block->Count, _point, _objectives);

    private bool AnyBelow(Block* index)
    {
        for (uint lanes = Children<Below>(index); lanes != 0; lanes &= lanes - 1)
        {
            Block* child = Block.Children(index)[LaneMask.Lowest(lanes)];
            if (index->Level == 1 ? Members<Below>(child) != 0 : AnyBelow(child))
            {
                return true;
            }
        }

        return false;
    }

    private bool Collect<TSide>(Block* index, Rows<int> tags, int limit)
        where TSide : struct, ISide
    {
        for (uint lanes = Children<TSide>(index); lanes != 0; lanes &= lanes - 1)
        {
            Block* child = Block.Children(index)[LaneMask.Lowest(lanes)];
            if (index->Level > 1)
            {
                if (!Collect<TSide>(child, tags, limit))
                {
                    return false;
                }
            }
            else if (Members<TSide>(child) is not 0 and var found && Append(child, found, tags) > limit)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Removes the members under an index block that the point dominates. Says whether the block's box may have shrunk.</summary>
    private bool Evict(Block* index)
    {
        uint emptied = 0;
        bool shrunk = false;
        for (uint lanes = Children<Above>(index); lanes != 0; lanes &= lanes - 1)
        {
            int lane = LaneMask.Lowest(lanes);
            Block* child = Block.Children(index)[lane];
            if (index->Level == 1 ? EvictMembers(child) : Evict(child))
            {
                emptied |= child->Count == 0 ? 1u << lane : 0;
                shrunk |= child->Count == 0 || Chain.Boxes.Fit(child);
            }
        }

        if (emptied != 0)
        {
            Chain.Remove(index, emptied);
        }

        return shrunk;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool EvictMembers(Block* block)
    {
        uint lanes = Members<Above>(block);
        if (lanes == 0)
        {
            return false;
        }

        Append(block, lanes, Evicted);
        Chain.Remove(block, lanes);
        _vacancy = block->Count > 0 ? block : _vacancy;
        return true;
    }

    private static int Append(Block* block, uint lanes, Rows<int> tags)
    {
        int count = tags.Count;
        tags.Resize(count + LaneMask.Count(lanes));
        for (int* next = tags.Data + count; lanes != 0; lanes &= lanes - 1)
        {
            *next++ = Block.Tags(block)[LaneMask.Lowest(lanes)];
        }

        return tags.Count;
    }
}
