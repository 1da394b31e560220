using System.Runtime.CompilerServices;
using HpcMopso.Simd;

namespace HpcMopso.Archives.Blocks;

/// <summary>
/// The header of one link of the archive. On level 0 it is followed by the members' tags and a tile of their
/// objectives. On higher levels it is followed by links to the blocks one level down and two tiles with the corners of
/// their boxes. The blocks of each level form a doubly linked list.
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

    public static int MemberBlockBytes(int objectives) =>
        sizeof(Block) + (Capacity * (sizeof(int) + (objectives * sizeof(double))));

    public static int IndexBlockBytes(int objectives) =>
        sizeof(Block) + (Capacity * (sizeof(Block*) + (2 * objectives * sizeof(float))));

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
            CopyLane(Lows(from) + lane, Lows(to) + target, 2 * objectives);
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
    private static void CopyLane<T>(T* from, T* to, int columns)
        where T : unmanaged
    {
        for (nint cell = 0; cell < columns * Capacity; cell += Capacity)
        {
            to[cell] = from[cell];
        }
    }
}
