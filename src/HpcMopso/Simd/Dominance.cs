using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace HpcMopso.Simd;

/// <summary>Which side of a point the dominance kernel looks for.</summary>
internal interface ISide
{
    static abstract bool IsBelow { get; }
}

/// <summary>Lanes that are nowhere above the point: they weakly dominate it.</summary>
internal readonly struct Below : ISide
{
    public static bool IsBelow => true;
}

/// <summary>Lanes that are nowhere below the point: it weakly dominates them.</summary>
internal readonly struct Above : ISide
{
    public static bool IsBelow => false;
}

/// <summary>Dominance tests under minimisation. NaN compares false with everything, and 0.0 equals −0.0.</summary>
internal static unsafe class Dominance
{
    /// <summary>
    /// Lanes in a tile. A tile holds its points column by column: objective d of lane i is at d · Width + i.
    /// </summary>
    public const int Width = 32;

    /// <summary>
    /// Bit i is set when i &lt; count and, for every d, tile[d, i] ≤ point[d] (<see cref="Below"/>) or ≥
    /// (<see cref="Above"/>).
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Mask<T, TSide>(T* tile, int count, T* point, int objectives)
        where T : unmanaged
        where TSide : struct, ISide
    {
        if (Vector512.IsHardwareAccelerated && sizeof(T) == sizeof(double))
        {
            return Mask<T, TSide, Lanes512<T>, Vector512<T>>(tile, count, point, objectives);
        }

        return Vector256.IsHardwareAccelerated
            ? Mask<T, TSide, Lanes256<T>, Vector256<T>>(tile, count, point, objectives)
            : Mask<T, TSide, Lanes128<T>, Vector128<T>>(tile, count, point, objectives);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Mask<T, TSide, TLanes, TVector>(T* tile, int count, T* point, int objectives)
        where T : unmanaged
        where TSide : struct, ISide
        where TLanes : struct, ILanes<T, TVector>
    {
        // Written out, so that the shifts and offsets are constants and groups past the tile's end vanish.
        int group = 4 * TLanes.Count;
        uint mask = Group<T, TSide, TLanes, TVector>(tile, point, objectives);
        if (group < Width)
        {
            mask |= Group<T, TSide, TLanes, TVector>(tile + group, point, objectives) << group;
        }

        if (2 * group < Width)
        {
            mask |= Group<T, TSide, TLanes, TVector>(tile + (2 * group), point, objectives) << (2 * group);
            mask |= Group<T, TSide, TLanes, TVector>(tile + (3 * group), point, objectives) << (3 * group);
        }

        return mask & LaneMask.First(count);
    }

    /// <summary>The same for doubles, with a loop-free kernel for each of the usual numbers of objectives.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint MaskOfFew<TSide>(double* tile, int count, double* point, int objectives)
        where TSide : struct, ISide =>
        objectives switch
        {
            3 => Mask<double, TSide>(tile, count, point, 3),
            2 => Mask<double, TSide>(tile, count, point, 2),
            _ => Mask<double, TSide>(tile, count, point, objectives),
        };

    /// <summary>a[d] ≤ b[d] for every d.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Weakly(ReadOnlySpan<double> a, ReadOnlySpan<double> b) =>
        ShortRow.Fits(a) ? ShortRow.Of(a).AllAtMost(ShortRow.Of(b[..a.Length])) : WeaklyOfOtherLengths(a, b);

    /// <summary>a[d] ≤ b[d] for every d, and a[d] &lt; b[d] for some d.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Strictly(ReadOnlySpan<double> a, ReadOnlySpan<double> b) =>
        ShortRow.Fits(a) ? ShortRow.Of(a).Dominates(ShortRow.Of(b[..a.Length])) : StrictlyOfOtherLengths(a, b);

    /// <summary>
    /// <see cref="Weakly"/> for rows of the same length, which is at least four. The last four may overlap the ones
    /// before.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool WeaklyInFours(ref readonly double a, ref readonly double b, nuint length)
    {
        const int Four = 4;
        nuint last = length - Four;
        Vector256<double> all = AtMost(in a, in b, 0) & AtMost(in a, in b, last);
        for (nuint d = Four; d < last; d += Four)
        {
            all &= AtMost(in a, in b, d);
        }

        return all.ExtractMostSignificantBits() == LaneMask.First(Four);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> AtMost(ref readonly double a, ref readonly double b, nuint first) =>
        Vector256.LessThanOrEqual(Vector256.LoadUnsafe(in a, first), Vector256.LoadUnsafe(in b, first));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool WeaklyOfOtherLengths(ReadOnlySpan<double> a, ReadOnlySpan<double> b) =>
        a.Length < 2 ? a.IsEmpty || a[0] <= b[0] : WeaklyInFours(in a[0], in b[..a.Length][0], (uint)a.Length);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool StrictlyOfOtherLengths(ReadOnlySpan<double> a, ReadOnlySpan<double> b) =>
        WeaklyOfOtherLengths(a, b) & !WeaklyOfOtherLengths(b[..a.Length], a);

    /// <summary>Whether a row of at least four values lies on that side of a point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsOn<TSide>(double* row, ReadOnlySpan<double> point)
        where TSide : struct, ISide
    {
        ref double values = ref MemoryMarshal.GetReference(point);
        return TSide.IsBelow
            ? WeaklyInFours(in *row, in values, (uint)point.Length)
            : WeaklyInFours(in values, in *row, (uint)point.Length);
    }

    /// <summary>
    /// Four vectors of lanes. The second and third objectives stand outside the loop, so the usual problems never enter
    /// it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Group<T, TSide, TLanes, TVector>(T* lanes, T* point, int objectives)
        where T : unmanaged
        where TSide : struct, ISide
        where TLanes : struct, ILanes<T, TVector>
    {
        TVector value = TLanes.Broadcast(point[0]);
        TVector a = TLanes.Test<TSide>(value, lanes, 0);
        TVector b = TLanes.Test<TSide>(value, lanes, 1);
        TVector c = TLanes.Test<TSide>(value, lanes, 2);
        TVector d = TLanes.Test<TSide>(value, lanes, 3);
        if (objectives > 1)
        {
            Narrow<T, TSide, TLanes, TVector>(lanes + Width, point[1], ref a, ref b, ref c, ref d);
        }

        if (objectives > 2)
        {
            Narrow<T, TSide, TLanes, TVector>(lanes + (2 * Width), point[2], ref a, ref b, ref c, ref d);
        }

        for (nint objective = 3; objective < objectives; objective++)
        {
            Narrow<T, TSide, TLanes, TVector>(
                lanes + (objective * Width),
                point[objective],
                ref a,
                ref b,
                ref c,
                ref d
            );
        }

        return TLanes.Bits(a)
            | (TLanes.Bits(b) << TLanes.Count)
            | (TLanes.Bits(c) << (2 * TLanes.Count))
            | (TLanes.Bits(d) << (3 * TLanes.Count));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Narrow<T, TSide, TLanes, TVector>(
        T* column,
        T limit,
        ref TVector a,
        ref TVector b,
        ref TVector c,
        ref TVector d
    )
        where T : unmanaged
        where TSide : struct, ISide
        where TLanes : struct, ILanes<T, TVector>
    {
        TVector value = TLanes.Broadcast(limit);
        a = TLanes.And(a, TLanes.Test<TSide>(value, column, 0));
        b = TLanes.And(b, TLanes.Test<TSide>(value, column, 1));
        c = TLanes.And(c, TLanes.Test<TSide>(value, column, 2));
        d = TLanes.And(d, TLanes.Test<TSide>(value, column, 3));
    }
}
