using System.Runtime.CompilerServices;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Fronts;

/// <summary>
/// Boxes in k dimensions, and what a new one adds to their union. A box that holds the new one in
/// all dimensions but one covers it up to a floor in that one. Only the few boxes that pass every floor cover more.
/// </summary>
internal sealed unsafe class VolumeSlice(NativeHeap heap, int k)
{
    private const int Width = Dominance.Width;
    private const int Nowhere = -1;
    private const int Several = -2;
    private readonly Tiles _boxes = new(heap, k);
    private readonly Rows<int> _passing = new(heap);
    private readonly Rows<double> _overlaps = new(heap, k);
    private readonly double* _floors = new Rows<double>(heap).Filled(k).Data;

    // The least sizes that pass the floors.
    private readonly double* _least = new Rows<double>(heap).Filled(k).Data;

    /// <summary>The volume of the last box above its floors.</summary>
    public double AboveFloors { get; private set; }

    /// <summary>The parts of that which other boxes cover, with the floors as their origin.</summary>
    public ReadOnlySpan<double> Overlaps => _overlaps.All;

    /// <summary>A measure of the time that the last box took, which is the same on every machine.</summary>
    public long Work { get; private set; }

    public void Clear() => _boxes.Clear();

    /// <summary>Adds a box, unless another holds it, and drops those that it holds above its floors.</summary>
    public bool Add(ReadOnlySpan<double> box)
    {
        Work = k * (8 + (_boxes.Count / 8));
        if (!FindFloors(box))
        {
            return false;
        }

        // They are listed from the last, so dropping one moves none that is still to come.
        _overlaps.Clear();
        foreach (int other in _passing.All)
        {
            if (PassesFloors(_boxes.Lane(other)) && NoteOverlap(box, _boxes.Lane(other)))
            {
                _boxes.RemoveAt(other);
            }
        }

        AboveFloors = 1;
        for (int d = 0; d < box.Length; d++)
        {
            AboveFloors *= box[d] - _floors[d];
        }

        _boxes.Add(box);
        return true;
    }

    /// <summary>The one dimension in which another box is smaller, if there is just one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Shortfall(ReadOnlySpan<double> box, double* other)
    {
        int count = 0;
        int sum = 0;
        for (int d = 0; d < box.Length; d++)
        {
            int isSmaller = other[d * Width] < box[d] ? 1 : 0;
            count += isSmaller;
            sum += isSmaller * d;
        }

        return count switch
        {
            0 => Nowhere,
            1 => sum,
            _ => Several,
        };
    }

    /// <summary>Also lists the boxes that passed the floors as they then were. False if one holds the box.</summary>
    private bool FindFloors(ReadOnlySpan<double> box)
    {
        for (int d = 0; d < box.Length; d++)
        {
            (_floors[d], _least[d]) = (0, 0);
        }

        _passing.Clear();
        for (int first = (_boxes.Count - 1) & -Width; first >= 0; first -= Width)
        {
            for (uint lanes = _boxes.Above(first, _least); lanes != 0; )
            {
                int other = first + LaneMask.Highest(lanes);
                lanes ^= 1u << other;
                Work += 2 * k;
                int d = Shortfall(box, _boxes.Lane(other));
                if (d == Several)
                {
                    _passing.Add(other);
                    continue;
                }

                if (d == Nowhere)
                {
                    return false;
                }

                _floors[d] = _boxes.Lane(other)[d * Width];
                _least[d] = Math.BitIncrement(_floors[d]);
                lanes &= _boxes.Above(first, _least, d);
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool PassesFloors(double* other)
    {
        bool all = true;
        for (int d = 0; d < k; d++)
        {
            all &= other[d * Width] > _floors[d];
        }

        return all;
    }

    /// <summary>Says whether the box holds the other.</summary>
    private bool NoteOverlap(ReadOnlySpan<double> box, double* other)
    {
        _overlaps.Resize(_overlaps.Count + 1);
        double* overlap = _overlaps.Address(_overlaps.Count - 1);
        bool holds = true;
        for (int d = 0; d < box.Length; d++)
        {
            overlap[d] = double.MinNative(box[d], other[d * Width]) - _floors[d];
            holds &= other[d * Width] <= box[d];
        }

        // The sweep of three dimensions is as quick with boxes that lie inside others.
        if (k > 3)
        {
            _overlaps.Resize(KeepLast(_overlaps.All, _overlaps.All.Length - k) / k);
        }

        return holds;
    }

    /// <summary>
    /// Admits the box that lies just past the end of a set, unless one there holds it, and drops those it holds.
    /// Returns the new length.
    /// </summary>
    private int KeepLast(Span<double> set, int length)
    {
        Span<double> box = set.Slice(length, k);
        for (int start = 0; start < length; start += k)
        {
            if (Dominance.Weakly(box, set.Slice(start, k)))
            {
                // A box that holds one candidate tends to hold the next, so it moves up.
                for (int d = 0; start > 0 && d < k; d++)
                {
                    (set[start + d], set[start - k + d]) = (set[start - k + d], set[start + d]);
                }

                Work += start + k;
                return length;
            }
        }

        Work += 2 * length;
        int kept = 0;
        for (int start = 0; start <= length; start += k)
        {
            if (start == length || !Dominance.Weakly(set.Slice(start, k), box))
            {
                for (int d = 0; kept != start && d < k; d++)
                {
                    set[kept + d] = set[start + d];
                }

                kept += k;
            }
        }

        return kept;
    }
}
