using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Archives;

/// <summary>
/// Keeps the bounding boxes of the archive's blocks, and the point that is being tested against them. Boxes are in a
/// narrow type, so that one compare tests many. The map to that type never reverses the order of two values, so a box
/// may be entered in vain but is never skipped wrongly.
/// </summary>
internal abstract unsafe class Boxes(NativeHeap heap, int objectives)
{
    protected const int Width = Block.Capacity;
    private const int Seed = 5;

    public int Objectives { get; } = objectives;

    /// <summary>The point under test.</summary>
    public double* Point { get; } = new Rows<double>(heap).Filled(objectives).Data;

    /// <summary>
    /// After a search of an index block of level 1: for each child that it gave, the members that were found.
    /// </summary>
    public uint* Found { get; } = new Rows<uint>(heap).Filled(Width).Data;

    /// <summary>After the same: the children whose boxes reach that side of the point.</summary>
    public uint Reaching { get; protected set; }

    /// <summary>Makes this the point under test.</summary>
    public abstract void Aim(ReadOnlySpan<double> point);

    /// <summary>A value of objective d, on the scale of the boxes.</summary>
    public abstract float Map(double value, int d);

    /// <summary>The box of one child of an index block, in objective d.</summary>
    public abstract (float Low, float High) Box(Block* index, int lane, int d);

    /// <summary>How many members to calibrate on.</summary>
    public abstract int SampleSize(int members);

    /// <summary>Fits the map of objective d to a sorted sample. Every block must be remapped afterwards.</summary>
    public abstract void Calibrate(int d, ReadOnlySpan<double> sample);

    /// <summary>Brings a block's box up to date with the map. Its children must come first.</summary>
    public virtual void Remap(Block* block) => Fit(block);

    /// <summary>
    /// Sets the box of a non-empty block, in its parent, to just hold its entries. Says whether that changed it.
    /// </summary>
    public abstract bool Fit(Block* block);

    /// <summary>Grows the boxes from a block up to the root, now that the point is the block's last member.</summary>
    public abstract void Welcome(Block* block);

    /// <summary>
    /// The box of an index block that is nearest to the point, in the sum of the coordinates' distances. The lane is in
    /// the lowest five bits, and the rest grow with the distance from 0.
    /// </summary>
    public abstract int Nearest(Block* index, uint except = 0);

    /// <summary>
    /// The lanes of a full block that lie above the median of its widest objective. But if the point that overflows it
    /// lies beyond even the parent's box, the front is growing that way and the part left behind will get no more: that
    /// part is kept nearly full.
    /// </summary>
    public uint UpperPart(Block* block)
    {
        int axis = WidestObjective(block);
        if (block->Level == 0)
        {
            return FromRank(Block.Values(block) + (axis * Width), LowerCount(block->Parent, axis));
        }

        double* middles = stackalloc double[Width];
        for (int lane = 0; lane < Width; lane++)
        {
            (float low, float high) = Box(block, lane, axis);
            middles[lane] = (double)low + high;
        }

        return FromRank(middles, Width / 2);
    }

    /// <summary>The lanes of the members of a full block that lie nearest to a sibling's box.</summary>
    public abstract uint NearestTo(Block* block, Block* sibling, int count);

    /// <summary>All lanes but those of the <paramref name="cut"/> least keys.</summary>
    protected static uint FromRank<T>(T* keys, int cut)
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

    /// <summary>How far a block's entries reach in objective d, on the scale of the boxes.</summary>
    protected abstract (float Least, float Most) Extent(Block* block, int d);

    private int WidestObjective(Block* block)
    {
        int axis = 0;
        float widest = -1;
        for (int d = 0; d < Objectives; d++)
        {
            (float least, float most) = Extent(block, d);
            if (most - least > widest)
            {
                axis = d;
                widest = most - least;
            }
        }

        return axis;
    }

    private int LowerCount(Block* parent, int axis)
    {
        if (parent->Parent == null)
        {
            return Width / 2;
        }

        (float low, float high) = Box(parent->Parent, parent->Lane, axis);
        float value = Map(Point[axis], axis);
        if (value > high)
        {
            return Width - Seed;
        }

        return value < low ? Seed : Width / 2;
    }
}
