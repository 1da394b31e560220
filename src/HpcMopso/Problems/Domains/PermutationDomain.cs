using HpcMopso.Simd;

namespace HpcMopso.Problems.Domains;

/// <summary>
/// An order of n items. Axis i holds the item in place i, as a choice would; snapping makes the items distinct.
/// </summary>
internal sealed class PermutationDomain(int items, int column, int axis) : DiscreteDomain(column, axis)
{
    /// <summary>Two orders that agree in no place are this far apart, squared.</summary>
    private const double FarApart = 0.25;

    private readonly bool[] _placed = new bool[items];
    private readonly (double Key, int Place)[] _keys = new (double, int)[items];

    public override int Axes => items;

    public override double Size { get; } = Enumerable.Range(1, items).Aggregate(1.0, (product, n) => product * n);

    public override bool IsOrdered => false;

    public override bool CanBeModelled => false;

    public override int ColumnOf(int axis) => Column + axis - FirstAxis;

    public override void Decode(ReadOnlySpan<double> unit, Span<double> x)
    {
        for (int place = 0; place < items; place++)
        {
            x[Column + place] = ItemAt(unit[FirstAxis + place]);
        }
    }

    public override void Encode(ReadOnlySpan<double> x, Span<double> unit)
    {
        for (int place = 0; place < items; place++)
        {
            unit[FirstAxis + place] = Centre((int)x[Column + place]);
        }
    }

    public override string? FaultOf(ReadOnlySpan<double> x) =>
        x.Slice(Column, items).ToArray().Distinct().Count() == items ? null : "its permutation holds an item twice";

    /// <summary>
    /// Random numbers are ranked, which makes every order equally likely. An order with a few faults is mended in
    /// place.
    /// </summary>
    public override void Snap(Span<double> unit)
    {
        Span<double> order = unit.Slice(FirstAxis, items);
        int onItems = 0;
        foreach (double value in order)
        {
            onItems += value == Centre(ItemAt(value)) ? 1 : 0;
        }

        if (2 * onItems < items)
        {
            Rank(order);
        }
        else
        {
            ReplaceRepeats(order);
        }
    }

    /// <summary>
    /// Reverses a stretch, as routes need; moves a few items elsewhere, as schedules do; or swaps two, as assignments
    /// do. The stretch starts at the axis. Half the time the step sets its length, and otherwise any length is as
    /// likely.
    /// </summary>
    public override void Change(Span<double> unit, int axis, double step, RandomStream random)
    {
        const int MostMoved = 3;
        int place = axis - FirstAxis;
        int reach = (int)Math.Clamp(Math.Abs(step) * items, 1, items - 1);
        int distance = random.Chance(0.5) ? reach : 1 + random.Below(items - 1);
        int other = (place + (step < 0 ? items - distance : distance)) % items;
        Span<double> stretch = unit.Slice(FirstAxis + Math.Min(place, other), Math.Abs(place - other) + 1);
        switch (random.Below(4))
        {
            case 0:
                (stretch[0], stretch[^1]) = (stretch[^1], stretch[0]);
                break;
            case 1:
                int moved = 1 + random.Below(Math.Min(MostMoved, stretch.Length - 1));
                Rotate(stretch, place < other ? moved : stretch.Length - moved);
                break;
            default:
                stretch.Reverse();
                break;
        }
    }

    public override double SquaredDistance(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        int differing = 0;
        for (int k = FirstAxis; k < FirstAxis + items; k++)
        {
            differing += a[k] == b[k] ? 0 : 1;
        }

        return FarApart * differing / items;
    }

    /// <summary>
    /// Lehmer's code: for each place, how many later items are smaller. It is exact while the size is.
    /// </summary>
    public override double IndexOf(ReadOnlySpan<double> unit)
    {
        ReadOnlySpan<double> order = unit.Slice(FirstAxis, items);
        double index = 0;
        for (int place = 0; place < items; place++)
        {
            index *= items - place;
            foreach (double later in order[(place + 1)..])
            {
                index += later < order[place] ? 1 : 0;
            }
        }

        return index;
    }

    public override void MoveTo(double index, Span<double> unit)
    {
        List<int> left = [.. Enumerable.Range(0, items)];
        long rest = (long)index;
        long orders = (long)Size;
        for (int place = 0; place < items; place++)
        {
            orders /= items - place;
            (long smaller, rest) = Math.DivRem(rest, orders);
            unit[FirstAxis + place] = Centre(left[(int)smaller]);
            left.RemoveAt((int)smaller);
        }
    }

    /// <summary>Moves the first few to the end.</summary>
    private static void Rotate(Span<double> stretch, int count)
    {
        stretch[..count].Reverse();
        stretch[count..].Reverse();
        stretch.Reverse();
    }

    private int ItemAt(double value) => Math.Min((int)(value * items), items - 1);

    private double Centre(int item) => (item + 0.5) / items;

    private void Rank(Span<double> order)
    {
        for (int place = 0; place < items; place++)
        {
            _keys[place] = (order[place], place);
        }

        Array.Sort(_keys);
        for (int item = 0; item < items; item++)
        {
            order[_keys[item].Place] = Centre(item);
        }
    }

    /// <summary>Each item keeps its first place, and the missing ones fill the rest.</summary>
    private void ReplaceRepeats(Span<double> order)
    {
        const double Vacant = -1;
        Array.Clear(_placed);
        foreach (ref double value in order)
        {
            int item = ItemAt(value);
            value = _placed[item] ? Vacant : Centre(item);
            _placed[item] = true;
        }

        int missing = -1;
        foreach (ref double value in order)
        {
            if (value == Vacant)
            {
                missing = Array.IndexOf(_placed, false, missing + 1);
                value = Centre(missing);
            }
        }
    }
}
