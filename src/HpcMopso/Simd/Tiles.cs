using System.Runtime.CompilerServices;
using HpcMopso.Memory;

namespace HpcMopso.Simd;

/// <summary>A flat list of points in the dominance kernel's layout.</summary>
internal sealed unsafe class Tiles(NativeHeap heap, int objectives)
{
    private readonly Rows<double> _tiles = new(heap, objectives * Dominance.Width);

    public int Count { get; private set; }

    /// <summary>Puts a point in a lane of one tile, which has a row for each objective.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Write(Rows<double> tile, int lane, ReadOnlySpan<double> point)
    {
        double* cell = tile.Data + (lane & (Dominance.Width - 1));
        foreach (double value in point[..tile.Count])
        {
            *cell = value;
            cell += Dominance.Width;
        }
    }

    /// <summary>The lanes of such a tile that a point weakly dominates.</summary>
    public static uint DominatedBy(Rows<double> tile, ReadOnlySpan<double> point)
    {
        fixed (double* values = point[..tile.Count])
        {
            return Dominance.MaskOfFew<Above>(tile.Data, Dominance.Width, values, tile.Count);
        }
    }

    public void Clear() => Count = 0;

    public void Add(ReadOnlySpan<double> point)
    {
        if (Count == _tiles.Count * Dominance.Width)
        {
            // The kernel reads unused lanes before it masks them, and stray denormals there would slow it down.
            _tiles.Resize(_tiles.Count + 1);
            _tiles.Row(_tiles.Count - 1).Clear();
        }

        Span<double> tile = _tiles.Row(Count / Dominance.Width);
        for (int d = 0, cell = Count % Dominance.Width; d < point.Length; d++, cell += Dominance.Width)
        {
            tile[cell] = point[d];
        }

        Count++;
    }

    /// <summary>A point's first value. The others follow a tile's width apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double* Lane(int point) => _tiles.Address(point / Dominance.Width) + (point & (Dominance.Width - 1));

    /// <summary>The last point takes its place.</summary>
    public void RemoveAt(int point)
    {
        double* last = Lane(--Count);
        double* target = Lane(point);
        for (int cell = 0; cell < _tiles.Width; cell += Dominance.Width)
        {
            target[cell] = last[cell];
        }
    }

    /// <summary>The lanes of the tile that starts with this point that are nowhere below the limits.</summary>
    public uint Above(int first, double* limits) =>
        Dominance.MaskOfFew<Above>(Lane(first), Math.Min(Count - first, Dominance.Width), limits, objectives);

    /// <summary>The same for objective d alone.</summary>
    public uint Above(int first, double* limits, int d) =>
        Dominance.Mask<double, Above>(Lane(first) + (d * Dominance.Width), Dominance.Width, limits + d, 1);

    /// <summary>Whether one of up to a tile of points weakly dominates this one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool FirstTileCovers(double* point) =>
        Count > 0 && Dominance.MaskOfFew<Below>(_tiles.Data, Count, point, objectives) != 0;

    /// <summary>How many of the points <paramref name="point"/> weakly dominates.</summary>
    public int CountAbove(ReadOnlySpan<double> point)
    {
        int total = 0;
        fixed (double* values = point)
        {
            double* tile = _tiles.Data;
            for (int left = Count; left > 0; left -= Dominance.Width, tile += _tiles.Width)
            {
                total += LaneMask.Count(
                    Dominance.MaskOfFew<Above>(tile, Math.Min(left, Dominance.Width), values, objectives)
                );
            }
        }

        return total;
    }
}
