using HpcMopso.Memory;

namespace HpcMopso.Simd;

/// <summary>A flat list of points in the dominance kernel's layout.</summary>
internal sealed unsafe class Tiles(NativeHeap heap, int objectives)
{
    private readonly Rows<double> _tiles = new(heap, objectives * Dominance.Width);

    public int Count { get; private set; }

    public void Clear() => Count = 0;

    public void Add(ReadOnlySpan<double> point)
    {
        _tiles.Resize((Count / Dominance.Width) + 1);
        Span<double> tile = _tiles.Row(Count / Dominance.Width);
        for (int d = 0, cell = Count % Dominance.Width; d < point.Length; d++, cell += Dominance.Width)
        {
            tile[cell] = point[d];
        }

        Count++;
    }

    /// <summary>How many of the points <paramref name="point"/> weakly dominates.</summary>
    public int CountAbove(ReadOnlySpan<double> point)
    {
        int total = 0;
        fixed (double* values = point)
        {
            double* tile = _tiles.Data;
            for (int left = Count; left > 0; left -= Dominance.Width, tile += _tiles.Width)
            {
                total += LaneMask.Count(Dominance.MaskOfFew<Above>(tile, Math.Min(left, Dominance.Width), values, objectives));
            }
        }

        return total;
    }
}
