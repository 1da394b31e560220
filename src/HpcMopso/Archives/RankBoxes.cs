using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using HpcMopso.Memory;
using HpcMopso.Simd;
using Ranks = System.Runtime.Intrinsics.Vector256<byte>;

namespace HpcMopso.Archives;

/// <summary>
/// Boxes for many objectives, where they overlap and a point must be tested against many blocks. A value is mapped to
/// one byte, its rank among the front's quantiles, so one compare covers a block. Members have such ranks too, and only
/// those that pass on them are tested exactly.
/// </summary>
internal sealed unsafe class RankBoxes(NativeHeap heap, int objectives) : Boxes(heap, objectives)
{
    private const int Quantiles = byte.MaxValue;
    private const int Group = 16;
    private const int MostToTestSingly = 3;

    // For each objective: the last of each group of quantiles, and then the groups. Infinity fills the last place.
    private readonly Rows<double> _quantiles = new Rows<double>(heap, Group + (Group * Group)).Filled(
        objectives,
        double.PositiveInfinity
    );

    // The point's rank in each objective, in every lane.
    private readonly Ranks* _ranks = new Rows<Ranks>(heap).Filled(objectives).Data;

    /// <inheritdoc cref="FloatBoxes.Search{TSide}(Block*)"/>
    public uint Search<TSide>(Block* index)
        where TSide : struct, ISide
    {
        Ranks* point = _ranks;
        nint objectives = Objectives;
        uint lanes = Mask<TSide>(TSide.IsBelow ? Lows(index) : Highs(index), index->Count, point, objectives);
        if (index->Level > 1)
        {
            return lanes;
        }

        Reaching = lanes;
        uint* found = Found;
        uint likely = 0;
        for (; lanes != 0; lanes &= lanes - 1)
        {
            int lane = LaneMask.Lowest(lanes);
            Block* block = Block.Children(index)[lane];
            uint members = Mask<TSide>((Ranks*)Block.Ranks(block, objectives), block->Count, point, objectives);
            found[lane] = members;
            likely |= (members != 0 ? 1u : 0) << lane;
        }

        return likely == 0 ? 0 : Confirm<TSide>(index, likely);
    }

    public override void Aim(ReadOnlySpan<double> point)
    {
        for (int d = 0; d < point.Length; d++)
        {
            Point[d] = point[d];
            _ranks[d] = Vector256.Create(RankOf(point[d], d));
        }
    }

    public override float Map(double value, int d) => RankOf(value, d);

    public override (float Low, float High) Box(Block* index, int lane, int d) =>
        (((byte*)(Lows(index) + d))[lane], ((byte*)(Highs(index) + d))[lane]);

    public override int SampleSize(int members) => Math.Clamp(members / 4, Width, 2 * Quantiles);

    public override void Calibrate(int d, ReadOnlySpan<double> sample)
    {
        Span<double> lasts = _quantiles.Row(d)[..Group];
        Span<double> quantiles = _quantiles.Row(d)[Group..];
        for (int rank = 0; rank < Quantiles; rank++)
        {
            quantiles[rank] = sample[rank * sample.Length / Quantiles];
        }

        for (int group = 0; group < Group; group++)
        {
            lasts[group] = quantiles[(group * Group) + Group - 1];
        }
    }

    public override void Remap(Block* block)
    {
        for (int d = 0; block->Level == 0 && d < Objectives; d++)
        {
            for (int cell = d * Width; cell < (d * Width) + block->Count; cell++)
            {
                ((byte*)Lows(block))[cell] = RankOf(Block.Values(block)[cell], d);
            }
        }

        Fit(block);
    }

    public override bool Fit(Block* block)
    {
        byte* low = (byte*)Lows(block->Parent) + block->Lane;
        byte* high = (byte*)Highs(block->Parent) + block->Lane;
        bool changed = false;
        for (int d = 0; d < Objectives; d++, low += Width, high += Width)
        {
            (byte least, byte most) = RankExtent(block, d);
            changed |= (least != *low) | (most != *high);
            *low = least;
            *high = most;
        }

        return changed;
    }

    public override void Welcome(Block* block)
    {
        Ranks lane = Only(block->Count - 1);
        for (int d = 0; d < Objectives; d++)
        {
            Lows(block)[d] = Vector256.ConditionalSelect(lane, _ranks[d], Lows(block)[d]);
        }

        for (; block->Parent != null; block = block->Parent)
        {
            Ranks* lows = Lows(block->Parent);
            Ranks* highs = Highs(block->Parent);
            lane = Only(block->Lane);
            for (int d = 0; d < Objectives; d++)
            {
                lows[d] = Vector256.Min(lows[d], _ranks[d] | ~lane);
                highs[d] = Vector256.Max(highs[d], _ranks[d] & lane);
            }
        }
    }

    public override int Nearest(Block* index, uint except = 0)
    {
        Ranks* lows = Lows(index);
        Ranks* highs = Highs(index);
        Ranks distances = Ranks.Zero;
        for (int d = 0; d < Objectives; d++)
        {
            distances = Vector256.AddSaturate(distances, Gap(lows[d], highs[d], _ranks[d]));
        }

        // Lanes that do not take part are as far away as can be, and lose ties.
        uint candidates = LaneMask.First(index->Count) & ~except;
        byte least = Least(distances | Unused(index) | Only(LaneMask.Lowest(except)));
        uint nearest = Vector256.Equals(distances, Vector256.Create(least)).ExtractMostSignificantBits() & candidates;
        return (least * Width) + LaneMask.Lowest(nearest);
    }

