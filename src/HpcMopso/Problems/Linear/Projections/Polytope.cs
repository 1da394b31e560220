using HpcMopso.Simd;

namespace HpcMopso.Problems.Linear.Projections;

/// <summary>What came of looking for a point.</summary>
internal enum Outcome
{
    Found,

    /// <summary>There is none.</summary>
    Empty,
    GaveUp,
}

/// <summary>A way to find the point of a polytope that is nearest to a given one.</summary>
internal interface IProjection
{
    /// <summary>Moves z there. Whatever the outcome, it ends within the box.</summary>
    Outcome Project(Span<double> z);
}

/// <summary>The points z with least ≤ z ≤ most and lower ≤ A·z ≤ upper.</summary>
/// <param name="rows">The rows of A, each of length 1, or 0.</param>
/// <param name="n">The number of variables.</param>
internal sealed class Polytope(SparseRow[] rows, int n)
{
    public SparseRow[] Rows => rows;

    public int Variables => n;

    public double[] Least { get; } = new double[n];

    public double[] Most { get; } = new double[n];

    public double[] Lower { get; } = new double[rows.Length];

    public double[] Upper { get; } = new double[rows.Length];

    public static double Clip(double value, double least, double most) =>
        double.MinNative(double.MaxNative(value, least), most);

    /// <summary>Writes the point of the box that is nearest to another. They may be the same.</summary>
    public void Clip(ReadOnlySpan<double> point, Span<double> z)
    {
        for (int i = 0; i < n; i++)
        {
            z[i] = Clip(point[i], Least[i], Most[i]);
        }
    }

    /// <summary>Farkas's lemma: whether a weighted sum of rows exceeds its limit all over the box.</summary>
    /// <param name="listed">The rows.</param>
    /// <param name="weights">One for each of those.</param>
    /// <param name="sum">Their weighted sum.</param>
    public bool IsProvedEmptyBy(ReadOnlySpan<int> listed, ReadOnlySpan<double> weights, ReadOnlySpan<double> sum)
    {
        double excess = 0;
        double size = 0;
        for (int i = 0; i < n; i++)
        {
            excess += sum[i] * (sum[i] > 0 ? Least[i] : Most[i]);
        }

        for (int w = 0; w < listed.Length; w++)
        {
            double limit = weights[w] > 0 ? Upper[listed[w]] : Lower[listed[w]];
            excess -= weights[w] == 0 ? 0 : weights[w] * limit;
            size += Math.Abs(weights[w]);
        }

        return excess > 1e-14 * n * size;
    }
}
