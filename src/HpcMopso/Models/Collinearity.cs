using HpcMopso.Simd;

namespace HpcMopso.Models;

/// <summary>Finds the axes whose values all but follow from those of others, so that no model can part them.</summary>
internal static class Collinearity
{
    /// <summary>An axis follows from others if they leave less than this share of its variance.</summary>
    private const double MostLeft = 0.02;

    /// <summary>Another axis has a part in that from this weight on, in deviations.</summary>
    private const double LeastWeight = 0.1;

    /// <summary>With fewer spare rows than this, axes follow from each other by chance.</summary>
    private const int SpareRows = 8;

    // A swarm's first points span few directions, so a larger set needs so many rows for each of its axes.
    private const int SmallSet = 5;
    private const int RowsForAnAxis = 15;

    /// <summary>Each set is one such axis, after those that it follows from.</summary>
    public static List<int[]> Among(double[][] points, IEnumerable<int> axes)
    {
        List<(int Axis, double[] Column)> free = [];
        List<int[]> sets = [];
        int stride = points[0].Length;
        double[] factor = new double[stride * stride];
        foreach (int axis in axes.TakeWhile(_ => free.Count + SpareRows < points.Length))
        {
            if (Standardized(points, axis) is not { } column)
            {
                continue;
            }

            double[] weights = [.. free.Select(other => Dense.Dot(column, other.Column))];
            Span<double> row = factor.AsSpan(free.Count * stride, free.Count + 1);
            weights.CopyTo(row);
            Cholesky.SolveLower(factor, stride, row[..^1]);
            double left = 1 - Dense.Dot(row[..^1], row);
            if (left > MostLeft)
            {
                row[^1] = Math.Sqrt(left);
                free.Add((axis, column));
                continue;
            }

            Cholesky.Solve(factor, stride, weights);
            sets.Add([.. free.Where((_, k) => Math.Abs(weights[k]) >= LeastWeight).Select(own => own.Axis), axis]);
        }

        return sets.FindAll(set => set.Length <= Math.Max(SmallSet, points.Length / RowsForAnAxis));
    }

    /// <summary>With a mean of 0 and a length of 1. Null if it is constant.</summary>
    private static double[]? Standardized(double[][] points, int axis)
    {
        double mean = points.Average(point => point[axis]);
        double[] column = Array.ConvertAll(points, point => point[axis] - mean);
        double length = Math.Sqrt(Dense.Dot(column, column));
        Dense.Scale(column, 1 / length);
        return length > 1e-9 ? column : null;
    }
}
