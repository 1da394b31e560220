using HpcMopso.Memory;

namespace HpcMopso.Fronts;

/// <summary>
/// The volume of a union of boxes that all have one corner at the origin. Above three dimensions it is WFG with slicing
/// (While, Bradstreet and Barone, 2012): from the deepest, each box adds its depth times the part of its base that is
/// new. That part is a volume in one dimension less, so four take O(n²) and a few short sweeps.
/// </summary>
internal sealed class ExactVolume(NativeHeap heap, int capacity, int dimensions, long workLimit)
{
    private const int SweepWork = 40;
    private readonly StaircaseVolume _sweep = new(heap, capacity);

    // By the number of dimensions.
    private readonly BoxOrder?[] _orders = new BoxOrder?[dimensions + 1];
    private readonly VolumeSlice?[] _slices = new VolumeSlice?[dimensions + 1];
    private long _work;

    public double Of(ReadOnlySpan<double> boxes, int m)
    {
        return (boxes.Length / m) switch
        {
            0 => 0,
            1 => Product(boxes),
            2 => Product(boxes[..m]) + Product(boxes[m..]) - Overlap(boxes[..m], boxes[m..]),
            _ => m <= 3 ? Sweep(boxes, m) : Slice(boxes, m),
        };
    }

    private static double Product(ReadOnlySpan<double> box) => Overlap(box, box);

    private static double Overlap(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        double volume = 1;
        for (int d = 0; d < a.Length; d++)
        {
            volume *= double.MinNative(a[d], b[d]);
        }

        return volume;
    }

    private double Sweep(ReadOnlySpan<double> boxes, int m)
    {
        _work += SweepWork * (boxes.Length / m);
        return _sweep.Of(boxes, m);
    }

    private double Slice(ReadOnlySpan<double> boxes, int m)
    {
        int k = m - 1;
        BoxOrder order = _orders[m] ??= new BoxOrder(heap);
        VolumeSlice slice = _slices[m] ??= new VolumeSlice(heap, k);
        slice.Clear();
        double volume = 0;
        foreach (int box in order.Descending(boxes, m, k))
        {
            if (slice.Add(boxes.Slice(box * m, k)))
            {
                volume += boxes[(box * m) + k] * (slice.AboveFloors - Of(slice.Overlaps, k));
            }

            _work += slice.Work;
            if (_work > workLimit)
            {
                throw new TimeoutException(
                    $"the exact hypervolume of {capacity} points in {dimensions} objectives needs more work than "
                        + "is allowed; estimate it, or lift the limit"
                );
            }
        }

        return volume;
    }
}
