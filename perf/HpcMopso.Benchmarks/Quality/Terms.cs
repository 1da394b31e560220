using static System.Math;

namespace HpcMopso.Benchmarks.Quality;

/// <summary>What the test problems are written with.</summary>
internal static class Terms
{
    public static double Square(double value) => value * value;

    /// <summary>Irregular values in [0.15, 0.85], which put an optimum off the centre and off the bounds.</summary>
    public static double Offset(int i, double phase = 0.1) => 0.15 + (0.7 * ((phase + (0.6180339887 * i)) % 1));

    /// <summary>Σ term(x[i], i), from <paramref name="first"/> on.</summary>
    public static double Sum(double[] x, Func<double, int, double> term, int first = 0)
    {
        double sum = 0;
        for (int i = first; i < x.Length; i++)
        {
            sum += term(x[i], i);
        }

        return sum;
    }

    public static double[] Repeat(double value, int count) => [.. Enumerable.Repeat(value, count)];

    public static Variable[] Box(int count, double lower = 0, double upper = 1) =>
        Reals([.. Enumerable.Repeat((lower, upper), count)]);

    public static Variable[] Reals(params (double Lower, double Upper)[] bounds) =>
        [.. bounds.Select((range, i) => Variable.Real($"x{i}", range.Lower, range.Upper))];

    /// <summary>A point at a distance from the origin. Each position in [0, 1] is a quarter turn.</summary>
    public static void OnSphere(Span<double> f, double radius, Func<int, double> position)
    {
        for (int i = 0; i < f.Length - 1; i++)
        {
            (double sin, double cos) = SinCos(position(i) * PI / 2);
            f[^(i + 1)] = radius * sin;
            radius *= cos;
        }

        f[0] = radius;
    }
}
