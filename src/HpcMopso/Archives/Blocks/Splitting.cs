using HpcMopso.Simd;

namespace HpcMopso.Archives.Blocks;

/// <summary>Chooses which entries leave a full block.</summary>
internal static unsafe class Splitting
{
    private const int Width = Block.Capacity;
    private const int Seed = 5;

    /// <summary>
    /// The lanes of a full block that lie above the median of its widest objective. But if the point that overflows it
    /// lies beyond even the parent's box, the front is growing that way and the part left behind will get no more: that
    /// part is kept nearly full.
    /// </summary>
    public static uint UpperPart(Boxes boxes, Block* block)
    {
        int axis = WidestObjective(boxes, block);
        if (block->Level == 0)
        {
            return FromRank(Block.Values(block) + (axis * Width), LowerCount(boxes, block->Parent, axis));
        }

        double* middles = stackalloc double[Width];
        for (int lane = 0; lane < Width; lane++)
        {
            (float low, float high) = boxes.Box(block, lane, axis);
            middles[lane] = (double)low + high;
        }

        return FromRank(middles, Width / 2);
    }

    /// <summary>All lanes but those of the <paramref name="cut"/> least keys.</summary>
    public static uint FromRank<T>(T* keys, int cut)
        where T : unmanaged
    {
        uint upper = 0;
        for (int lane = 0; lane < Width; lane++)
        {
            uint notAbove = Dominance.Mask<T, Below>(keys, Width, keys + lane, 1);
            uint notBelow = Dominance.Mask<T, Above>(keys, Width, keys + lane, 1);
            int rank = LaneMask.Count(notAbove & (~notBelow | LaneMask.First(lane)));
            upper |= (rank >= cut ? 1u : 0) << lane;
        }

        return upper;
    }

    private static int WidestObjective(Boxes boxes, Block* block)
    {
        int axis = 0;
        float widest = -1;
        for (int d = 0; d < boxes.Objectives; d++)
        {
            (float least, float most) = boxes.Extent(block, d);
            if (most - least > widest)
            {
                axis = d;
                widest = most - least;
            }
        }

        return axis;
    }

    private static int LowerCount(Boxes boxes, Block* parent, int axis)
    {
        if (parent->Parent == null)
        {
            return Width / 2;
        }

        (float low, float high) = boxes.Box(parent->Parent, parent->Lane, axis);
        float value = boxes.Map(boxes.Point[axis], axis);
        if (value > high)
        {
            return Width - Seed;
        }

        return value < low ? Seed : Width / 2;
    }
}
