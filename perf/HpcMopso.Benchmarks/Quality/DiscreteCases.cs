using HpcMopso.Simd;
using static System.Math;
using static HpcMopso.Benchmarks.Quality.Terms;

namespace HpcMopso.Benchmarks.Quality;

/// <summary>Bits, whole numbers, labels and orders.</summary>
internal static class DiscreteCases
{
    public static Case[] All() => [Knapsack(), Tours(), Labels(), Lattice(), Landscape()];

    private static IEnumerable<Variable> Integers(int count, int upper) =>
        Enumerable.Range(0, count).Select(i => Variable.Integer($"n{i}", 0, upper));

    private static double[][] Table(ulong seed, int rows, int columns)
    {
        var random = new RandomStream(seed);
        double[][] table = [.. Enumerable.Range(0, rows).Select(_ => new double[columns])];
        Array.ForEach(table, row => random.Fill(row));
        return table;
    }

    /// <summary>300 items with two values, and room for a tenth of their weight.</summary>
    private static Case Knapsack()
    {
        double[][] items = Array.ConvertAll(Table(1, 3, 300), row => Array.ConvertAll(row, u => 10 + (90 * u)));
        double room = items[2].Sum() / 10;
        void Pack(double[] x, Span<double> f, Span<double> g) =>
            (f[0], f[1], g[0]) = (-Dense.Dot(items[0], x), -Dense.Dot(items[1], x), Dense.Dot(items[2], x) - room);
        return Case.Of("knapsack", Integers(300, 1), [0, 0], Pack, constraints: 1);
    }

    /// <summary>One round trip through 25 towns, on two maps.</summary>
    private static Case Tours()
    {
        const int Towns = 25;
        double[][] maps = Table(2, Towns, 4);
        double Leg(double[] a, double[] b, int at) => Sqrt(Square(a[at] - b[at]) + Square(a[at + 1] - b[at + 1]));
        double Length(double[] x, int at) =>
            Sum(x, (town, i) => Leg(maps[(int)town], maps[(int)x[(i + 1) % Towns]], at));
        return Case.Of("tours", Variable.Permutation("town", Towns), [14, 14], (x, f, _) =>
            (f[0], f[1]) = (Length(x, 0), Length(x, 2))
        );
    }

    /// <summary>Six parts. Each has one of five materials, which has its own costs and its own best size.</summary>
    private static Case Labels()
    {
        const int Parts = 6;
        double[][] materials = Table(3, 5 * Parts, 3);
        IEnumerable<Variable> choices = Enumerable
            .Range(0, Parts)
            .Select(i => Variable.Choice($"c{i}", "a", "b", "c", "d", "e"));
        return Case.Of("labels", [.. choices, .. Box(Parts)], [4, 4], (x, f, _) =>
        {
            f.Clear();
            for (int part = 0; part < Parts; part++)
            {
                double[] material = materials[(5 * part) + (int)x[part]];
                double misfit = Square(x[Parts + part] - material[2]);
                f[0] += material[0] + misfit;
                f[1] += material[1] + misfit;
            }
        });
    }

    /// <summary>Running sums tie ten whole numbers together.</summary>
    private static Case Lattice()
    {
        static double Coupled(double[] x, double phase)
        {
            double running = 0;
            return Sqrt(Sum(x, (v, i) => Square(running += v - (40 * Offset(i, phase)))));
        }

        return Case.Of("lattice", Integers(10, 40), [60, 60], (x, f, _) =>
            (f[0], f[1]) = (Coupled(x, 0.1), Coupled(x, 0.4))
        );
    }

    /// <summary>Kauffman's NK model: each of 40 bits scores at random with its three neighbours.</summary>
    private static Case Landscape()
    {
        const int Bits = 40;
        double[][] scores = Table(4, 2 * Bits, 16);
        static int Pattern(double[] x, int i) =>
            (int)(x[i] + (2 * x[(i + 1) % Bits]) + (4 * x[(i + 2) % Bits]) + (8 * x[(i + 3) % Bits]));
        double Mean(double[] x, int first) => Sum(x, (_, i) => scores[first + i][Pattern(x, i)]) / Bits;
        return Case.Of("landscape", Integers(Bits, 1), [0.55, 0.55], (x, f, _) =>
            (f[0], f[1]) = (Mean(x, 0), Mean(x, Bits))
        );
    }
}
