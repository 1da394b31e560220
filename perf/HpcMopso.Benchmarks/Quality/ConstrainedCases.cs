using static System.Math;
using static HpcMopso.Benchmarks.Quality.Terms;

namespace HpcMopso.Benchmarks.Quality;

/// <summary>Active limits, thin regions, and violations that mislead.</summary>
internal static class ConstrainedCases
{
    public static Case[] All() =>
        [
            Case.Of("budget", Box(8), [0, 0], Budget, constraints: 1),
            Case.Of("trap", Box(15), [1.1, 1.1], Trap, constraints: 1),
            Case.Of("equality", Box(5), [1.5, 1.5], Equality, constraints: 2),
            Case.Of("thin", Box(10), [3.5, 3.5], Thin, constraints: 3),
            Case.Of("wall", Box(10), [1.1, 1.1], Wall, constraints: 1),
            Case.Of("cantilever", [.. Reals([.. Segments()])], [110_000, 2], Cantilever, constraints: 5),
        ];

    public static Case[] Classics() =>
        [
            Case.Of("osyczka", Reals((0, 10), (0, 10), (1, 5), (0, 6), (1, 5), (0, 10)), [-18.8, 83.2], Osyczka, 6),
            Case.Of("tanaka", Box(2, 0, PI), [1.14, 1.14], Tanaka, constraints: 2),
            Case.Of("welded beam", Reals((0.125, 5), (0.1, 10), (0.1, 10), (0.125, 5)), [39.9, 0.0173], Weld, 4),
        ];

    private static void Budget(double[] x, Span<double> f, Span<double> g) =>
        (f[0], f[1], g[0]) = (-x[0], -x[1], x.Sum() - 1);

    /// <summary>MW2 of Ma and Wang (2019), whose violation rises and falls on the way to the front.</summary>
    private static void Trap(double[] x, Span<double> f, Span<double> g)
    {
        static double Ripple(double z) => (z * z / 150) + 1.5 - (1.5 * Cos(2 * PI * z));
        f[0] = x[0];
        f[1] = 1 - x[0] + Sum(x, (v, i) => Ripple(1 - Exp(-10 * Square(v - (i / 15.0)))), first: 1);
        g[0] = f[0] + f[1] - 1 - (0.5 * Pow(Sin(3 * PI * Sqrt(2) * (f[1] - f[0])), 8));
    }

    private static void Equality(double[] x, Span<double> f, Span<double> g)
    {
        double gap = Sum(x, (v, i) => v * (i + 1)) - 5;
        f[0] = Sum(x, (v, i) => Square(v - Offset(i)));
        f[1] = Sum(x, (v, i) => Square(v - (0.3 * Offset(i + 4))));
        (g[0], g[1]) = (gap - 1e-3, -gap - 1e-3);
    }

    private static void Thin(double[] x, Span<double> f, Span<double> g)
    {
        f[0] = Sum(x, (v, _) => Square(v - 0.2));
        f[1] = Sum(x, (v, _) => Square(v - 0.8));
        g[0] = Abs(Sum(x, (v, i) => i < 5 ? v : 0.3 * v) - 3.25) - 0.01;
        g[1] = Sum(x, (v, _) => Square(v - 0.6), first: 3) - 0.02;
        g[2] = Abs(x[0] - x[9]) - 0.01;
    }

    /// <summary>A band of infeasible objective values lies between the first points and the front.</summary>
    private static void Wall(double[] x, Span<double> f, Span<double> g)
    {
        double radius = 1 + Sum(x, (v, i) => 10 * Square(v - Offset(i)), first: 1);
        OnSphere(f, radius, _ => x[0]);
        g[0] = 0.5 - Abs(radius - 1.8);
    }

    private static IEnumerable<(double, double)> Segments() =>
        Enumerable.Repeat((1.0, 5.0), 5).Concat(Enumerable.Repeat((10.0, 65.0), 5));

    /// <summary>Five segments, each with a width, a height and a limit on its stress.</summary>
    private static void Cantilever(double[] x, Span<double> f, Span<double> g)
    {
        f.Clear();
        for (int k = 0; k < 5; k++)
        {
            (double width, double height) = (x[k], x[5 + k]);
            f[0] += 100 * width * height;
            f[1] += (Pow(5 - k, 3) - Pow(4 - k, 3)) * 1e4 / (width * Pow(height, 3));
            g[k] = (3e7 * (5 - k) / (width * height * height)) - 14_000;
        }
    }

    /// <summary>Osyczka and Kundu (1995).</summary>
    private static void Osyczka(double[] x, Span<double> f, Span<double> g)
    {
        f[0] = -((25 * Square(x[0] - 2)) + Square(x[1] - 2) + Square(x[2] - 1) + Square(x[3] - 4) + Square(x[4] - 1));
        f[1] = Sum(x, (v, _) => v * v);
        g[0] = 2 - x[0] - x[1];
        g[1] = x[0] + x[1] - 6;
        g[2] = x[1] - x[0] - 2;
        g[3] = x[0] - (3 * x[1]) - 2;
        g[4] = Square(x[2] - 3) + x[3] - 4;
        g[5] = 4 - Square(x[4] - 3) - x[5];
    }

    private static void Tanaka(double[] x, Span<double> f, Span<double> g)
    {
        x.CopyTo(f);
        g[0] = 1 + (0.1 * Cos(16 * Atan2(x[0], x[1]))) - Square(x[0]) - Square(x[1]);
        g[1] = Square(x[0] - 0.5) + Square(x[1] - 0.5) - 0.5;
    }

    /// <summary>Deb's welded beam: cost against deflection.</summary>
    private static void Weld(double[] x, Span<double> f, Span<double> g)
    {
        (double weld, double length, double height, double width) = (x[0], x[1], x[2], x[3]);
        double radius = double.Hypot(length, weld + height) / 2;
        double direct = 6000 / (Sqrt(2) * weld * length);
        double torsion = direct * (14 + (length / 2)) * radius / ((Square(length) / 12) + (Square(weld + height) / 4));
        double shear = Sqrt(Square(direct) + Square(torsion) + (length * direct * torsion / radius));
        double buckling = 64746.022 * (1 - (0.0282346 * height)) * height * Pow(width, 3);
        f[0] = (1.10471 * Square(weld) * length) + (0.04811 * height * width * (14 + length));
        f[1] = 2.1952 / (Pow(height, 3) * width);
        g[0] = shear - 13_600;
        g[1] = (504_000 / (Square(height) * width)) - 30_000;
        g[2] = weld - width;
        g[3] = 6000 - buckling;
    }
}
