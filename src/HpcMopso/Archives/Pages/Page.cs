using System.Numerics;
using System.Runtime.CompilerServices;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Archives.Pages;

/// <summary>
/// One of the <see cref="PageLinks"/>. Members take places in the order of their arrival, and leave gaps when they
/// go. When the places run out, the page closes its gaps and fits its levels to those who are left. A new page has no
/// bitmaps until it is tidied or split into.
/// </summary>
internal sealed unsafe class Page(NativeHeap heap, int objectives, RadixSort sorter)
{
    public const int MostPlaces = (LevelBitmaps.MostWords - 1) * LevelBitmaps.Width;
    private const int SparePlaces = LevelBitmaps.Width;
    private readonly Rows<double> _points = new(heap, objectives);
    private readonly Rows<int> _tags = new(heap);
    private readonly Quantiles _quantiles = new(heap, objectives, sorter);
    private readonly LevelBitmaps _bitmaps = new(heap, objectives);
    private readonly int* _levels = new Rows<int>(heap).Filled(objectives).Data;
    private int _capacity;

    // Splits take the objectives in turn.
    private int _splitAxis;

    public Page? Next { get; set; }

    /// <summary>It holds all members, and may still hold some who have gone.</summary>
    public Box Box { get; } = new(heap, objectives);

    public int Count { get; private set; }

    public int Places => _tags.Count;

    public bool IsFull => Places == _capacity;

    /// <summary>Whether closing its gaps would leave too few places to be worth the work.</summary>
    public bool IsCrowded => Count > MostPlaces * 3 / 4;

    public bool IsMostlyGaps => Places > (4 * Count) + SparePlaces;

    public bool IsTaken(int place) => _bitmaps.IsTaken(place);

    public int Tag(int place) => _tags[place];

    public Span<double> Point(int place) => _points.Row(place);

    /// <summary>Finds a point's levels, for <see cref="Find"/> and <see cref="Append"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Aim(ReadOnlySpan<double> point)
    {
        for (int d = 0; d < point.Length; d++)
        {
            _levels[d] = _quantiles.LevelOf(point[d], d);
        }
    }

    /// <summary>
    /// Lists the places of the members on one side of the point aimed at, and counts them. It stops at the most that
    /// are wanted. The list must have room for all members.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public int Find<TSide>(ReadOnlySpan<double> point, int* places, int wanted)
        where TSide : struct, ISide
    {
        ulong* passed = stackalloc ulong[LevelBitmaps.MostWords];
        ulong words = _bitmaps.Test<TSide>(_levels, passed);
        int found = 0;
        double* points = _points.Data;

        // Each place that passed on its levels is tested exactly, and no branch waits for that.
        while (words != 0 && found < wanted)
        {
            int word = BitOperations.TrailingZeroCount(words);
            int place = (word * LevelBitmaps.Width) + BitOperations.TrailingZeroCount(passed[word]);
            ulong rest = passed[word] & (passed[word] - 1);
            passed[word] = rest;
            words ^= (rest == 0 ? 1UL : 0) << word;
            places[found] = place;
            found += Dominance.IsOn<TSide>(points + (place * point.Length), point) ? 1 : 0;
        }

        return found;
    }

    /// <summary>Takes the point aimed at. The page must not be full.</summary>
    public void Append(ReadOnlySpan<double> point, int tag)
    {
        Store(point, tag);
        Index(point);
        Count++;
    }

    public void Remove(int place)
    {
        _bitmaps.Remove(place);
        Count--;
    }

    /// <summary>Closes the gaps, and leaves as many free places as there are members, where it can.</summary>
    public void Tidy()
    {
        Reserve(CapacityFor(Count));
        CloseGaps();
        Reindex();
    }

    /// <summary>Hands the members above the median of one objective to an empty page.</summary>
    public void SplitInto(Page sibling)
    {
        sibling.Reserve(MostPlaces);
        sibling.CloseGaps();
        Reserve(MostPlaces);
        CloseGaps();
        _quantiles.Calibrate(_points);
        double median = _quantiles.Median(_splitAxis);
        int kept = 0;
        for (int place = 0, ties = 0; place < Places; place++)
        {
            double value = Point(place)[_splitAxis];
            if (value > median || (value == median && int.IsOddInteger(ties++)))
            {
                sibling.Store(Point(place), Tag(place));
            }
            else
            {
                Move(place, kept++);
            }
        }

        Truncate(kept);
        _splitAxis = (_splitAxis + 1) % objectives;
        sibling._splitAxis = _splitAxis;
        Reindex();
        sibling.Reindex();
    }

    private static int CapacityFor(int members) => Math.Min(MostPlaces, (2 * members) + SparePlaces);

    private void Reserve(int capacity)
    {
        _points.Reserve(capacity);
        _tags.Reserve(capacity);
        _bitmaps.Reserve(capacity);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Store(ReadOnlySpan<double> point, int tag)
    {
        _tags.Add(tag);
        _points.Resize(Places);
        ShortRow.Copy(point, Point(Places - 1));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Index(ReadOnlySpan<double> point)
    {
        _bitmaps.Append(_levels);
        Box.Include(point);
    }

    private void CloseGaps()
    {
        int kept = 0;
        for (int place = 0; place < Places; place++)
        {
            if (IsTaken(place))
            {
                Move(place, kept++);
            }
        }

        Truncate(kept);
    }

    private void Move(int place, int target)
    {
        _tags[target] = _tags[place];
        ShortRow.Copy(Point(place), Point(target));
    }

    private void Truncate(int places)
    {
        _tags.Resize(places);
        _points.Resize(places);
    }

    /// <summary>There must be no gaps.</summary>
    private void Reindex()
    {
        Count = Places;
        _capacity = CapacityFor(Count);
        _quantiles.Calibrate(_points);
        _bitmaps.Reset(_capacity);
        Box.Clear();
        for (int place = 0; place < Count; place++)
        {
            Aim(Point(place));
            Index(Point(place));
        }
    }
}