    public override uint NearestTo(Block* block, Block* sibling, int count)
    {
        Ranks distances = Ranks.Zero;
        for (int d = 0; d < Objectives; d++)
        {
            Ranks low = Vector256.Create(((byte*)(Lows(block->Parent) + d))[sibling->Lane]);
            Ranks high = Vector256.Create(((byte*)(Highs(block->Parent) + d))[sibling->Lane]);
            distances = Vector256.AddSaturate(distances, Gap(low, high, Lows(block)[d]));
        }

        float* keys = stackalloc float[Width];
        for (int lane = 0; lane < Width; lane++)
        {
            keys[lane] = distances[lane];
        }

        return ~FromRank(keys, count);
    }

    protected override (float Least, float Most) Extent(Block* block, int d) => RankExtent(block, d);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Ranks Only(int lane) => Vector256.Equals(Ranks.Indices, Vector256.Create((byte)lane));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Ranks Unused(Block* block) =>
        Vector256.GreaterThanOrEqual(Ranks.Indices, Vector256.Create((byte)block->Count));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Ranks Gap(Ranks low, Ranks high, Ranks value) =>
        Vector256.SubtractSaturate(low, value) | Vector256.SubtractSaturate(value, high);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static byte Least(Ranks ranks)
    {
        Vector128<byte> least = Vector128.Min(ranks.GetLower(), ranks.GetUpper());
        least = Vector128.Min(least, Vector128.Shuffle(least.AsInt32(), Vector128.Create(2, 3, 0, 1)).AsByte());
        least = Vector128.Min(least, (least.AsUInt64() >>> 32).AsByte());
        least = Vector128.Min(least, (least.AsUInt64() >>> 16).AsByte());
        return Vector128.Min(least, (least.AsUInt64() >>> 8).AsByte())[0];
    }

    /// <summary>How many of a group of quantiles are less than the value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int CountBelow(double* quantiles, Vector256<double> value)
    {
        var group = (Vector256<double>*)quantiles;
        return LaneMask.Count(Vector256.LessThan(group[0], value).ExtractMostSignificantBits())
            + LaneMask.Count(Vector256.LessThan(group[1], value).ExtractMostSignificantBits())
            + LaneMask.Count(Vector256.LessThan(group[2], value).ExtractMostSignificantBits())
            + LaneMask.Count(Vector256.LessThan(group[3], value).ExtractMostSignificantBits());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private byte RankOf(double value, int d)
    {
        double* lasts = _quantiles.Address(d);
        int passed = Group * CountBelow(lasts, Vector256.Create(value));
        return (byte)(passed + CountBelow(lasts + Group + passed, Vector256.Create(value)));
    }

    /// <summary>The ranks of a block's members, or of the lower corners of its children's boxes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Ranks* Lows(Block* block) => (Ranks*)Block.Ranks(block, Objectives);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Ranks* Highs(Block* index) => (Ranks*)Block.Ranks(index, 2 * Objectives);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (byte Least, byte Most) RankExtent(Block* block, int d)
    {
        Ranks* highs = block->Level == 0 ? Lows(block) : Highs(block);
        return (Least(Lows(block)[d] | Unused(block)), (byte)~Least(~highs[d] | Unused(block)));
    }

    /// <summary>The lanes that no objective's rank puts on the wrong side of the point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Mask<TSide>(Ranks* tile, int count, Ranks* point, nint objectives)
        where TSide : struct, ISide
    {
        // There are at least four objectives.
        Ranks excess = Excess<TSide>(tile[0], point[0]) | Excess<TSide>(tile[1], point[1]);
        excess |= Excess<TSide>(tile[2], point[2]) | Excess<TSide>(tile[3], point[3]);
        for (nint d = 4; d < objectives; d++)
        {
            excess |= Excess<TSide>(tile[d], point[d]);
        }

        return Vector256.Equals(excess, Ranks.Zero).ExtractMostSignificantBits() & LaneMask.First(count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Ranks Excess<TSide>(Ranks lanes, Ranks point)
        where TSide : struct, ISide =>
        TSide.IsBelow ? Vector256.SubtractSaturate(lanes, point) : Vector256.SubtractSaturate(point, lanes);

    /// <summary>Narrows what was found on ranks to what holds exactly.</summary>
    private uint Confirm<TSide>(Block* index, uint likely)
        where TSide : struct, ISide
    {
        uint hits = 0;
        for (; likely != 0; likely &= likely - 1)
        {
            int lane = LaneMask.Lowest(likely);
            Found[lane] = OnSide<TSide>(Block.Children(index)[lane], Found[lane]);
            hits |= (Found[lane] != 0 ? 1u : 0) << lane;
        }

        return hits;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint OnSide<TSide>(Block* block, uint lanes)
        where TSide : struct, ISide
    {
        if (LaneMask.Count(lanes) > MostToTestSingly)
        {
            return Dominance.Mask<double, TSide>(Block.Values(block), block->Count, Point, Objectives);
        }

        uint found = 0;
        for (; lanes != 0; lanes &= lanes - 1)
        {
            found |= (IsOnSide<TSide>(block, LaneMask.Lowest(lanes)) ? 1u : 0) << LaneMask.Lowest(lanes);
        }

        return found;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsOnSide<TSide>(Block* block, int lane)
        where TSide : struct, ISide
    {
        bool all = true;
        double* value = Block.Values(block) + lane;
        for (int d = 0; d < Objectives; d++, value += Width)
        {
            all &= TSide.IsBelow ? *value <= Point[d] : *value >= Point[d];
        }

        return all;
    }
}
