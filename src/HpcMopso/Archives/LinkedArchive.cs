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
    }

    private enum Verdict
    {
        Untouched,
        Shrunk,
        Covered,
    }

    public BlockChain Chain { get; }

    public int Count => Chain.Count;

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
        if (Offer(Chain.Root) == Verdict.Covered)
        {
            return false;
        }

        // The pass skips blocks that the point lies beside, and the nearest may be one of them.
        if (_homeDistance >= Block.Capacity && Count > 0)
        {
            ConsiderHome(Chain.NearestIndex(), 0);
        }

        Chain.Insert(tag, _home);
        return true;
    }

    /// <summary>
    /// One compare that catches most covered points, to try before <see cref="Add"/>. False says nothing.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool QuicklyCovers(ReadOnlySpan<double> point)
    {
        fixed (double* values = point[.._objectives])
        {
            return Dominance.Mask<double, Below>(_guards, _guardCount, values, _objectives) != 0;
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

    /// <summary>Out of line: within its callers' loops its counters spill.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Append(Block* block, uint lanes, Rows<int> tags)
    {
        int count = tags.Count;
        tags.Resize(count + LaneMask.Count(lanes));
        for (int* next = tags.Data + count; lanes != 0; lanes &= lanes - 1)
        {
            *next++ = Block.Tags(block)[LaneMask.Lowest(lanes)];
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

    /// <summary>The children of an index block that may hold a member on that side.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint Children<TSide>(Block* index)
        where TSide : struct, ISide => _floats != null ? _floats.Children<TSide>(index) : _ranks!.Children<TSide>(index);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint Members<TSide>(Block* block)
        where TSide : struct, ISide => _floats != null ? _floats.Members<TSide>(block) : _ranks!.Members<TSide>(block);

    private bool AnyBelow(Block* index)
    {
        uint lanes = Children<Below>(index);
        if (index->Level == 1)
        {
            return AnyMemberBelow(index, lanes);
        }

        while (lanes != 0 && !AnyBelow(Block.Children(index)[LaneMask.Lowest(lanes)]))
        {
            lanes &= lanes - 1;
        }

        return lanes != 0;
    }

    private bool AnyMemberBelow(Block* index, uint lanes)
    {
        for (; lanes != 0; lanes &= lanes - 1)
        {
            Block* block = Block.Children(index)[LaneMask.Lowest(lanes)];
            uint found = Members<Below>(block);
            if (found != 0)
            {
                Block.CopyLane(Block.Values(block) + LaneMask.Lowest(found), _guards + _nextGuard, _objectives);
                _guardCount = Math.Max(_guardCount, _nextGuard + 1);
                _nextGuard = (_nextGuard + 1) & (Block.Capacity - 1);
                return true;
            }
        }

        return false;
    }

    private bool Collect<TSide>(Block* index, Rows<int> tags, int limit)
        where TSide : struct, ISide
    {
        uint lanes = Children<TSide>(index);
        if (index->Level > 1)
        {
            while (lanes != 0 && Collect<TSide>(Block.Children(index)[LaneMask.Lowest(lanes)], tags, limit))
            {
                lanes &= lanes - 1;
            }

            return lanes == 0;
        }

        // All the blocks are tested before any is listed, so that no branch waits on a test, and a list that would be
        // too long is never made.
        uint* found = stackalloc uint[Block.Capacity];
        uint hits = 0;
        int total = tags.Count;
        for (; lanes != 0; lanes &= lanes - 1)
        {
            int lane = LaneMask.Lowest(lanes);
            uint members = Members<TSide>(Block.Children(index)[lane]);
            found[lane] = members;
            hits |= (members != 0 ? 1u : 0) << lane;
            total += LaneMask.Count(members);
        }

        for (; hits != 0 && total <= limit; hits &= hits - 1)
        {
            Append(Block.Children(index)[LaneMask.Lowest(hits)], found[LaneMask.Lowest(hits)], tags);
        }

        return total <= limit;
    }

    /// <summary>
    /// One pass asks whether the point is covered, evicts what it dominates, and finds it a home. That is safe in any
    /// order: members do not dominate each other, so a covered point can only dominate a member that it equals, and
    /// that is found first.
    /// </summary>
    private Verdict Offer(Block* index)
    {
        uint below = Children<Below>(index);
        uint above = Children<Above>(index);
        uint touched = 0;
        Chain.Prefetch(index, below | above);
        if (index->Level == 1)
        {
            if (AnyMemberBelow(index, below))
            {
                return Verdict.Covered;
            }

            touched = EvictMembers(index, above);
        }

        for (uint lanes = index->Level == 1 ? 0 : below | above; lanes != 0; lanes &= lanes - 1)
        {
            Verdict verdict = Offer(Block.Children(index)[LaneMask.Lowest(lanes)]);
            if (verdict == Verdict.Covered)
            {
                return verdict;
            }

            touched |= (uint)verdict << LaneMask.Lowest(lanes);
        }

        bool shrunk = touched != 0 && Chain.Refit(index, touched);
        if (index->Level == 1 && _homeDistance >= Block.Capacity && index->Count > 0)
        {
            ConsiderHome(index, touched == 0 ? below & above : 0);
        }

        return shrunk ? Verdict.Shrunk : Verdict.Untouched;
    }

    /// <summary>Returns the children that lost members.</summary>
    private uint EvictMembers(Block* index, uint lanes)
    {
        uint touched = 0;
        for (; lanes != 0; lanes &= lanes - 1)
        {
            Block* block = Block.Children(index)[LaneMask.Lowest(lanes)];
            uint found = Members<Above>(block);
            if (found != 0)
            {
                if (_evicted != null)
                {
                    Append(block, found, _evicted);
                }

                Chain.RemoveMembers(block, found);
                touched |= 1u << LaneMask.Lowest(lanes);
            }
        }

        return touched;
    }

    /// <summary>
    /// Looking under every index block that the pass visits, not down one path, keeps boxes from growing into each
    /// other.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ConsiderHome(Block* index, uint containing)
    {
        int nearest = containing != 0 ? LaneMask.Lowest(containing) : Chain.Boxes.Nearest(index);
        if (nearest < _homeDistance)
        {
            _homeDistance = nearest;
            _home = Block.Children(index)[LaneMask.LaneOf(nearest)];
        }
    }
}
