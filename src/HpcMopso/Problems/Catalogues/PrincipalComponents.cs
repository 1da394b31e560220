using HpcMopso.Simd;

namespace HpcMopso.Problems.Catalogues;

/// <summary>The directions in which a table varies most, by subspace iteration on a sample of its rows.</summary>
internal static class PrincipalComponents
{
    private const int MostSampledCells = 2_000_000;
    private const int MostSampledRows = 2000;
    private const int Iterations = 8;

    /// <summary>A direction along which the rows vary less than this share of the first is rounding.</summary>
    private const double Negligible = 1e-9;

    /// <summary>For each of up to so many components, a score for each row.</summary>
    public static IEnumerable<double[]> Of(double[][] columns, int count)
    {
        double[][] sample = CentredSample(columns);
        var random = new RandomStream(0);
        List<double[]> directions =
        [
            .. Enumerable.Range(0, count).Select(_ => Array.ConvertAll(columns, _ => random.Signed())),
        ];
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            directions = Orthonormal(directions.ConvertAll(direction => TimesCovariance(sample, direction)));
        }

        return directions.Select(direction => Combination(columns, direction));
    }

    private static double[][] CentredSample(double[][] columns)
    {
        int rows = columns[0].Length;
        int size = Math.Min(rows, Math.Clamp(MostSampledCells / columns.Length, 2, MostSampledRows));
        double[] means = Array.ConvertAll(columns, column => column.Sum() / rows);
        double[] Centred(int row) => [.. columns.Zip(means, (column, mean) => column[row] - mean)];
        return [.. Enumerable.Range(0, size).Select(i => Centred((int)((long)i * rows / size)))];
    }

    private static double[] TimesCovariance(double[][] sample, double[] direction) =>
        Combination(sample, Array.ConvertAll(sample, row => Dense.Dot(row, direction)));

    private static double[] Combination(double[][] vectors, double[] weights)
    {
        double[] sum = new double[vectors[0].Length];
        foreach ((double[] vector, double weight) in vectors.Zip(weights))
        {
            Dense.AddScaled(sum, weight, vector);
        }

        return sum;
    }

    private static List<double[]> Orthonormal(List<double[]> vectors)
    {
        var basis = new List<double[]>();
        double longest = 0;
        foreach (double[] vector in vectors)
        {
            basis.ForEach(earlier => Dense.AddScaled(vector, -Dense.Dot(vector, earlier), earlier));
            double length = Math.Sqrt(Dense.Dot(vector, vector));
            longest = Math.Max(longest, length);
            if (length > Negligible * longest)
            {
                Dense.Scale(vector, 1 / length);
                basis.Add(vector);
            }
        }

        return basis;
    }
}
