using System.Runtime.CompilerServices;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Archives.Pages;

/// <summary>
/// A linked list of large pages, for four objectives or more. A page that is crowded splits at a median, so its box
/// rules it out for many points. One that is emptied is unlinked and reused.
/// </summary>
internal sealed unsafe class PageLinks : Links
{
    private readonly NativeHeap _heap;
    private readonly int _objectives;
    private readonly Guards _guards;
    private readonly RadixSort _sorter;
    private readonly Rows<int> _found;
    private Page? _spare;

    // The page that took the last point. No other can be full.
    private Page _latest;

    public PageLinks(NativeHeap heap, int objectives, Guards guards)
    {
        _objectives = objectives;
        _guards = guards;
        _heap = heap;
        _sorter = new RadixSort(heap);
        _found = new Rows<int>(heap);
        First = _latest = new Page(heap, objectives, _sorter);
        First.Tidy();
    }

    /// <summary>It stays linked even when it is empty.</summary>
    public Page First { get; }

    /// <summary>
    /// One pass asks whether the point is covered, evicts what it dominates, and finds it a home. That is safe in any
    /// order, since members do not dominate each other.
    /// </summary>
    public override bool Add(ReadOnlySpan<double> point, int tag, Rows<int>? evicted, bool mayBeCovered)
    {
        // Memory is claimed before any member goes.
        _found.Resize(Math.Min(Count + 1, Page.MostPlaces));
        if (_latest.IsFull)
        {
            MakeRoom(_latest);
        }

        int before = Count;
        Page? home = null;
        for (Page? page = First; page != null; page = page.Next)
        {
            bool reachesBelow = page.Box.Reaches<Below>(point);
            bool reachesAbove = page.Box.Reaches<Above>(point);
            if (!((reachesBelow & mayBeCovered) | reachesAbove))
            {
                continue;
            }

            page.Aim(point);
            if ((reachesBelow & mayBeCovered) && Covers(page, point))
            {
                return false;
            }

            if (reachesAbove)
            {
                Evict(page, point, evicted);
                home = reachesBelow ? page : home;
            }
        }

        _latest = home ?? Nearest(point);
        _latest.Append(point, tag);
        if (Count < before)
        {
            Sweep();
        }

        Count++;
        return true;
    }

    public override void Remove(ReadOnlySpan<double> point)
    {
        for (Page? page = First; page != null; page = page.Next)
        {
            if (page.Box.Reaches<Above>(point))
            {
                page.Aim(point);
                Evict(page, point, evicted: null);
            }
        }

        Sweep();
    }

    public override void CopyTo(Span<int> tags, Span<double> values)
    {
        int row = 0;
        for (Page? page = First; page != null; page = page.Next)
        {
            for (int place = 0; place < page.Places; place++)
            {
                if (!page.IsTaken(place))
                {
                    continue;
                }

                if (!values.IsEmpty)
                {
                    page.Point(place).CopyTo(values[(row * _objectives)..]);
                }

                tags[row++] = page.Tag(place);
            }
        }
    }

    public override bool Covers(ReadOnlySpan<double> point)
    {
        for (Page? page = First; page != null; page = page.Next)
        {
            if (!page.Box.Reaches<Below>(point))
            {
                continue;
            }

            page.Aim(point);
            if (Covers(page, point))
            {
                return true;
            }
        }

        return false;
    }

    /// <inheritdoc cref="LinkedArchive.Find"/>
    public bool Find<TSide>(ReadOnlySpan<double> point, Rows<int> tags, int limit)
        where TSide : struct, ISide
    {
        for (Page? page = First; page != null; page = page.Next)
        {
            if (!page.Box.Reaches<TSide>(point))
            {
                continue;
            }

            int room = Math.Clamp(limit - tags.Count, 0, Page.MostPlaces);
            page.Aim(point);
            int count = page.Find<TSide>(point, _found.Data, wanted: room + 1);
            if (count > room)
            {
                return false;
            }

            for (int i = 0; i < count; i++)
            {
                tags.Add(page.Tag(_found[i]));
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Covers(Page page, ReadOnlySpan<double> point)
    {
        if (page.Find<Below>(point, _found.Data, wanted: 1) == 0)
        {
            return false;
        }

        _guards.Post((double*)Unsafe.AsPointer(ref page.Point(_found[0])[0]), stride: 1);
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Evict(Page page, ReadOnlySpan<double> point, Rows<int>? evicted)
    {
        int count = page.Find<Above>(point, _found.Data, wanted: Page.MostPlaces);
        for (int i = 0; i < count; i++)
        {
            evicted?.Add(page.Tag(_found[i]));
            page.Remove(_found[i]);
        }

        Count -= count;
    }

    /// <summary>Tidies the pages that have thinned out, and unlinks the empty ones. It claims no memory.</summary>
    private void Sweep()
    {
        for (Page? page = First; page != null; page = page.Next)
        {
            while (page.Next is { Count: 0 } empty)
            {
                page.Next = empty.Next;
                empty.Next = _spare;
                _spare = empty;
            }

            if (page.IsMostlyGaps)
            {
                page.Tidy();
            }
        }
    }

    private void MakeRoom(Page full)
    {
        if (!full.IsCrowded)
        {
            full.Tidy();
            return;
        }

        Page sibling = _spare ?? new Page(_heap, _objectives, _sorter);
        full.SplitInto(sibling);
        _spare = sibling.Next;
        sibling.Next = full.Next;
        full.Next = sibling;
    }

    /// <summary>The page whose box has least to grow, aimed at the point.</summary>
    private Page Nearest(ReadOnlySpan<double> point)
    {
        Page nearest = First;
        double least = double.PositiveInfinity;
        for (Page? page = First; page != null; page = page.Next)
        {
            double distance = page.Box.Distance(point);
            if (distance < least)
            {
                nearest = page;
                least = distance;
            }
        }

        nearest.Aim(point);
        return nearest;
    }
}
