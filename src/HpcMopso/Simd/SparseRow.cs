using System.Runtime.CompilerServices;

namespace HpcMopso.Simd;

/// <summary>A row that may be mostly zeros. Its sums round exactly as those of <see cref="Dense"/> do.</summary>
internal sealed class SparseRow
{
    /// <summary>If more than one entry in so many is used, vectors over the whole row are quicker.</summary>
    private const int DenseFrom = 8;

    private readonly bool _isDense;

    public SparseRow(double[] all)
    {
        All = all;
        Places = [.. Enumerable.Range(0, all.Length).Where(place => all[place] != 0)];
        _isDense = Places.Length * DenseFrom > all.Length;
    }

    public double[] All { get; }

    /// <summary>Of the entries that are not 0, in order.</summary>
    public int[] Places { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Dot(ReadOnlySpan<double> x) => _isDense ? Dense.Dot(All, x) : SparseDot(x);

    /// <summary>target += factor · this.</summary>
    public void AddTo(Span<double> target, double factor)
    {
        if (_isDense)
        {
            Dense.AddScaled(target, factor, All);
            return;
        }

        foreach (int place in Places)
        {
            target[place] += All[place] * factor;
        }
    }

    private double SparseDot(ReadOnlySpan<double> x)
    {
        int inVectors = All.Length & ~3;
        Span<double> lanes = [0, 0, 0, 0];
        int next = 0;
        for (; next < Places.Length && Places[next] < inVectors; next++)
        {
            lanes[Places[next] & 3] += All[Places[next]] * x[Places[next]];
        }

        double sum = lanes[0] + lanes[2] + (lanes[1] + lanes[3]);
        foreach (int place in Places.AsSpan(next))
        {
            sum += All[place] * x[place];
        }

        return sum;
    }
}
