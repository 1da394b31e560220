using System.Runtime.CompilerServices;
using HpcMopso.Simd;

namespace HpcMopso.Archives;

/// <summary>
/// The header of one link of the archive. On level 0 it is followed by the members' tags and a tile of their
/// objectives. On higher levels it is followed by links to the blocks one level down and two tiles with the corners of
/// their boxes. The blocks of each level form a doubly linked list. With many objectives, tiles of ranks
/// come before the header: one for the members, or two in place of those corners.
/// </summary>
internal unsafe struct Block
{
    public const int Capacity = Dominance.Width;

    public Block* Next;
    public Block* Previous;
    public Block* Parent;
    public int Count;

    /// <summary>The lane of <see cref="Parent"/> that holds this block's box.</summary>
    public short Lane;
    public short Level;

    public static bool HasRanks(int objectives) => objectives >= 4;

    /// <summary>The bytes of a block of members that come before its header, and from there on.</summary>
    public static (int Before, int After) MemberBlockBytes(int objectives) =>
        (
            HasRanks(objectives) ? objectives * Capacity : 0,
            sizeof(Block) + (Capacity * (sizeof(int) + (objectives * sizeof(double))))
        );

    public static (int Before, int After) IndexBlockBytes(int objectives)
    {
        int links = sizeof(Block) + (Capacity * sizeof(Block*));
        int corners = 2 * objectives * Capacity;
        return HasRanks(objectives) ? (corners, links) : (0, links + (corners * sizeof(float)));
    }

    /// <summary>The last columns of ranks before the header.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static byte* Ranks(Block* block, nint columns) => (byte*)block - (columns * Capacity);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int* Tags(Block* block) => (int*)(block + 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double* Values(Block* block) => (double*)(Tags(block) + Capacity);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Block** Children(Block* block) => (Block**)(block + 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float* Lows(Block* block) => (float*)(Children(block) + Capacity);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float* Highs(Block* block, int objectives) => Lows(block) + (objectives * Capacity);

    /// <summary>Copies one entry, a member or a child with its box, to a lane of a block on the same level.</summary>
    public static void Move(Block* from, int lane, Block* to, int target, int objectives)
    {
        if (from->Level == 0)
        {
            Tags(to)[target] = Tags(from)[lane];
            CopyLane(Values(from) + lane, Values(to) + target, objectives);
        }
        else
        {
            Attach(Children(from)[lane], to, target);
        }

        int columns = from->Level == 0 ? objectives : 2 * objectives;
        if (HasRanks(objectives))
        {
            CopyLane(Ranks(from, columns) + lane, Ranks(to, columns) + target, columns);
        }
        else if (from->Level > 0)
        {
            CopyLane(Lows(from) + lane, Lows(to) + target, columns);
        }
    }

    /// <summary>Removes entries by moving the last ones into their lanes.</summary>
    public static void Remove(Block* block, uint lanes, int objectives)
    {
        while (lanes != 0)
        {
            int lane = LaneMask.Highest(lanes);
            lanes ^= 1u << lane;
            if (lane != --block->Count)
            {
                Move(block, block->Count, block, lane, objectives);
            }
        }
    }

    public static void Attach(Block* child, Block* parent, int lane)
    {
        Children(parent)[lane] = child;
        child->Parent = parent;
        child->Lane = (short)lane;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void CopyLane<T>(T* from, T* to, int columns)
        where T : unmanaged
    {
        for (nint cell = 0; cell < columns * Capacity; cell += Capacity)
        {
            to[cell] = from[cell];
        }
    }
}
