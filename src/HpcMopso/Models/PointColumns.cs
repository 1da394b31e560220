using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Wide = System.Runtime.Intrinsics.Vector256<double>;

namespace HpcMopso.Models;

/// <summary>Points, both row by row and in bundles of four with a vector for each axis.</summary>
internal sealed class PointColumns(int axes, int capacity)
{
    /// <summary>The points in two bundles.</summary>
    public const int Pair = 8;

    private readonly double[] _rows = new double[capacity * axes];
    private readonly double[] _bundles = new double[Padded(capacity) * axes];

    public int Count { get; private set; }

    /// <summary>Rises with each change.</summary>
    public long Edition { get; private set; }

    /// <summary>Row-major.</summary>
    public ReadOnlySpan<double> All => _rows.AsSpan(0, Count * axes);

    public ReadOnlySpan<double> this[int row] => _rows.AsSpan(row * axes, axes);

    /// <summary>A count, rounded up to whole pairs of bundles.</summary>
    public static int Padded(int count) => (count + Pair - 1) & -Pair;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Wide> Bundle(int index) => MemoryMarshal.Cast<double, Wide>(_bundles).Slice(index * axes, axes);

    /// <summary>The first bundle's axes, and then the second's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<Wide> BundlePair(int index) =>
        MemoryMarshal.Cast<double, Wide>(_bundles).Slice(2 * index * axes, 2 * axes);

    public void Clear()
    {
        Count = 0;
        Edition++;
    }

    public void Add(ReadOnlySpan<double> point)
    {
        point.CopyTo(_rows.AsSpan(Count * axes));
        (int bundle, int lane) = Math.DivRem(Count, Wide.Count);
        for (int k = 0; k < axes; k++)
        {
            _bundles[(((bundle * axes) + k) * Wide.Count) + lane] = point[k];
        }

        Count++;
        Edition++;
    }
}
