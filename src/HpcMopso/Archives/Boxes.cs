using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Archives;

/// <summary>
/// Keeps the bounding boxes of the archive's blocks. Boxes are floats, so that one compare tests eight. A value gets
/// there by a shift, a scale and a rounding, none of which can reverse the order of two values; so a box may be entered
/// in vain but is never skipped wrongly.
/// </summary>
internal sealed unsafe class Boxes
{
    private const float Farthest = 1e30f;
    private const int Width = Block.Capacity;
    private const int Seed = 5;
    private readonly int _objectives;
    private readonly double* _origin;
    private readonly double* _scale;

    public Boxes(NativeHeap heap, int objectives)
    {
        _objectives = objectives;
        _origin = new Rows<double>(heap).Filled(objectives, 0).Data;
        _scale = new Rows<double>(heap).Filled(objectives, 1).Data;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public float Map(double value, nint d) => Map(value, _origin[d], _scale[d]);

    /// <summary>Copies a point, and maps it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Map(ReadOnlySpan<double> point, double* copy, float* mapped)
    {
        double* origin = _origin;
        double* scale = _scale;
        for (int d = 0; d < point.Length; d++)
        {
            copy[d] = point[d];
            mapped[d] = Map(point[d], origin[d], scale[d]);
        }
    }

    /// <summary>
    /// Centres objective d on a sample's median and scales it by the quartiles. Every box must be fitted afterwards.
    /// </summary>
    public void Calibrate(int d, Span<double> sample)
    {
        sample.Sort();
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
        float* high = Block.Highs(block->Parent, _objectives) + block->Lane;
        bool changed = false;
        for (int d = 0; d < _objectives; d++, low += Width, high += Width)
        {
            (float least, float most) = Extent(block, d);
            changed |= (least != *low) | (most != *high);
            *low = least;
            *high = most;
        }

        return changed;
    }

    /// <summary>Grows the boxes from a block up to the root so that they hold a mapped point.</summary>
    public void Widen(Block* block, float* point)
    {
        for (; block->Parent != null; block = block->Parent)
        {
            float* low = Block.Lows(block->Parent) + block->Lane;
            float* high = Block.Highs(block->Parent, _objectives) + block->Lane;
            for (nint d = 0; d < _objectives; d++, low += Width, high += Width)
            {
                *low = float.MinNative(*low, point[d]);
                *high = float.MaxNative(*high, point[d]);
            }
        }
    }

    /// <summary>
    /// The box of an index block that is nearest to a mapped point, in the sum of the coordinates' distances, as
    /// <see cref="LaneMask.Least"/> gives it.
    /// </summary>
    public int Nearest(Block* index, float* point, uint except = 0)
    {
        // Lanes that do not take part start infinitely far away.
        except |= ~LaneMask.First(index->Count);
        Vector256<float> far = Vector256.Create(float.PositiveInfinity);
        Vector256<float> a = far & LaneMask.Spread(except);
        Vector256<float> b = far & LaneMask.Spread(except >> 8);
        Vector256<float> c = far & LaneMask.Spread(except >> 16);
        Vector256<float> e = far & LaneMask.Spread(except >> 24);
        Vector256<float>* low = (Vector256<float>*)Block.Lows(index);
        Vector256<float>* high = (Vector256<float>*)Block.Highs(index, _objectives);
        for (nint d = 0; d < _objectives; d++, low += 4, high += 4)
        {
            var value = Vector256.Create(point[d]);
            a = a + Gap(low[0], high[0], value);
            b = b + Gap(low[1], high[1], value);
            c = c + Gap(low[2], high[2], value);
            e = e + Gap(low[3], high[3], value);
        }

        return LaneMask.Least(a, b, c, e);
    }

    /// <summary>
    /// The lanes of a full block that lie above the median of its widest objective. But if the point that overflows it
    /// lies beyond even the parent's box, the front is growing that way and the part left behind will get no more: that
    /// part is kept nearly full.
    /// </summary>
    public uint UpperPart(Block* block, float* point)
    {
        int axis = 0;
        float widest = -1;
        for (int d = 0; d < _objectives; d++)
        {
            (float least, float most) = Extent(block, d);
            if (most - least > widest)
            {
                axis = d;
                widest = most - least;
            }
        }

        double* keys = stackalloc double[Width];
        for (int lane = 0, cell = axis * Width; lane < Width; lane++, cell++)
        {
            keys[lane] =
                block->Level == 0
                    ? Block.Values(block)[cell]
                    : (double)Block.Lows(block)[cell] + Block.Highs(block, _objectives)[cell];
        }

        int cut = Width / 2;
        if (block->Level == 0 && block->Parent->Parent != null)
        {
            int cell = (axis * Width) + block->Parent->Lane;
            Block* grandparent = block->Parent->Parent;
            if (point[axis] > Block.Highs(grandparent, _objectives)[cell])
            {
                cut = Width - Seed;
            }
            else if (point[axis] < Block.Lows(grandparent)[cell])
            {
                cut = Seed;
            }
        }

        return FromRank(keys, cut);
    }

    /// <summary>The lanes of the members of a full block that lie nearest to a sibling's box.</summary>
    public uint NearestTo(Block* block, Block* sibling, int count)
    {
        double* distances = stackalloc double[Width];
        new Span<double>(distances, Width).Clear();
        for (int d = 0; d < _objectives; d++)
        {
            float low = Block.Lows(block->Parent)[(d * Width) + sibling->Lane];
            float high = Block.Highs(block->Parent, _objectives)[(d * Width) + sibling->Lane];
            for (int lane = 0; lane < Width; lane++)
            {
                float value = Map(Block.Values(block)[(d * Width) + lane], d);
                distances[lane] += float.MaxNative(float.MaxNative(low - value, value - high), 0);
            }
        }

        return ~FromRank(distances, count);
    }

    /// <summary>All lanes but those of the <paramref name="cut"/> least keys.</summary>
    private static uint FromRank(double* keys, int cut)
    {
        uint upper = 0;
        for (int lane = 0; lane < Width; lane++)
        {
            uint notAbove = Dominance.Mask<double, Below>(keys, Width, keys + lane, 1);
            uint notBelow = Dominance.Mask<double, Above>(keys, Width, keys + lane, 1);
            int rank = LaneMask.Count(notAbove & (~notBelow | LaneMask.First(lane)));
            upper |= (rank >= cut ? 1u : 0) << lane;
        }

        return upper;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Map(double value, double origin, double scale) =>
        float.MaxNative(float.MinNative((float)((value - origin) * scale), Farthest), -Farthest);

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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (float Least, float Most) Extent(Block* block, int d)
    {
        if (block->Level > 0)
        {
            return Extent(Block.Lows(block) + (d * Width), Block.Highs(block, _objectives) + (d * Width), block->Count);
        }

        double* column = Block.Values(block) + (d * Width);
        (double least, double most) = Extent(column, column, block->Count);
        return (Map(least, d), Map(most, d));
    }
}
