using System.Runtime.CompilerServices;
using HpcMopso.Archives.Blocks;
using HpcMopso.Archives.Pages;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Archives;

/// <summary>
/// An unbounded set of mutually non-dominating points, each with a tag of the caller's. Which points are members never
/// depends on how they are linked, but the order in which tags are listed does: callers must not choose by it.
/// Points hold no NaN.
/// </summary>
internal sealed class LinkedArchive
{
    private readonly NativeHeap _heap;
    private readonly int _objectives;
    private readonly Guards _guards;
    private readonly int _mostInPages;

    public LinkedArchive(NativeHeap heap, int objectives)
    {
        _heap = heap;
        _objectives = objectives;
        _guards = new Guards(heap, objectives);
        _mostInPages = MostInPages(objectives);
        Links = _mostInPages > 0 ? new PageLinks(heap, objectives, _guards) : new BlockLinks(heap, objectives, _guards);
    }

    public Links Links { get; private set; }

    public int Count => Links.Count;

    /// <summary>
    /// The boxes of small blocks rule out most of a front that is dense for its number of objectives. On a sparser one
    /// they overlap, and bitmaps over large pages do better. These are the sizes at which the two are about level.
    /// </summary>
    public static int MostInPages(int objectives) =>
        objectives switch
        {
            <= 3 => 0,
            4 => 30_000,
            5 => 120_000,
            _ => 50_000 * objectives,
        };

    /// <summary>
    /// Lines 11 to 13 of Algorithm 1: adds a point unless a member weakly dominates it, and removes those it dominates.
    /// If it is added, <paramref name="evicted"/> holds their tags. Running out of memory loses no member. A
    /// point that is known to dominate a member cannot be covered, which spares half the search.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Add(ReadOnlySpan<double> point, int tag, Rows<int>? evicted = null, bool mayBeCovered = true)
    {
        if (Links is PageLinks && Count >= _mostInPages)
        {
            MoveToBlocks();
        }

        evicted?.Clear();
        evicted?.Reserve(Count);
        return Links.Add(point[.._objectives], tag, evicted, mayBeCovered);
    }

    /// <summary>Takes out the member with these values. What it hid is the caller's to add again.</summary>
    public void Remove(ReadOnlySpan<double> member)
    {
        _guards.Clear();
        Links.Remove(member[.._objectives]);
    }

    /// <summary>
    /// One compare that catches most covered points, to try before <see cref="Add"/>. False says nothing.
    /// </summary>
    public bool QuicklyCovers(ReadOnlySpan<double> point) => _guards.Cover(point);

    /// <summary>Whether a member weakly dominates the point.</summary>
    public bool Covers(ReadOnlySpan<double> point) => QuicklyCovers(point) || Links.Covers(point[.._objectives]);

    /// <summary>
    /// Appends the tags of the members on one side of the point, an equal one included. Returns false, with the list
    /// cut short, exactly when it would grow longer than <paramref name="limit"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Find<TSide>(ReadOnlySpan<double> point, Rows<int> tags, int limit = int.MaxValue)
        where TSide : struct, ISide
    {
        point = point[.._objectives];
        return Links is BlockLinks blocks
            ? blocks.Find<TSide>(point, tags, limit)
            : ((PageLinks)Links).Find<TSide>(point, tags, limit);
    }

    /// <summary>Every member's tag and, row by row, its objectives, unless there is no room for those.</summary>
    public void CopyTo(Span<int> tags, Span<double> values) => Links.CopyTo(tags, values);

    private void MoveToBlocks()
    {
        using var scratch = new NativeHeap();
        Span<int> tags = Rows<int>.Scratch(scratch, Count);
        Span<double> values = Rows<double>.Scratch(scratch, Count * _objectives);
        CopyTo(tags, values);
        var blocks = new BlockLinks(_heap, _objectives, _guards);
        for (int row = 0; row < tags.Length; row++)
        {
            blocks.Add(values.Slice(row * _objectives, _objectives), tags[row], evicted: null, mayBeCovered: true);
        }

        Links = blocks;
    }
}
