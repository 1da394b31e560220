using System.Diagnostics;
using HpcMopso.Simd;

namespace HpcMopso.Benchmarks;

/// <summary>Times the models' Cholesky factorisation, for a script that sets it beside NumPy's.</summary>
internal static class Factoring
{
    private const int LeastRounds = 3;

    /// <summary>The least of as many rounds as the JIT needs to reach its best code.</summary>
    public static double Seconds(int size)
    {
        double[] matrix = new double[size * size];
        double least = double.PositiveInfinity;
        var total = Stopwatch.StartNew();
        for (int round = 0; round < LeastRounds || total.Elapsed.TotalSeconds < 2; round++)
        {
            Array.Fill(matrix, 1);
            for (int i = 0; i < size; i++)
            {
                matrix[i * (size + 1)] = 2;
            }

            var watch = Stopwatch.StartNew();
            bool isFactored = Cholesky.Factor(matrix, stride: size, size);
            least = isFactored ? Math.Min(least, watch.Elapsed.TotalSeconds) : double.NaN;
        }

        return least;
    }
}
