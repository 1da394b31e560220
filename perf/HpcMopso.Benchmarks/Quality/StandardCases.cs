using static System.Math;
using static HpcMopso.Benchmarks.Quality.Terms;

namespace HpcMopso.Benchmarks.Quality;

/// <summary>
/// The ZDT, DTLZ and CEC 2009 families and some classics. A name that ends in s has its optimum shifted.
/// </summary>
internal static class StandardCases
{
    private static readonly double[] s_square = [1.1, 1.1];
    private static readonly double[] s_cube = [1.1, 1.1, 1.1];

    public static Case[] All() =>
        [
            Zdt(1, s_square),
            Zdt(2, s_square),
            Zdt(3, [0.937, 1.177]),
            Zdt(4, s_square),
            Zdt(6, [1.072, 1.013]),
            Zdt(1, s_square, shifted: true),
            Zdt(2, s_square, shifted: true),
            Zdt(4, s_square, shifted: true),
            Dtlz1(),
            Dtlz(2, s_cube),
            Dtlz(3, s_cube),
            Dtlz(4, s_cube),
            Dtlz(5, [0.778, 0.778, 1.1]),
            Dtlz7(),
            Dtlz(2, Repeat(1.1, 4)) with
            {
                Name = "dtlz2s-4obj",
            },
            Uf(1, reach: 1, (t, f) => (f[0], f[1]) = (t, 1 - Sqrt(t)), Square),
            Uf(4, reach: 2, (t, f) => (f[0], f[1]) = (t, 1 - (t * t)), y => Abs(y) / (1 + Exp(2 * Abs(y)))),
            Uf(7, reach: 1, (t, f) => (f[0], f[1]) = (Pow(t, 0.2), 1 - Pow(t, 0.2)), Square),
            PairCases.Ellipsoids(),
            Case.Of("kursawe", Box(3, -5, 5), [-13.87, 1.163], Kursawe),
            .. ConstrainedCases.Classics(),
        ];

    public static Case Dtlz(int number, double[] reference, int tail = 10)
    {
        int first = reference.Length - 1;
        Variable[] variables = Box(first + (number == 3 ? 5 : tail));
        return Case.Of($"dtlz{number}s", variables, reference, (x, f, _) =>
        {
            double g = number == 3 ? Ripples(x, first) : Sum(x, (v, i) => Square(v - Offset(i - first, 0.2)), first);
            OnSphere(f, 1 + g, i => number switch
                {
                    4 => Pow(x[i], 100),
                    5 when i > 0 => (1 + (2 * g * x[i])) / (2 + (2 * g)),
                    _ => x[i],
                });
        });
    }

    private static Case Zdt(int number, double[] reference, bool shifted = false)
    {
        (double lower, double upper) = number == 4 ? (-5, 5) : (0, 1);
        int tail = number < 4 ? 29 : 9;
        double Gap(double v, int i) => Abs(v - (shifted ? lower + ((upper - lower) * Offset(i - 1)) : 0));
        double Ripple(double v, int i) => 10 + Square(Gap(v, i)) - (10 * Cos(4 * PI * Gap(v, i)));
        Variable[] variables = Reals([(0, 1), .. Enumerable.Repeat((lower, upper), tail)]);
        return Case.Of($"zdt{number}{(shifted ? "s" : "")}", variables, reference, (x, f, _) =>
        {
            f[0] = number == 6 ? 1 - (Exp(-4 * x[0]) * Pow(Sin(6 * PI * x[0]), 6)) : x[0];
            double g = number switch
            {
                4 => 1 + Sum(x, Ripple, first: 1),
                6 => 1 + (9 * Pow(Sum(x, Gap, first: 1) / tail, 0.25)),
                _ => 1 + (9 * Sum(x, Gap, first: 1) / tail),
            };
            double ratio = f[0] / g;
            double bend = number is 2 or 6 ? Square(ratio) : Sqrt(ratio);
            double waves = number == 3 ? ratio * Sin(10 * PI * f[0]) : 0;
            f[1] = g * (1 - bend - waves);
        });
    }

    private static double Ripples(double[] x, int first)
    {
        static double Ripple(double z) => 1 + (z * z) - Cos(20 * PI * z);
        return 100 * Sum(x, (v, i) => Ripple(v - Offset(i - first, 0.2)), first);
    }

    private static Case Dtlz1() => Case.Of("dtlz1s", Box(7), Repeat(0.55, 3), (x, f, _) =>
        {
            double total = (1 + Ripples(x, first: 2)) / 2;
            (f[0], f[1], f[2]) = (total * x[0] * x[1], total * x[0] * (1 - x[1]), total * (1 - x[0]));
        });

    private static Case Dtlz7() => Case.Of("dtlz7", Box(22), [0.945, 0.945, 6.339], (x, f, _) =>
        {
            static double Wave(double v) => v * (1 + Sin(3 * PI * v));
            double g = 2 + (9 * Sum(x, (v, _) => v, first: 2) / 20);
            (f[0], f[1], f[2]) = (x[0], x[1], (3 * g) - Wave(x[0]) - Wave(x[1]));
        });

    /// <summary>
    /// The Pareto set is a sine curve. Odd variables count for one objective, and even ones for the other.
    /// </summary>
    private static Case Uf(int number, double reach, Action<double, Span<double>> front, Func<double, double> cost)
    {
        const int Count = 30;
        Variable[] variables = Reals([(0, 1), .. Enumerable.Repeat((-reach, reach), Count - 1)]);
        return Case.Of($"uf{number}", variables, s_square, (x, f, _) =>
        {
            front(x[0], f);
            for (int j = 2; j <= Count; j++)
            {
                double gap = x[j - 1] - Sin((6 * PI * x[0]) + (j * PI / Count));
                f[1 - (j % 2)] += 2 * cost(gap) / ((Count / 2) - (j % 2));
            }
        });
    }

    private static void Kursawe(double[] x, Span<double> f, Span<double> g)
    {
        f[0] = Sum(x, (v, i) => -10 * Exp(-0.2 * double.Hypot(v, x[i - 1])), first: 1);
        f[1] = Sum(x, (v, _) => Pow(Abs(v), 0.8) + (5 * Sin(v * v * v)));
    }
}
