using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace HpcMopso;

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
    /// <summary>Lanes in a tile. A tile holds its points column by column: objective d of lane i is at d · Width + i.</summary>
    public const int Width = 32;

    /// <summary>Bit i is set when i &lt; count and, for every d, tile[d, i] ≤ point[d] (<see cref="Below"/>) or ≥ (<see cref="Above"/>).</summary>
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
        int n = TLanes.Count;
        uint mask = 0;
        for (int first = 0; first < Width; first += 4 * n)
        {
            T* column = tile + first;
            TVector value = TLanes.Broadcast(point[0]);
            TVector a = Test<T, TSide, TLanes, TVector>(column, value);
            TVector b = Test<T, TSide, TLanes, TVector>(column + n, value);
            TVector c = Test<T, TSide, TLanes, TVector>(column + (2 * n), value);
            TVector d = Test<T, TSide, TLanes, TVector>(column + (3 * n), value);
            for (nint objective = 1; objective < objectives; objective++)
            {
                column += Width;
                value = TLanes.Broadcast(point[objective]);
                a = TLanes.And(a, Test<T, TSide, TLanes, TVector>(column, value));
                b = TLanes.And(b, Test<T, TSide, TLanes, TVector>(column + n, value));
                c = TLanes.And(c, Test<T, TSide, TLanes, TVector>(column + (2 * n), value));
                d = TLanes.And(d, Test<T, TSide, TLanes, TVector>(column + (3 * n), value));
            }

            mask |= (TLanes.Bits(a) | (TLanes.Bits(b) << n) | (TLanes.Bits(c) << (2 * n)) | (TLanes.Bits(d) << (3 * n))) << first;
        }

        return mask & LaneMask.First(count);
    }

    /// <summary>a[d] ≤ b[d] for every d.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Weakly(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        bool all = true;
        for (int d = 0; d < a.Length; d++)
        {
            all &= a[d] <= b[d];
        }

        return all;
    }

    /// <summary>a[d] ≤ b[d] for every d, and a[d] &lt; b[d] for some d.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Strictly(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        bool all = true, some = false;
        for (int d = 0; d < a.Length; d++)
        {
            all &= a[d] <= b[d];
            some |= a[d] < b[d];
        }

        return all & some;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TVector Test<T, TSide, TLanes, TVector>(T* lanes, TVector value)
        where T : unmanaged
        where TSide : struct, ISide
        where TLanes : struct, ILanes<T, TVector> =>
        TSide.IsBelow ? TLanes.LessOrEqual(TLanes.Load(lanes), value) : TLanes.LessOrEqual(value, TLanes.Load(lanes));
}
