using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Archives.Blocks;

/// <summary>
/// Keeps the bounding boxes of the archive's blocks, and the point that is being tested against them. Boxes are floats,
/// eight to a compare. A value gets there by a shift, a scale and a rounding. That never reverses the order of two
/// values, so a box may be entered in vain but is never skipped wrongly.
/// </summary>
internal sealed unsafe class Boxes(NativeHeap heap, int objectives)
{
    private const int Width = Block.Capacity;
    private const float Farthest = 1e30f;
    private readonly double* _origin = new Rows<double>(heap).Filled(objectives, 0).Data;
    private readonly double* _scale = new Rows<double>(heap).Filled(objectives, 1).Data;
    private readonly float* _mapped = new Rows<float>(heap).Filled(objectives).Data;

    public int Objectives { get; } = objectives;

    /// <summary>The point under test.</summary>
    public double* Point { get; } = new Rows<double>(heap).Filled(objectives).Data;

    /// <summary>
    /// After a search of an index block of level 1: for each child that it gave, the members that were found.
    /// </summary>
    public uint* Found { get; } = new Rows<uint>(heap).Filled(Width).Data;

    /// <summary>After the same: the children whose boxes reach that side of the point.</summary>
    public uint Reaching { get; private set; }

    /// <summary>
    /// The children of an index block that may hold a member on that side of the point; on level 1, those that do.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public uint Search<TSide>(Block* index)
        where TSide : struct, ISide =>
        Objectives switch
        {
            // With a constant, the kernel has no loop.
            3 => Search<TSide>(index, 3),
            2 => Search<TSide>(index, 2),
            _ => Search<TSide>(index, Objectives),
        };

    /// <summary>Makes this the point under test.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Aim(ReadOnlySpan<double> point)
    {
        for (int d = 0; d < point.Length; d++)
        {
            Point[d] = point[d];
            _mapped[d] = Map(point[d], d);
        }
    }

    /// <summary>A value of objective d, on the scale of the boxes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Map(double value, int d) =>
        float.MaxNative(float.MinNative((float)((value - _origin[d]) * _scale[d]), Farthest), -Farthest);

    /// <summary>The box of one child of an index block, in objective d.</summary>
    public (float Low, float High) Box(Block* index, int lane, int d) =>
        (Block.Lows(index)[(d * Width) + lane], Block.Highs(index, Objectives)[(d * Width) + lane]);

    /// <summary>
    /// Centres objective d on the median of a sorted sample, and scales it by the quartiles. Every box must be fitted
    /// afterwards.
    /// </summary>
    public void Calibrate(int d, ReadOnlySpan<double> sample)
    {
        double median = sample[sample.Length / 2];
        double spread = sample[sample.Length * 3 / 4] - sample[sample.Length / 4];
        spread = spread > 0 ? spread : sample[^1] - sample[0];
        _origin[d] = double.IsFinite(median) ? median : 0;
        _scale[d] = spread > 1e-300 && spread < 1e300 ? 1 / spread : 1;
    }

    /// <summary>
    /// Sets the box of a non-empty block, in its parent, to just hold its entries. Says whether that changed it.
    /// </summary>
    public bool Fit(Block* block)
    {
        float* low = Block.Lows(block->Parent) + block->Lane;
        float* high = Block.Highs(block->Parent, Objectives) + block->Lane;
        bool changed = false;
        for (int d = 0; d < Objectives; d++, low += Width, high += Width)
        {
            (float least, float most) = Extent(block, d);
            changed |= (least != *low) | (most != *high);
            *low = least;
            *high = most;
        }

        return changed;
    }

    /// <summary>Grows the boxes from a block up to the root, now that the point is the block's last member.</summary>
    public void Widen(Block* block)
    {
        float* point = _mapped;
        for (; block->Parent != null; block = block->Parent)
        {
            float* low = Block.Lows(block->Parent) + block->Lane;
            float* high = Block.Highs(block->Parent, Objectives) + block->Lane;
            for (nint d = 0; d < Objectives; d++, low += Width, high += Width)
            {
                *low = float.MinNative(*low, point[d]);
                *high = float.MaxNative(*high, point[d]);
            }
        }
    }

    /// <summary>
    /// The box of an index block that is nearest to the point, in the sum of the coordinates' distances. The lane is in
    /// the lowest five bits, and the rest grow with the distance from 0.
    /// </summary>
    public int Nearest(Block* index, uint except = 0)
    {
        // Lanes that do not take part start infinitely far away.
        except |= ~LaneMask.First(index->Count);
        Vector256<float> far = Vector256.Create(float.PositiveInfinity);
        Vector256<float> a = far & LaneMask.Spread(except);
        Vector256<float> b = far & LaneMask.Spread(except >> 8);
        Vector256<float> c = far & LaneMask.Spread(except >> 16);
        Vector256<float> e = far & LaneMask.Spread(except >> 24);
        Vector256<float>* low = (Vector256<float>*)Block.Lows(index);
        Vector256<float>* high = (Vector256<float>*)Block.Highs(index, Objectives);
        for (nint d = 0; d < Objectives; d++, low += 4, high += 4)
        {
            var value = Vector256.Create(_mapped[d]);
            a = a + Gap(low[0], high[0], value);
            b = b + Gap(low[1], high[1], value);
            c = c + Gap(low[2], high[2], value);
            e = e + Gap(low[3], high[3], value);
        }

        return LaneMask.Least(a, b, c, e);
    }

