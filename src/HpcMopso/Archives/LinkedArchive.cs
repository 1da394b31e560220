using System.Runtime.CompilerServices;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Archives;

/// <summary>
/// An unbounded set of mutually non-dominating points, each with a tag of the caller's. Which points are members never
/// depends on the blocks' layout, but the order in which tags are listed does: callers must not choose by it.
/// Points hold no NaN.
/// </summary>
internal sealed unsafe class LinkedArchive
{
    private readonly int _objectives;

    // The chain's boxes are one of these. Their tests are called directly, so that they can be inlined.
    private readonly FloatBoxes? _floats;
    private readonly RankBoxes? _ranks;
    private readonly uint* _found;

    // A tile of members that lately turned a point away. They tend to turn away the next, and stay good for that even
    // once evicted, since whatever evicts them dominates all that they do.
    private readonly double* _guards;
    private int _guardCount;
    private int _nextGuard;

    // What the pass over a new point gathers: the best block for it so far, and whom it evicts.
    private Block* _home;
    private int _homeDistance;
    private Rows<int>? _evicted;

    public LinkedArchive(NativeHeap heap, int objectives)
    {
        _objectives = objectives;
        _guards = new Rows<double>(heap, Block.Capacity).Filled(objectives).Data;
        Chain = new BlockChain(heap, objectives);
        _floats = Chain.Boxes as FloatBoxes;
        _ranks = Chain.Boxes as RankBoxes;
        _found = Chain.Boxes.Found;
    }

    private enum Verdict
    {
        Untouched,
        Shrunk,
        Covered,
    }

    public BlockChain Chain { get; }

    public int Count => Chain.Count;

    private bool HasHomeThatHoldsIt => _homeDistance < Block.Capacity;

    /// <summary>
    /// Lines 11 to 13 of Algorithm 1: adds a point unless a member weakly dominates it, and removes those it dominates.
    /// If it is added, <paramref name="evicted"/> holds their tags.
    /// </summary>
    public bool Add(ReadOnlySpan<double> point, int tag, Rows<int>? evicted = null)
    {
        // Memory is claimed before anything changes, so running out of it loses no member.
        Chain.Reserve();
        evicted?.Clear();
        evicted?.Reserve(Count);
        Aim(point);
        _homeDistance = int.MaxValue;
        _evicted = evicted;
        _home = null;
        Block* root = Chain.Root;
        Verdict verdict = root->Level > 1 ? Offer(root) : OfferToMembers(root, reachesBelow: true, reachesAbove: true);
        if (verdict == Verdict.Covered)
        {
            return false;
        }

        // The pass skips blocks that the point lies beside, and the nearest may be one of them.
        if (!HasHomeThatHoldsIt && Count > 0)
        {
            ConsiderHome(Chain.NearestIndex(), holding: 0);
        }

        Chain.Insert(tag, _home);
        return true;
    }

    /// <summary>
    /// One compare that catches most covered points, to try before <see cref="Add"/>. False says nothing.
    /// </summary>
    public bool QuicklyCovers(ReadOnlySpan<double> point)
    {
        fixed (double* values = point[.._objectives])
        {
            return Dominance.MaskOfFew<Below>(_guards, _guardCount, values, _objectives) != 0;
        }
    }

    /// <summary>Whether a member weakly dominates the point.</summary>
    public bool Covers(ReadOnlySpan<double> point)
    {
        if (QuicklyCovers(point))
        {
            return true;
        }

        Aim(point);
        return AnyBelow(Chain.Root);
    }

    /// <summary>
    /// Appends the tags of the members on one side of the point, an equal one included. Returns false, with the list
    /// cut short, exactly when it would grow longer than <paramref name="limit"/>.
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Aim(ReadOnlySpan<double> point)
    {
        point = point[.._objectives];
        if (_floats != null)
        {
            _floats.Aim(point);
        }
        else
        {
            _ranks!.Aim(point);
        }
    }

    /// <inheritdoc cref="FloatBoxes.Search{TSide}(Block*)"/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint Search<TSide>(Block* index)
        where TSide : struct, ISide => _floats != null ? _floats.Search<TSide>(index) : _ranks!.Search<TSide>(index);

    private bool AnyBelow(Block* index)
    {
        uint lanes = Search<Below>(index);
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
    private void PostGuard(Block* index, int lane)
    {
        double* member = Block.Values(Block.Children(index)[lane]) + LaneMask.Lowest(_found[lane]);
        Block.CopyLane(member, _guards + _nextGuard, _objectives);
        _guardCount = Math.Max(_guardCount, _nextGuard + 1);
        _nextGuard = (_nextGuard + 1) & (Block.Capacity - 1);
    }

    private bool Collect<TSide>(Block* index, Rows<int> tags, int limit)
        where TSide : struct, ISide
    {
        uint lanes = Search<TSide>(index);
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
    private Verdict Offer(Block* index)
    {
        uint below = Search<Below>(index);
        uint above = Search<Above>(index);
        uint touched = 0;
        Chain.Prefetch(index, below | above);
        for (uint lanes = below | above; lanes != 0; lanes &= lanes - 1)
        {
            int lane = LaneMask.Lowest(lanes);
            Block* child = Block.Children(index)[lane];
            Verdict verdict =
                index->Level > 2
                    ? Offer(child)
                    : OfferToMembers(child, (below >> lane & 1) != 0, (above >> lane & 1) != 0);
            if (verdict == Verdict.Covered)
            {
                return verdict;
            }

            touched |= (uint)verdict << lane;
        }

        return touched != 0 && Chain.Refit(index, touched) ? Verdict.Shrunk : Verdict.Untouched;
    }

    /// <summary>The same on level 1, given which sides of the point its box reaches.</summary>
    private Verdict OfferToMembers(Block* index, bool reachesBelow, bool reachesAbove)
    {
        uint covering = reachesBelow ? Search<Below>(index) : 0;
        if (covering != 0)
        {
            PostGuard(index, LaneMask.Lowest(covering));
            return Verdict.Covered;
        }

        uint reachingBelow = Chain.Boxes.Reaching;
        uint dominated = reachesAbove ? Search<Above>(index) : 0;
        bool shrunk = dominated != 0 && Evict(index, dominated);

        // Looking under every box that holds the point, not down one path, keeps boxes from growing into each other.
        if (reachesBelow && reachesAbove && !HasHomeThatHoldsIt && index->Count > 0)
        {
            ConsiderHome(index, holding: dominated == 0 ? reachingBelow & Chain.Boxes.Reaching : 0);
        }

        return shrunk ? Verdict.Shrunk : Verdict.Untouched;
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
        int nearest = holding != 0 ? LaneMask.Lowest(holding) : Chain.Boxes.Nearest(index);
        if (nearest < _homeDistance)
        {
            _homeDistance = nearest;
            _home = Block.Children(index)[LaneMask.LaneOf(nearest)];
        }
    }
}
