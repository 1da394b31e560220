using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Archives.Pages;

/// <summary>
/// Maps each objective's values to a few levels, which hold about as many members each. The map never reverses the
/// order of two values, and does not depend on their units.
/// </summary>
internal sealed unsafe class Quantiles(NativeHeap heap, int objectives, RadixSort sorter)
{
    public const int Levels = Group * Group;
    private const int Group = 8;
    private const int MostSamples = 4 * Levels;

    // For each objective: the last cut of each group, and then the groups. Infinity fills the last place.
    private readonly Rows<double> _cuts = new Rows<double>(heap, Group + Levels).Filled(
        objectives,
        double.PositiveInfinity
    );

    /// <summary>How many cuts of objective d lie below a value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int LevelOf(double value, int d)
    {
        double* lasts = _cuts.Address(d);
        int passed = Group * CountBelow(lasts, Vector256.Create(value));
        return passed + CountBelow(lasts + Group + passed, Vector256.Create(value));
    }

    public double Median(int d) => _cuts.Row(d)[Group + (Levels / 2) - 1];

    /// <summary>Fits the cuts to a sample of some points.</summary>
    public void Calibrate(Rows<double> points)
    {
        int size = Math.Min(Math.Clamp(points.Count / 8, Levels, MostSamples), points.Count);
        Span<long> keys = stackalloc long[size];
        Span<int> rows = stackalloc int[size];
        for (int d = 0; d < objectives && size > 0; d++)
        {
            for (int i = 0; i < size; i++)
            {
                rows[i] = i * points.Count / size;
                keys[i] = RadixSort.Key(points.Row(rows[i])[d]);
            }

            sorter.Sort(keys, rows);
            Calibrate(d, points, rows);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int CountBelow(double* group, Vector256<double> value) =>
        LaneMask.Count(Vector256.LessThan(Vector256.Load(group), value).ExtractMostSignificantBits())
        + LaneMask.Count(Vector256.LessThan(Vector256.Load(group + 4), value).ExtractMostSignificantBits());

    private void Calibrate(int d, Rows<double> points, ReadOnlySpan<int> sorted)
    {
        Span<double> lasts = _cuts.Row(d)[..Group];
        Span<double> cuts = _cuts.Row(d)[Group..];
        for (int level = 1; level < Levels; level++)
        {
            cuts[level - 1] = points.Row(sorted[level * sorted.Length / Levels])[d];
        }

        for (int group = 0; group < Group; group++)
        {
            lasts[group] = cuts[(group * Group) + Group - 1];
        }
    }
}
