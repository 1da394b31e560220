using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Fronts;

/// <summary>Sorts boxes, in memory that it keeps for the next time.</summary>
internal sealed class BoxOrder(NativeHeap heap)
{
    private readonly RadixSort _sorter = new(heap);
    private readonly Rows<long> _keys = new(heap);
    private readonly Rows<int> _order = new(heap);

    /// <summary>The boxes, from the largest to the smallest in dimension d. It lasts until the next call.</summary>
    public ReadOnlySpan<int> Descending(ReadOnlySpan<double> boxes, int m, int d)
    {
        _keys.Resize(boxes.Length / m);
        _order.Resize(_keys.Count);
        Span<long> keys = _keys.All;
        Span<int> order = _order.All;
        for (int box = 0; box < order.Length; box++)
        {
            order[box] = box;
            keys[box] = RadixSort.Key(-boxes[(box * m) + d]);
        }

        _sorter.Sort(keys, order);
        return order;
    }
}
