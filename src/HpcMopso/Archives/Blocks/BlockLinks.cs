using System.Runtime.CompilerServices;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Archives.Blocks;

/// <summary>Small linked blocks, under linked levels of their bounding boxes.</summary>
internal sealed unsafe class BlockLinks : Links
{
    private readonly int _objectives;
    private readonly Guards _guards;
    private readonly Boxes _boxes;
    private readonly uint* _found;

    // What the pass over a new point gathers: the best block for it so far, and whom it evicts.
    private Block* _home;
    private int _homeDistance;
    private Rows<int>? _evicted;
    private bool _mayBeCovered;

    public BlockLinks(NativeHeap heap, int objectives, Guards guards)
    {
        _objectives = objectives;
        _guards = guards;
        Chain = new BlockChain(heap, objectives);
        _boxes = Chain.Boxes;
        _found = _boxes.Found;
    }

    private enum Effect
    {
        Untouched,
        Shrunk,
        Covered,
    }

    public BlockChain Chain { get; }

    private bool HasHomeThatHoldsIt => _homeDistance < Block.Capacity;

    public override bool Add(ReadOnlySpan<double> point, int tag, Rows<int>? evicted, bool mayBeCovered)
    {
        // Memory is claimed before anything changes.
        Chain.Reserve();
        _boxes.Aim(point);
        _homeDistance = int.MaxValue;
        _evicted = evicted;
        _mayBeCovered = mayBeCovered;
        _home = null;
        Block* root = Chain.Root;
        Effect effect = root->Level > 1 ? Offer(root) : OfferToMembers(root, reachesBelow: true, reachesAbove: true);
        if (effect == Effect.Covered)
        {
            return false;
        }

        // The pass skips blocks that the point lies beside, and the nearest may be one of them.
        if (!HasHomeThatHoldsIt && Chain.Count > 0)
        {
            ConsiderHome(Chain.NearestIndex(), holding: 0);
        }

        Chain.Insert(tag, _home);
        Count = Chain.Count;
        return true;
    }

    public override void Remove(ReadOnlySpan<double> point)
    {
        _boxes.Aim(point);
        _evicted = null;
        RemoveAbove(Chain.Root);
        Count = Chain.Count;
    }

    public override void CopyTo(Span<int> tags, Span<double> values)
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

    public override bool Covers(ReadOnlySpan<double> point)
    {
        _boxes.Aim(point);
        return AnyBelow(Chain.Root);
    }

    /// <inheritdoc cref="LinkedArchive.Find"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Find<TSide>(ReadOnlySpan<double> point, Rows<int> tags, int limit)
        where TSide : struct, ISide
    {
        _boxes.Aim(point);
        return Collect<TSide>(Chain.Root, tags, limit);
    }

    private bool AnyBelow(Block* index)
    {
        uint lanes = _boxes.Search<Below>(index);
        if (index->Level == 1 && lanes != 0)
        {
            PostGuard(index, LaneMask.Lowest(lanes));
            return true;
        }

        while (lanes != 0 && !AnyBelow(Block.Children(index)[LaneMask.Lowest(lanes)]))
        {
            lanes &= lanes - 1;
        }

        return lanes != 0;
    }

    /// <summary>Takes a member that was just found in this child.</summary>
    private void PostGuard(Block* index, int lane) =>
        _guards.Post(Block.Values(Block.Children(index)[lane]) + LaneMask.Lowest(_found[lane]), stride: Block.Capacity);

    private bool Collect<TSide>(Block* index, Rows<int> tags, int limit)
        where TSide : struct, ISide
    {
        uint lanes = _boxes.Search<TSide>(index);
        if (index->Level == 1)
        {
            return lanes == 0 || TryAppend(index, lanes, tags, limit);
        }

        while (lanes != 0 && Collect<TSide>(Block.Children(index)[LaneMask.Lowest(lanes)], tags, limit))
        {
            lanes &= lanes - 1;
        }

        return lanes == 0;
    }