    /// <summary>The lanes of the members of a full block that lie nearest to a sibling's box.</summary>
    public uint NearestTo(Block* block, Block* sibling, int count)
    {
        float* distances = stackalloc float[Width];
        new Span<float>(distances, Width).Clear();
        for (int d = 0; d < Objectives; d++)
        {
            (float low, float high) = Box(block->Parent, sibling->Lane, d);
            var column = (Vector256<double>*)(Block.Values(block) + (d * Width));
            for (int group = 0; group < Width / Vector256<float>.Count; group++)
            {
                Vector256<float> values = Map(column[2 * group], column[(2 * group) + 1], d);
                ((Vector256<float>*)distances)[group] += Gap(Vector256.Create(low), Vector256.Create(high), values);
            }
        }

        return ~Splitting.FromRank(distances, count);
    }

    /// <summary>How far a block's entries reach in objective d, on the scale of the boxes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (float Least, float Most) Extent(Block* block, int d)
    {
        if (block->Level > 0)
        {
            return Extent(Block.Lows(block) + (d * Width), Block.Highs(block, Objectives) + (d * Width), block->Count);
        }

        double* column = Block.Values(block) + (d * Width);
        (double least, double most) = Extent(column, column, block->Count);
        return (Map(least, d), Map(most, d));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<float> Gap(Vector256<float> low, Vector256<float> high, Vector256<float> value) =>
        Vector256.MaxNative(Vector256.MaxNative(low - value, value - high), Vector256<float>.Zero);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (T Least, T Most) Extent<T>(T* lows, T* highs, int count)
        where T : unmanaged, System.Numerics.INumber<T>
    {
        Vector256<T> firstLow = Vector256.Create(*lows);
        Vector256<T> firstHigh = Vector256.Create(*highs);
        Vector256<T> least = firstLow;
        Vector256<T> most = firstHigh;
        Vector256<T> lanes = Vector256<T>.Indices;
        Vector256<T> end = Vector256.Create(T.CreateTruncating(count));
        for (
            int first = 0;
            first < Width;
            first += Vector256<T>.Count, lanes += Vector256.Create(T.CreateTruncating(Vector256<T>.Count))
        )
        {
            Vector256<T> used = Vector256.LessThan(lanes, end);
            least = Vector256.MinNative(
                least,
                Vector256.ConditionalSelect(used, Vector256.Load(lows + first), firstLow)
            );
            most = Vector256.MaxNative(
                most,
                Vector256.ConditionalSelect(used, Vector256.Load(highs + first), firstHigh)
            );
        }

        Vector128<T> low = Vector128.MinNative(least.GetLower(), least.GetUpper());
        Vector128<T> high = Vector128.MaxNative(most.GetLower(), most.GetUpper());
        low = Vector128.MinNative(low, Vector128.Shuffle(low.AsInt32(), Vector128.Create(2, 3, 0, 1)).As<int, T>());
        high = Vector128.MaxNative(high, Vector128.Shuffle(high.AsInt32(), Vector128.Create(2, 3, 0, 1)).As<int, T>());
        return sizeof(T) == sizeof(double)
            ? (low[0], high[0])
            : (T.MinNative(low[0], low[1]), T.MaxNative(high[0], high[1]));
    }

    /// <summary>No branch waits on a test of members.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint Search<TSide>(Block* index, int objectives)
        where TSide : struct, ISide
    {
        float* corners = TSide.IsBelow ? Block.Lows(index) : Block.Highs(index, objectives);
        uint lanes = Dominance.Mask<float, TSide>(corners, index->Count, _mapped, objectives);
        if (index->Level > 1)
        {
            return lanes;
        }

        Reaching = lanes;
        uint hits = 0;
        for (; lanes != 0; lanes &= lanes - 1)
        {
            int lane = LaneMask.Lowest(lanes);
            Block* block = Block.Children(index)[lane];
            uint members = Dominance.Mask<double, TSide>(Block.Values(block), block->Count, Point, objectives);
            Found[lane] = members;
            hits |= (members != 0 ? 1u : 0) << lane;
        }

        return hits;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<float> Map(Vector256<double> first, Vector256<double> second, int d)
    {
        var origin = Vector256.Create(_origin[d]);
        Vector256<float> mapped = Vector256.Narrow((first - origin) * _scale[d], (second - origin) * _scale[d]);
        return Vector256.MaxNative(
            Vector256.MinNative(mapped, Vector256.Create(Farthest)),
            Vector256.Create(-Farthest)
        );
    }
}
