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
internal abstract unsafe class LinkedArchive(NativeHeap heap, int objectives)
{
    // A tile of members that lately turned a point away. They tend to turn away the next, and stay good for that even
    // once evicted, since whatever evicts them dominates all that they do.
    private readonly double* _guards = new Rows<double>(heap, Dominance.Width).Filled(objectives).Data;
    private int _guardCount;
    private int _nextGuard;

    public int Count { get; protected set; }

    protected int Objectives => objectives;

    /// <summary>
    /// With few objectives a front is thin, and boxes rule out nearly all of its small blocks. With more the boxes
    /// overlap, and bitmaps over large pages do better.
    /// </summary>
    public static LinkedArchive Create(NativeHeap heap, int objectives) =>
        objectives <= BlockArchive.MostObjectives
            ? new BlockArchive(heap, objectives)
            : new PageArchive(heap, objectives);

    /// <summary>
    /// Lines 11 to 13 of Algorithm 1: adds a point unless a member weakly dominates it, and removes those it dominates.
    /// If it is added, <paramref name="evicted"/> holds their tags. Running out of memory loses no member.
    /// </summary>
    public abstract bool Add(ReadOnlySpan<double> point, int tag, Rows<int>? evicted = null);

    /// <summary>
    /// One compare that catches most covered points, to try before <see cref="Add"/>. False says nothing.
    /// </summary>
    public bool QuicklyCovers(ReadOnlySpan<double> point)
    {
        fixed (double* values = point[..objectives])
        {
            return Dominance.MaskOfFew<Below>(_guards, _guardCount, values, objectives) != 0;
        }
    }

    /// <summary>Whether a member weakly dominates the point.</summary>
    public bool Covers(ReadOnlySpan<double> point) => QuicklyCovers(point) || AnyBelow(point[..objectives]);

    /// <summary>
    /// Appends the tags of the members on one side of the point, an equal one included. Returns false, with the list
    /// cut short, exactly when it would grow longer than <paramref name="limit"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Find<TSide>(ReadOnlySpan<double> point, Rows<int> tags, int limit = int.MaxValue)
        where TSide : struct, ISide =>
        TSide.IsBelow ? FindBelow(point[..objectives], tags, limit) : FindAbove(point[..objectives], tags, limit);

    /// <summary>Every member's tag and, row by row, its objectives, unless there is no room for those.</summary>
    public abstract void CopyTo(Span<int> tags, Span<double> values);

    protected abstract bool AnyBelow(ReadOnlySpan<double> point);

    protected abstract bool FindBelow(ReadOnlySpan<double> point, Rows<int> tags, int limit);

    protected abstract bool FindAbove(ReadOnlySpan<double> point, Rows<int> tags, int limit);

    /// <summary>Takes a member that has turned a point away. Its values lie a stride apart.</summary>
    protected void PostGuard(double* member, int stride)
    {
        for (nint d = 0; d < objectives; d++)
        {
            _guards[(d * Dominance.Width) + _nextGuard] = member[d * stride];
        }

        _guardCount = Math.Max(_guardCount, _nextGuard + 1);
        _nextGuard = (_nextGuard + 1) & (Dominance.Width - 1);
    }
}
