using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using HpcMopso.Memory;

namespace HpcMopso.Simd;

/// <summary>The few operations that the dominance kernel needs, for one vector width.</summary>
internal unsafe interface ILanes<T, TVector>
    where T : unmanaged
{
    static abstract int Count { get; }

    static abstract TVector Broadcast(T value);

    /// <summary>
    /// Which lanes of a column's i-th vector lie on that side of the value. The load comes last, so that it folds into
    /// the compare.
    /// </summary>
    static abstract TVector Test<TSide>(TVector value, T* column, int i)
        where TSide : struct, ISide;

    static abstract TVector And(TVector left, TVector right);

    static abstract uint Bits(TVector mask);
}

internal readonly unsafe struct Lanes128<T> : ILanes<T, Vector128<T>>
    where T : unmanaged
{
    public static int Count => Vector128<T>.Count;

    public static Vector128<T> Broadcast(T value) => Vector128.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector128<T> Test<TSide>(Vector128<T> value, T* column, int i)
        where TSide : struct, ISide =>
        TSide.IsBelow
            ? Vector128.GreaterThanOrEqual(value, ((Vector128<T>*)column)[i])
            : Vector128.LessThanOrEqual(value, ((Vector128<T>*)column)[i]);

    public static Vector128<T> And(Vector128<T> left, Vector128<T> right) => left & right;

    public static uint Bits(Vector128<T> mask) => mask.ExtractMostSignificantBits();
}

internal readonly unsafe struct Lanes256<T> : ILanes<T, Vector256<T>>
    where T : unmanaged
{
    public static int Count => Vector256<T>.Count;

    public static Vector256<T> Broadcast(T value) => Vector256.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<T> Test<TSide>(Vector256<T> value, T* column, int i)
        where TSide : struct, ISide =>
        TSide.IsBelow
            ? Vector256.GreaterThanOrEqual(value, ((Vector256<T>*)column)[i])
            : Vector256.LessThanOrEqual(value, ((Vector256<T>*)column)[i]);

    public static Vector256<T> And(Vector256<T> left, Vector256<T> right) => left & right;

    public static uint Bits(Vector256<T> mask) => mask.ExtractMostSignificantBits();
}

internal readonly unsafe struct Lanes512<T> : ILanes<T, Vector512<T>>
    where T : unmanaged
{
    public static int Count => Vector512<T>.Count;

    public static Vector512<T> Broadcast(T value) => Vector512.Create(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<T> Test<TSide>(Vector512<T> value, T* column, int i)
        where TSide : struct, ISide =>
        TSide.IsBelow
            ? Vector512.GreaterThanOrEqual(value, ((Vector512<T>*)column)[i])
            : Vector512.LessThanOrEqual(value, ((Vector512<T>*)column)[i]);

    public static Vector512<T> And(Vector512<T> left, Vector512<T> right) => left & right;

    public static uint Bits(Vector512<T> mask) => (uint)mask.ExtractMostSignificantBits();
}

/// <summary>Sets of up to 32 lanes, as bits.</summary>
internal static class LaneMask
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint First(int count) => (uint)((1UL << count) - 1);

    /// <summary>
    /// The lanes of one bundle of <see cref="Columns"/> that are among its first <paramref name="lanes"/>.
    /// </summary>
    public static uint Live(int bundle, int lanes) =>
        First(Math.Min(Columns.Bundle, lanes - (bundle * Columns.Bundle)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Lowest(uint mask) => BitOperations.TrailingZeroCount(mask);

    /// <summary>The first lane of a mask that is not empty, going round from a given one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int FirstFrom(uint mask, int lane) => (lane + Lowest(uint.RotateRight(mask, lane))) & 31;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Highest(uint mask) => BitOperations.Log2(mask);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Count(uint mask) => BitOperations.PopCount(mask);

    /// <summary>
    /// The bits of the least of 32 floats, none negative or NaN, with its lane in place of the lowest five. Such floats
    /// order as their bits do. Values that differ only in those five count as ties, which the lowest lane wins.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Least(Vector256<float> a, Vector256<float> b, Vector256<float> c, Vector256<float> d)
    {
        Vector256<int> best = Vector256.Min(
            Vector256.Min(Keyed(a, 0), Keyed(b, 8)),
            Vector256.Min(Keyed(c, 16), Keyed(d, 24))
        );
        Vector128<int> least = Vector128.Min(best.GetLower(), best.GetUpper());
        least = Vector128.Min(least, Vector128.Shuffle(least, Vector128.Create(2, 3, 0, 1)));
        return Math.Min(least[0], least[1]);
    }

    /// <summary>The lowest eight bits, as a vector mask.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> Spread(uint mask) =>
        ~Vector256
            .Equals(Vector256.Create(mask) & Vector256.Create(1u, 2, 4, 8, 16, 32, 64, 128), Vector256<uint>.Zero)
            .AsSingle();

    /// <summary>The values in the lanes of a mask's lowest eight bits, and infinity in the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<float> OrInfinity(Vector256<float> values, uint mask) =>
        Vector256.ConditionalSelect(Spread(mask), values, Vector256.Create(float.PositiveInfinity));

    /// <summary>The least lane, of floats that are not NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Min(Vector256<float> values)
    {
        Vector128<float> least = Vector128.MinNative(values.GetLower(), values.GetUpper());
        least = Vector128.MinNative(least, Vector128.Shuffle(least, Vector128.Create(2, 3, 0, 1)));
        return float.MinNative(least[0], least[1]);
    }

    /// <summary>
    /// The lane in a result of <see cref="Least"/>, or any other with a lane in its lowest five bits.
    /// </summary>
    public static int LaneOf(int least) => least & 31;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<int> Keyed(Vector256<float> values, int first) =>
        (values.AsInt32() & Vector256.Create(~31)) | (Vector256<int>.Indices + Vector256.Create(first));
}
