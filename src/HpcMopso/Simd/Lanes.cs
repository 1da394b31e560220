using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace HpcMopso;

/// <summary>The few operations that the dominance kernel needs, for one vector width.</summary>
internal unsafe interface ILanes<T, TVector>
    where T : unmanaged
{
    static abstract int Count { get; }

    static abstract TVector Broadcast(T value);

    static abstract TVector Load(T* source);

    static abstract TVector LessOrEqual(TVector left, TVector right);

    static abstract TVector And(TVector left, TVector right);

    static abstract uint Bits(TVector mask);
}

internal readonly unsafe struct Lanes128<T> : ILanes<T, Vector128<T>>
    where T : unmanaged
{
    public static int Count => Vector128<T>.Count;

    public static Vector128<T> Broadcast(T value) => Vector128.Create(value);

    public static Vector128<T> Load(T* source) => Vector128.Load(source);

    public static Vector128<T> LessOrEqual(Vector128<T> left, Vector128<T> right) => Vector128.LessThanOrEqual(left, right);

    public static Vector128<T> And(Vector128<T> left, Vector128<T> right) => left & right;

    public static uint Bits(Vector128<T> mask) => mask.ExtractMostSignificantBits();
}

internal readonly unsafe struct Lanes256<T> : ILanes<T, Vector256<T>>
    where T : unmanaged
{
    public static int Count => Vector256<T>.Count;

    public static Vector256<T> Broadcast(T value) => Vector256.Create(value);

    public static Vector256<T> Load(T* source) => Vector256.Load(source);

    public static Vector256<T> LessOrEqual(Vector256<T> left, Vector256<T> right) => Vector256.LessThanOrEqual(left, right);

    public static Vector256<T> And(Vector256<T> left, Vector256<T> right) => left & right;

    public static uint Bits(Vector256<T> mask) => mask.ExtractMostSignificantBits();
}

internal readonly unsafe struct Lanes512<T> : ILanes<T, Vector512<T>>
    where T : unmanaged
{
    public static int Count => Vector512<T>.Count;

    public static Vector512<T> Broadcast(T value) => Vector512.Create(value);

    public static Vector512<T> Load(T* source) => Vector512.Load(source);

    public static Vector512<T> LessOrEqual(Vector512<T> left, Vector512<T> right) => Vector512.LessThanOrEqual(left, right);

    public static Vector512<T> And(Vector512<T> left, Vector512<T> right) => left & right;

    public static uint Bits(Vector512<T> mask) => (uint)mask.ExtractMostSignificantBits();
}

/// <summary>Sets of up to 32 lanes, as bits.</summary>
internal static class LaneMask
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint First(int count) => (uint)((1UL << count) - 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Lowest(uint mask) => BitOperations.TrailingZeroCount(mask);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Highest(uint mask) => BitOperations.Log2(mask);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Count(uint mask) => BitOperations.PopCount(mask);

    /// <summary>
    /// The lane of the least of 32 floats, none negative or NaN. Such floats order as their bits do, and the lane rides along in
    /// the lowest five, so values closer than that count as ties, which the lowest lane wins.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Least(Vector256<float> a, Vector256<float> b, Vector256<float> c, Vector256<float> d)
    {
        Vector256<int> best = Vector256.Min(Vector256.Min(Keyed(a, 0), Keyed(b, 8)), Vector256.Min(Keyed(c, 16), Keyed(d, 24)));
        Vector128<int> least = Vector128.Min(best.GetLower(), best.GetUpper());
        least = Vector128.Min(least, Vector128.Shuffle(least, Vector128.Create(2, 3, 0, 1)));
        return Math.Min(least[0], least[1]) & 31;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<int> Keyed(Vector256<float> values, int first) => (values.AsInt32() & Vector256.Create(~31)) | (Vector256<int>.Indices + Vector256.Create(first));
}
