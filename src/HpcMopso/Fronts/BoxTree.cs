using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using HpcMopso.Simd;
using Wide = System.Runtime.Intrinsics.Vector256<double>;

namespace HpcMopso.Fronts;

/// <summary>
/// A fixed, non-empty set of points in tiles of 32 neighbours, under levels of tiles of their bounding boxes. On level
/// 0 a box is a point. Lanes past the end of a level repeat its last box.
/// </summary>
internal sealed class BoxTree
{
    private const int Width = Dominance.Width;
    private readonly int _m;
    private readonly List<Level> _levels = [];

    /// <param name="points">Row-major, with no NaN.</param>
    /// <param name="objectives">The length of a row.</param>
    public BoxTree(ReadOnlySpan<double> points, int objectives)
    {
        _m = objectives;
        Order = NeighbourOrder.Of(points, objectives, Width);
        double[] tiles = NewTiles(Order.Length);
        for (int lane = 0; lane < tiles.Length / _m; lane++)
        {
            for (int d = 0; d < _m; d++)
            {
                tiles[Cell(lane, d)] = points[(Order[Math.Min(lane, Order.Length - 1)] * _m) + d];
            }
        }

        _levels.Add(new Level(Order.Length, tiles, tiles));
        while (_levels[^1].Count > Width)
        {
            _levels.Add(Above(_levels[^1]));
        }
    }

    /// <summary>The rows, with neighbours together. Queries that come in this order find the cache warm.</summary>
    public int[] Order { get; }

    /// <summary>The least gap from a query to a point. It may stop at any gap that is small enough.</summary>
    public double Least<TGap>(ReadOnlySpan<double> query, double enough = double.NegativeInfinity)
        where TGap : struct, IGap => Least<TGap>(_levels.Count - 1, tile: 0, query, double.PositiveInfinity, enough);

    /// <summary>Whether some point weakly dominates the query.</summary>
    public bool Covers(ReadOnlySpan<double> query) => Covers(_levels.Count - 1, tile: 0, query);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint LanesBelow(ReadOnlySpan<double> gaps, double limit)
    {
        uint lanes = 0;
        for (int first = 0; first < Width; first += Wide.Count)
        {
            Wide below = Vector256.LessThan(Vector256.Create(gaps[first..]), Vector256.Create(limit));
            lanes |= below.ExtractMostSignificantBits() << first;
        }

        return lanes;
    }

    private int Cell(int lane, int d) => (((lane / Width * _m) + d) * Width) + (lane % Width);

    private double[] NewTiles(int lanes) => new double[checked((lanes + Width - 1) / Width * Width * _m)];

    private Level Above(Level level)
    {
        int count = (level.Count + Width - 1) / Width;
        var above = new Level(count, NewTiles(count), NewTiles(count));
        for (int lane = 0; lane < above.Lows.Length / _m; lane++)
        {
            for (int d = 0; d < _m; d++)
            {
                int column = Cell(Math.Min(lane, count - 1) * Width, d);
                above.Lows[Cell(lane, d)] = new ArraySegment<double>(level.Lows, column, Width).Min();
                above.Highs[Cell(lane, d)] = new ArraySegment<double>(level.Highs, column, Width).Max();
            }
        }

        return above;
    }

    /// <summary>The nearest box is searched first, which rules out most others.</summary>
    private double Least<TGap>(int level, int tile, ReadOnlySpan<double> query, double best, double enough)
        where TGap : struct, IGap
    {
        Span<double> gaps = stackalloc double[Width];
        double least = Measure<TGap>(_levels[level], tile, query, MemoryMarshal.Cast<double, Wide>(gaps));
        if (level == 0 || least >= best)
        {
            return double.MinNative(best, least);
        }

        int nearest = LaneMask.Lowest(LanesBelow(gaps, Math.BitIncrement(least)));
        best = Least<TGap>(level - 1, (tile * Width) + nearest, query, best, enough);
        uint others = LanesBelow(gaps, best) & LaneMask.First(_levels[level].LanesOf(tile)) & ~(1u << nearest);
        for (; others != 0 && best > enough; others &= others - 1)
        {
            int lane = LaneMask.Lowest(others);
            best = gaps[lane] < best ? Least<TGap>(level - 1, (tile * Width) + lane, query, best, enough) : best;
        }

        return best;
    }

    /// <summary>Writes the gap to each box of a tile, and returns the least.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private unsafe double Measure<TGap>(Level level, int tile, ReadOnlySpan<double> query, Span<Wide> gaps)
        where TGap : struct, IGap
    {
        const int Stride = Width / 4;
        Wide least = Vector256.Create(double.PositiveInfinity);
        fixed (double* lows = level.Lows.AsSpan(tile * Width * _m))
        fixed (double* highs = level.Highs.AsSpan(tile * Width * _m))
        {
            for (int first = 0; first < Stride; first += 4)
            {
                Wide empty = Vector256.Create(TGap.Empty);
                (Wide a, Wide b, Wide c, Wide e) = (empty, empty, empty, empty);
                Wide* low = (Wide*)lows + first;
                Wide* high = (Wide*)highs + first;
                for (int d = 0; d < _m; d++, low += Stride, high += Stride)
                {
                    var value = Vector256.Create(query[d]);
                    a = TGap.With(a, low[0], high[0], value);
                    b = TGap.With(b, low[1], high[1], value);
                    c = TGap.With(c, low[2], high[2], value);
                    e = TGap.With(e, low[3], high[3], value);
                }

                (gaps[first], gaps[first + 1], gaps[first + 2], gaps[first + 3]) = (a, b, c, e);
                Wide ofFour = Vector256.MinNative(Vector256.MinNative(a, b), Vector256.MinNative(c, e));
                least = Vector256.MinNative(least, ofFour);
            }
        }

        Vector128<double> halves = Vector128.MinNative(least.GetLower(), least.GetUpper());
        return double.MinNative(halves[0], halves[1]);
    }

    private unsafe bool Covers(int level, int tile, ReadOnlySpan<double> query)
    {
        uint lanes;
        fixed (double* lows = _levels[level].Lows.AsSpan(tile * Width * _m))
        fixed (double* point = query[.._m])
        {
            lanes = Dominance.MaskOfFew<Below>(lows, _levels[level].LanesOf(tile), point, _m);
        }

        while (level > 0 && lanes != 0 && !Covers(level - 1, (tile * Width) + LaneMask.Lowest(lanes), query))
        {
            lanes &= lanes - 1;
        }

        return lanes != 0;
    }

    /// <summary>Some boxes, with their corners in tiles.</summary>
    private sealed record Level(int Count, double[] Lows, double[] Highs)
    {
        public int LanesOf(int tile) => Math.Min(Width, Count - (tile * Width));
    }
}
