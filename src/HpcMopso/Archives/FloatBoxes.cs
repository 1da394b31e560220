using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Archives;

/// <summary>
/// Boxes for few objectives, where a front is thin and its blocks are small. They are floats, eight to a compare. A
/// value gets there by a shift, a scale and a rounding.
/// </summary>
internal sealed unsafe class FloatBoxes(NativeHeap heap, int objectives) : Boxes(heap, objectives)
{
    private const float Farthest = 1e30f;
    private readonly double* _origin = new Rows<double>(heap).Filled(objectives, 0).Data;
    private readonly double* _scale = new Rows<double>(heap).Filled(objectives, 1).Data;
    private readonly float* _mapped = new Rows<float>(heap).Filled(objectives).Data;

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
            _ => Search<TSide>(index, 1),
        };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public override void Aim(ReadOnlySpan<double> point)
    {
        for (int d = 0; d < point.Length; d++)
        {
            Point[d] = point[d];
            _mapped[d] = Map(point[d], d);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public override float Map(double value, int d) =>
        float.MaxNative(float.MinNative((float)((value - _origin[d]) * _scale[d]), Farthest), -Farthest);

    public override (float Low, float High) Box(Block* index, int lane, int d) =>
        (Block.Lows(index)[(d * Width) + lane], Block.Highs(index, Objectives)[(d * Width) + lane]);

    public override int SampleSize(int members) => 32;

    /// <summary>Centres on the median, and scales by the quartiles.</summary>
    public override void Calibrate(int d, ReadOnlySpan<double> sample)
    {
        double median = sample[sample.Length / 2];
        double spread = sample[sample.Length * 3 / 4] - sample[sample.Length / 4];
        spread = spread > 0 ? spread : sample[^1] - sample[0];
        _origin[d] = double.IsFinite(median) ? median : 0;
        _scale[d] = spread > 1e-300 && spread < 1e300 ? 1 / spread : 1;
    }

    public override bool Fit(Block* block)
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

    public override void Welcome(Block* block)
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

    public override int Nearest(Block* index, uint except = 0)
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

    public override uint NearestTo(Block* block, Block* sibling, int count)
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

        return ~FromRank(distances, count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected override (float Least, float Most) Extent(Block* block, int d)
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
