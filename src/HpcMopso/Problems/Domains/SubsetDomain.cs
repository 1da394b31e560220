using System.IO.Hashing;
using System.Runtime.InteropServices;
using HpcMopso.Problems.Groups;
using HpcMopso.Simd;

namespace HpcMopso.Problems.Domains;

/// <summary>
/// Some of n items. Axis i says whether item i is chosen, and snapping keeps their number within bounds.
/// </summary>
internal sealed class SubsetDomain(SubsetGroup group, int column, int axis) : DiscreteDomain(column, axis)
{
    private const double Out = 0.25;
    private const double In = 0.75;

    /// <summary>Two subsets that share no item are this far apart, squared.</summary>
    private const double FarApart = 0.25;

    /// <summary>How often a change swaps two items, where it could also add or drop one.</summary>
    private const double SwapChance = 0.5;

    private readonly int _items = group.Width;
    private readonly (double Key, int Item)[] _keys = new (double, int)[group.Width];

    public override int Axes => _items;

    public override double Size { get; } = CountOf(group.Width, group.Least, group.Most);

    public override bool IsOrdered => false;

    public override int ColumnOf(int axis) => Column + axis - FirstAxis;

    public override double SizeOf(int axis) => 2;

    public override void Decode(ReadOnlySpan<double> unit, Span<double> x)
    {
        for (int item = 0; item < _items; item++)
        {
            x[Column + item] = unit[FirstAxis + item] > 0.5 ? 1 : 0;
        }
    }

    public override void Encode(ReadOnlySpan<double> x, Span<double> unit)
    {
        for (int item = 0; item < _items; item++)
        {
            unit[FirstAxis + item] = x[Column + item] > 0.5 ? In : Out;
        }
    }

    public override string? FaultOf(ReadOnlySpan<double> x)
    {
        int chosen = x.Slice(Column, _items).Count(1.0);
        string wanted = group.Least == group.Most ? $"{group.Least}" : $"{group.Least} to {group.Most}";
        return chosen >= group.Least && chosen <= group.Most
            ? null
            : $"'{group.Name}' has {chosen} of its labels, but must have {wanted}";
    }

    /// <summary>
    /// Of random numbers the largest are chosen, with every size as likely. A subset of the wrong size loses or gains
    /// items by lot. Its own bits draw the lots, so that snapping needs no random numbers.
    /// </summary>
    public override void Snap(Span<double> unit)
    {
        Span<double> own = unit.Slice(FirstAxis, _items);
        int exact = own.Count(In) + own.Count(Out);
        int chosen = _items - Values.CountBelow(own, Math.BitIncrement(0.5));
        int size = Math.Clamp(chosen, group.Least, group.Most);
        if (exact == _items && size == chosen)
        {
            return;
        }

        ulong lots = XxHash3.HashToUInt64(MemoryMarshal.AsBytes(own));
        bool isRandom = 2 * exact < _items;
        size = isRandom ? group.Least + (int)(lots % (ulong)(group.Most - group.Least + 1)) : size;
        for (int item = 0; item < _items; item++)
        {
            double rank = isRandom ? own[item] : (own[item] > 0.5 ? 1 : 0) + RandomStream.Keyed(lots, item);
            _keys[item] = (-rank, item);
        }

        Array.Sort(_keys);
        for (int place = 0; place < _items; place++)
        {
            own[_keys[place].Item] = place < size ? In : Out;
        }
    }

    /// <summary>
    /// Swaps two items, adds one or drops one, as the sizes allow. The axis's item takes part if it can.
    /// </summary>
    public override void Change(Span<double> unit, int axis, double step, RandomStream random)
    {
        Snap(unit);
        Span<double> own = unit.Slice(FirstAxis, _items);
        int chosen = own.Count(In);
        bool canSwap = chosen > 0 && chosen < _items;
        bool swaps = canSwap && (group.Least == group.Most || random.Chance(SwapChance));
        bool grows = chosen == group.Least || (chosen < group.Most && random.Chance(0.5));
        int added = swaps || grows ? AnyItem(own, Out, preferred: axis - FirstAxis, random) : -1;
        if (swaps || !grows)
        {
            own[AnyItem(own, In, preferred: axis - FirstAxis, random)] = Out;
        }

        if (added >= 0)
        {
            own[added] = In;
        }
    }

    public override double SquaredDistance(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        (int differing, int either) = (0, 0);
        for (int k = FirstAxis; k < FirstAxis + _items; k++)
        {
            differing += a[k] == b[k] ? 0 : 1;
            either += a[k] > 0.5 || b[k] > 0.5 ? 1 : 0;
        }

        return FarApart * differing / Math.Max(1, either);
    }

    /// <summary>
    /// Smaller subsets come first, and those of one size in the order of the combinatorial number system. It is exact
    /// while the size is.
    /// </summary>
    public override double IndexOf(ReadOnlySpan<double> unit)
    {
        double index = 0;
        int chosen = 0;
        for (int item = 0; item < _items; item++)
        {
            index += unit[FirstAxis + item] > 0.5 ? Binomial(item, ++chosen) : 0;
        }

        return index + CountOf(_items, group.Least, chosen - 1);
    }

    public override void MoveTo(double index, Span<double> unit)
    {
        int left = group.Least;
        for (; index >= Binomial(_items, left); left++)
        {
            index -= Binomial(_items, left);
        }

        for (int item = _items - 1; item >= 0; item--)
        {
            double before = Binomial(item, left);
            bool isChosen = left > 0 && index >= before;
            unit[FirstAxis + item] = isChosen ? In : Out;
            index -= isChosen ? before : 0;
            left -= isChosen ? 1 : 0;
        }
    }

    /// <summary>A count that is too large to be exact is given as any such number.</summary>
    private static double Binomial(int n, int k)
    {
        UInt128 ways = k > n ? 0u : 1u;
        for (int i = 1; i <= Math.Min(k, n - k) && ways <= ulong.MaxValue; i++)
        {
            ways = ways * (uint)(n - i + 1) / (uint)i;
        }

        return (double)ways;
    }

    private static double CountOf(int items, int least, int most) =>
        Enumerable.Range(least, Math.Max(0, most - least + 1)).Sum(size => Binomial(items, size));

    /// <summary>One that is in or out. There must be one.</summary>
    private static int AnyItem(ReadOnlySpan<double> own, double state, int preferred, RandomStream random)
    {
        if (own[preferred] == state)
        {
            return preferred;
        }

        int item = -1;
        for (int left = random.Below(own.Count(state)); left >= 0; left--)
        {
            item += 1 + own[(item + 1)..].IndexOf(state);
        }

        return item;
    }
}
