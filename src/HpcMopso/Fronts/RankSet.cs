using System.Numerics;

namespace HpcMopso.Fronts;

/// <summary>
/// A set of integers below a size, with neighbour queries in O(log n): each level has a bit for every non-empty word
/// below it.
/// </summary>
internal sealed class RankSet
{
    private readonly ulong[][] _levels;

    public RankSet(int size)
    {
        var levels = new List<ulong[]>();
        do
        {
            size = (size >> 6) + 1;
            levels.Add(new ulong[size]);
        } while (size > 1);
        _levels = [.. levels];
    }

    public void Add(int rank)
    {
        foreach (ulong[] level in _levels)
        {
            level[rank >> 6] |= 1UL << rank;
            rank >>= 6;
        }
    }

    public void Remove(int rank)
    {
        foreach (ulong[] level in _levels)
        {
            level[rank >> 6] &= ~(1UL << rank);
            if (level[rank >> 6] != 0)
            {
                return;
            }

            rank >>= 6;
        }
    }

    /// <summary>The greatest member below a rank, or −1.</summary>
    public int Before(int rank)
    {
        for (int level = 0; level < _levels.Length; level++, rank >>= 6)
        {
            ulong word = _levels[level][rank >> 6] & ((1UL << rank) - 1);
            if (word != 0)
            {
                rank = (rank & ~63) | BitOperations.Log2(word);
                while (level > 0)
                {
                    rank = (rank << 6) | BitOperations.Log2(_levels[--level][rank]);
                }

                return rank;
            }
        }

        return -1;
    }

    /// <summary>The least member above a rank, or −1.</summary>
    public int After(int rank)
    {
        for (int level = 0; level < _levels.Length; level++, rank >>= 6)
        {
            ulong word = _levels[level][rank >> 6] & (~1UL << rank);
            if (word != 0)
            {
                rank = (rank & ~63) | BitOperations.TrailingZeroCount(word);
                while (level > 0)
                {
                    rank = (rank << 6) | BitOperations.TrailingZeroCount(_levels[--level][rank]);
                }

                return rank;
            }
        }

        return -1;
    }

    public void Clear()
    {
        Remove(0);
        for (int rank = After(0); rank >= 0; rank = After(rank))
        {
            Remove(rank);
        }
    }
}