    /// <summary>Lists the members that were just found in these children, unless the list would be too long.</summary>
    private bool TryAppend(Block* index, uint lanes, Rows<int> tags, int limit)
    {
        int count = tags.Count;
        int total = count;
        for (uint rest = lanes; rest != 0; rest &= rest - 1)
        {
            total += LaneMask.Count(_found[LaneMask.Lowest(rest)]);
        }

        if (total > limit)
        {
            return false;
        }

        tags.Resize(total);
        for (int* next = tags.Data + count; lanes != 0; lanes &= lanes - 1)
        {
            int* own = Block.Tags(Block.Children(index)[LaneMask.Lowest(lanes)]);
            for (uint members = _found[LaneMask.Lowest(lanes)]; members != 0; members &= members - 1)
            {
                *next++ = own[LaneMask.Lowest(members)];
            }
        }

        return true;
    }

    /// <summary>
    /// One pass asks whether the point is covered, evicts what it dominates, and finds it a home. That is safe in any
    /// order: members do not dominate each other, so a covered point can only dominate a member that it equals, and
    /// that is found first.
    /// </summary>
    private Effect Offer(Block* index)
    {
        uint below = _boxes.Search<Below>(index);
        uint above = _boxes.Search<Above>(index);
        uint touched = 0;
        uint visited = _mayBeCovered ? below | above : above;
        Chain.Prefetch(index, visited);
        for (uint lanes = visited; lanes != 0; lanes &= lanes - 1)
        {
            int lane = LaneMask.Lowest(lanes);
            Block* child = Block.Children(index)[lane];
            Effect effect =
                index->Level > 2
                    ? Offer(child)
                    : OfferToMembers(child, (below >> lane & 1) != 0, (above >> lane & 1) != 0);
            if (effect == Effect.Covered)
            {
                return effect;
            }

            touched |= (uint)effect << lane;
        }

        return touched != 0 && Chain.Refit(index, touched) ? Effect.Shrunk : Effect.Untouched;
    }

    /// <summary>The same on level 1, given which sides of the point its box reaches.</summary>
    private Effect OfferToMembers(Block* index, bool reachesBelow, bool reachesAbove)
    {
        uint covering = reachesBelow & _mayBeCovered ? _boxes.Search<Below>(index) : 0;
        if (covering != 0)
        {
            PostGuard(index, LaneMask.Lowest(covering));
            return Effect.Covered;
        }

        uint reachingBelow = _mayBeCovered ? _boxes.Reaching : 0;
        uint dominated = reachesAbove ? _boxes.Search<Above>(index) : 0;
        bool shrunk = dominated != 0 && Evict(index, dominated);

        // Looking under every box that holds the point, not down one path, keeps boxes from growing into each other.
        if (reachesBelow && reachesAbove && !HasHomeThatHoldsIt && index->Count > 0)
        {
            ConsiderHome(index, holding: dominated == 0 ? reachingBelow & _boxes.Reaching : 0);
        }

        return shrunk ? Effect.Shrunk : Effect.Untouched;
    }

    /// <summary>Says whether a box changed.</summary>
    private bool RemoveAbove(Block* index)
    {
        uint above = _boxes.Search<Above>(index);
        if (index->Level == 1)
        {
            return above != 0 && Evict(index, above);
        }

        uint touched = 0;
        for (uint lanes = above; lanes != 0; lanes &= lanes - 1)
        {
            int lane = LaneMask.Lowest(lanes);
            touched |= RemoveAbove(Block.Children(index)[lane]) ? 1u << lane : 0;
        }

        return touched != 0 && Chain.Refit(index, touched);
    }

    /// <summary>Removes the members that were just found in these children. Says whether a box changed.</summary>
    private bool Evict(Block* index, uint lanes)
    {
        if (_evicted != null)
        {
            TryAppend(index, lanes, _evicted, int.MaxValue);
        }

        for (uint rest = lanes; rest != 0; rest &= rest - 1)
        {
            Chain.RemoveMembers(Block.Children(index)[LaneMask.Lowest(rest)], _found[LaneMask.Lowest(rest)]);
        }

        return Chain.Refit(index, lanes);
    }

    private void ConsiderHome(Block* index, uint holding)
    {
        int nearest = holding != 0 ? LaneMask.Lowest(holding) : _boxes.Nearest(index);
        if (nearest < _homeDistance)
        {
            _homeDistance = nearest;
            _home = Block.Children(index)[LaneMask.LaneOf(nearest)];
        }
    }
}
