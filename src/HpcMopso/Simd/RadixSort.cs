using System.Numerics;
using HpcMopso.Memory;

namespace HpcMopso.Simd;

/// <summary>A stable sort of 64-bit keys with an item each, most significant digit first.</summary>
internal sealed class RadixSort(NativeHeap heap)
{
    private const int Small = 24;
    private const int MostBits = 11;
    private readonly Rows<long> _spareKeys = new(heap);
    private readonly Rows<int> _spareItems = new(heap);

    /// <summary>A key that orders as the number does, the same for 0.0 and −0.0.</summary>
    public static long Key(double value)
    {
        long bits = BitConverter.DoubleToInt64Bits(value + 0.0);
        return bits ^ ((bits >> 63) >>> 1);
    }

    public void Sort(Span<long> keys, Span<int> items)
    {
        if (keys.Length <= Small / 2)
        {
            Insert(keys, items, keys, items);
            return;
        }

        _spareKeys.Resize(keys.Length);
        _spareItems.Resize(keys.Length);
        Sort(keys, items, _spareKeys.All, _spareItems.All);
    }

    /// <summary>
    /// Deals the keys into buckets over their own range, so that digits which all keys share cost nothing.
    /// </summary>
    private static void Sort(Span<long> keys, Span<int> items, Span<long> spareKeys, Span<int> spareItems)
    {
        long least = long.MaxValue;
        long most = long.MinValue;
        foreach (long key in keys)
        {
            least = Math.Min(least, key);
            most = Math.Max(most, key);
        }

        if (least >= most)
        {
            return;
        }

        int bits = Math.Min(MostBits, BitOperations.Log2((uint)keys.Length) + 1);
        int shift = Math.Max(0, BitOperations.Log2((ulong)(most - least)) + 1 - bits);
        Span<int> ends = stackalloc int[(1 << bits) + 1];
        ends.Clear();
        foreach (long key in keys)
        {
            ends[(int)((key - least) >>> shift) + 1]++;
        }

        int largest = 0;
        for (int bucket = 1; bucket < ends.Length; bucket++)
        {
            largest = Math.Max(largest, ends[bucket]);
            ends[bucket] += ends[bucket - 1];
        }

        for (int i = 0; i < keys.Length; i++)
        {
            int place = ends[(int)((keys[i] - least) >>> shift)]++;
            spareKeys[place] = keys[i];
            spareItems[place] = items[i];
        }

        for (int bucket = 0, start = 0; largest > Small && start < keys.Length; start = ends[bucket++])
        {
            if (ends[bucket] - start > Small)
            {
                Range range = start..ends[bucket];
                Sort(spareKeys[range], spareItems[range], keys[range], items[range]);
            }
        }

        // Only small buckets are still out of order, so one insertion pass finishes them on the way back.
        Insert(spareKeys, spareItems, keys, items);
    }

    /// <summary>An insertion sort from one place to another, which may be the same.</summary>
    private static void Insert(Span<long> fromKeys, Span<int> fromItems, Span<long> keys, Span<int> items)
    {
        for (int i = 0; i < keys.Length; i++)
        {
            long key = fromKeys[i];
            int item = fromItems[i];
            int place = i;
            for (; place > 0 && keys[place - 1] > key; place--)
            {
                keys[place] = keys[place - 1];
                items[place] = items[place - 1];
            }

            keys[place] = key;
            items[place] = item;
        }
    }
}
