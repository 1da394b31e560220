using HpcMopso.Archives;
using HpcMopso.Fronts;
using HpcMopso.Memory;

namespace HpcMopso;

/// <summary>
/// Rows of objective values, from any source, to filter, measure or pick from. Infinities are ordered like any number,
/// and no result is NaN. It is immutable.
/// </summary>
public sealed class PointSet
{
    /// <summary>
    /// Copies row-major values. A row with NaN is refused. An empty <paramref name="maximize"/> minimises everything.
    /// </summary>
    public PointSet(ReadOnlySpan<double> values, int objectives, ReadOnlySpan<bool> maximize = default)
    {
        Senses = new Senses(objectives, maximize);
        Count = Senses.CountRows(values);
        Minimized = Senses.Flipped(values);
    }

    /// <summary>The number of rows.</summary>
    public int Count { get; }

    /// <summary>The number of columns.</summary>
    public int Objectives => Senses.Count;

    internal Senses Senses { get; }

    internal double[] Minimized { get; }

    /// <summary>
    /// Whether its maker knows that no row dominates or equals another, which spares finding that out.
    /// </summary>
    internal bool IsFront { get; init; }

    /// <summary>There must be a row.</summary>
    internal BoxTree Tree => field ??= new BoxTree(Minimized, Objectives);

    /// <summary>For each row, whether no other row dominates it. Of equal rows only the first is marked.</summary>
    public bool[] NonDominated()
    {
        bool[] keep = new bool[Count];
        if (IsFront)
        {
            Array.Fill(keep, true);
        }
        else
        {
            NonDominatedFilter.Mark(Minimized, Objectives, keep);
        }

        return keep;
    }

    /// <summary>
    /// For each row 0 if none dominates it, 1 if only rows of rank 0 do, and so on. Equal rows share a rank.
    /// </summary>
    public int[] Ranks()
    {
        using var heap = new NativeHeap();
        return new NonDominatedSort(heap, Minimized, Objectives).Ranks();
    }

    internal ReadOnlySpan<double> Row(int row) => Minimized.AsSpan(row * Objectives, Objectives);
}
