using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Fronts;

/// <summary>One tile of points from the front of a sample, which drops most dominated rows at one test each.</summary>
internal sealed unsafe class SampleSieve(NativeHeap heap, int objectives)
{
    private const int SampleSize = 1024;
    private const int LeastRows = 8 * SampleSize;
    private const double MostToSurvive = 0.75;
    private readonly Tiles _points = new(heap, objectives);

    /// <summary>Null if it would not pay.</summary>
    public static SampleSieve? For(NativeHeap heap, ReadOnlySpan<double> points, int objectives)
    {
        int count = points.Length / objectives;
        if (count < LeastRows)
        {
            return null;
        }

        Rows<double> sample = new Rows<double>(heap, objectives).Filled(SampleSize);
        for (int row = 0; row < SampleSize; row++)
        {
            points.Slice(row * (count / SampleSize) * objectives, objectives).CopyTo(sample.Row(row));
        }

        bool[] isBest = new bool[SampleSize];
        NonDominatedFilter.Mark(sample.All, objectives, isBest);
        var sieve = new SampleSieve(heap, objectives);
        foreach (int row in Enumerable.Range(0, SampleSize).Where(row => isBest[row]).Take(Dominance.Width))
        {
            sieve.AddBehind(sample.Row(row));
        }

        return sieve.Survivors(sample.All).Length <= MostToSurvive * SampleSize ? sieve : null;
    }

    /// <summary>The rows that it does not dominate, in order. They last as long as the heap.</summary>
    public ReadOnlySpan<int> Survivors(ReadOnlySpan<double> points)
    {
        Span<int> rows = Rows<int>.Scratch(heap, points.Length / objectives);
        int count = 0;
        fixed (double* first = points)
        {
            for (int row = 0; row < rows.Length; row++)
            {
                rows[count] = row;
                count += _points.FirstTileCovers(first + (row * objectives)) ? 0 : 1;
            }
        }

        return rows[..count];
    }

    /// <summary>The test is of weak dominance, which must spare the point itself and its equals.</summary>
    private void AddBehind(ReadOnlySpan<double> point)
    {
        double behind = Math.BitIncrement(point[0]);
        if (behind > point[0])
        {
            _points.Add([behind, .. point[1..]]);
        }
    }
}
