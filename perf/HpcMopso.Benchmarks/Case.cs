using HpcMopso.Simd;
using static System.Math;

namespace HpcMopso.Benchmarks;

internal delegate void Function(double[] x, Span<double> f, Span<double> g);

/// <summary>The ablation's problems: a few of each kind of difficulty.</summary>
internal sealed record Case(string Name, Problem Problem, double[] Reference, Function Evaluate)
{
    public static Case[] All() =>
        [
            Shifted("zdt1", [1.1, 1.1]),
            Shifted("zdt2", [1.1, 1.1]),
            Shifted("zdt4", [1.1, 1.1]),
            Shifted("dtlz1", [0.55, 0.55, 0.55]),
            Shifted("dtlz2", [1.1, 1.1, 1.1]),
            Shifted("dtlz4", [1.1, 1.1, 1.1]),
            Shifted("dtlz7", [0.95, 0.95, 6.4]),
            Of("uf1", [(0, 1), .. Enumerable.Repeat((-1.0, 1.0), 29)], [1.1, 1.1], 0, (x, f, _) =>
                (f[0], f[1]) = (x[0] + Wave(x, 1), 1 - Sqrt(x[0]) + Wave(x, 0))
            ),
            Of("uf7", [(0, 1), .. Enumerable.Repeat((-1.0, 1.0), 29)], [1.1, 1.1], 0, (x, f, _) =>
                (f[0], f[1]) = (Pow(x[0], 0.2) + Wave(x, 1), 1 - Pow(x[0], 0.2) + Wave(x, 0))
            ),
            Of("coupled", [.. Enumerable.Repeat((-5.0, 5.0), 10)], [14, 14], 0, (x, f, _) =>
                (f[0], f[1]) = (Coupled(x, 1), Coupled(x, 2))
            ),
            Of("rosenbrock", [.. Enumerable.Repeat((-2.0, 2.0), 6)], [4.8, 11], 0, (x, f, _) =>
                (f[0], f[1]) = (
                    Log(1 + x.Zip(x[1..], (a, b) => (100 * Pow(b - (a * a), 2)) + Pow(1 - a, 2)).Sum()),
                    x.Sum(v => Pow(v + 0.3, 2))
                )
            ),
            Of("rugged", [.. Enumerable.Repeat((-5.0, 5.0), 8)], [60, 60], 0, (x, f, _) =>
                (f[0], f[1]) = (Rugged(x), Coupled(x, 2) * 4)
            ),
            Of("tiny", [.. Enumerable.Repeat((0.0, 1e6), 5)], [22, 22], 0, (x, f, _) =>
                (f[0], f[1]) = (x.Sum(v => Pow(v - 1, 2)), x.Sum(v => Pow(v - 3, 2)))
            ),
            Of("budget", [.. Enumerable.Repeat((0.0, 1.0), 8)], [0, 0], 1, (x, f, g) =>
                (f[0], f[1], g[0]) = (-x[0], -x[1], x.Sum() - 1)
            ),
            Knapsack(),
            Of("trap", [.. Enumerable.Repeat((0.0, 1.0), 15)], [1.1, 1.1], 1, Trap),
            Of(
                "valleys",
                [.. Enumerable.Repeat((-5.0, 5.0), 10)],
                [Valley(Optimum(2), 1), Valley(Optimum(1), 2)],
                0,
                (x, f, _) => (f[0], f[1]) = (Valley(x, 1), Valley(x, 2))
            ),
            Of("osyczka", [(0, 10), (0, 10), (1, 5), (0, 6), (1, 5), (0, 10)], [-19, 83], 6, Osyczka),
            Of("equality", [.. Enumerable.Repeat((0.0, 1.0), 5)], [1.5, 1.5], 2, (x, f, g) =>
            {
                double gap = x.Select((v, i) => v * (i + 1)).Sum() - 5;
                f[0] = x.Select((v, i) => Pow(v - Offset(i), 2)).Sum();
                f[1] = x.Select((v, i) => Pow(v - (0.3 * Offset(i + 4)), 2)).Sum();
                g[0] = gap - 1e-3;
                g[1] = -gap - 1e-3;
            }),
        ];

    /// <summary>Irregular values in [0.2, 0.8].</summary>
    private static double Offset(int i) => 0.2 + (0.6 * ((i + 1) * Sqrt(2) % 1));

    private static Case Of(
        string name,
        (double Lower, double Upper)[] bounds,
        double[] reference,
        int constraints,
        Function evaluate
    ) =>
        new(
            name,
            new Problem(
                bounds.Select((b, i) => Variable.Real($"x{i}", b.Lower, b.Upper)),
                reference.Select((_, d) => new Objective($"f{d}")),
                Enumerable.Range(0, constraints).Select(j => new Constraint($"g{j}", upper: 0))
            ),
            reference,
            evaluate
        );

    /// <summary>
    /// A built-in problem with its optimum moved off the centre and off the bounds, where a swarm could find it by
    /// accident.
    /// </summary>
    private static Case Shifted(string name, double[] reference)
    {
        var builtin = TestProblem.Create(name);
        double centre = name is "dtlz1" or "dtlz2" or "dtlz4" ? 0.5 : 0;
        double Move(double value, int i) =>
            i < reference.Length - 1
                ? value
                : centre + Abs(value - (name == "zdt4" ? (10 * Offset(i)) - 5 : Offset(i)));
        return new Case($"shifted {name}", builtin.Problem, reference, (x, f, _) =>
            builtin.Evaluate([.. x.Select(Move)], f)
        );
    }

    /// <summary>
    /// The distance from the curved Pareto set of the CEC 2009 problems UF1 and UF7, over the odd or the even
    /// variables.
    /// </summary>
    private static double Wave(double[] x, int parity) =>
        2
        * Enumerable
            .Range(2, x.Length - 1)
            .Where(j => j % 2 == parity)
            .Average(j => Pow(x[j - 1] - Sin((6 * PI * x[0]) + (j * PI / x.Length)), 2));

    /// <summary>Schwefel's ridge: running sums tie every variable to the others.</summary>
    private static double Coupled(double[] x, int which)
    {
        double sum = 0;
        return Sqrt(x.Select((v, i) => Pow(sum += v - (10 * Offset(i * which)) + 5, 2)).Sum());
    }

    /// <summary>Osyczka and Kundu (1995).</summary>
    private static void Osyczka(double[] x, Span<double> f, Span<double> g)
    {
        f[0] = -((25 * Pow(x[0] - 2, 2)) + Pow(x[1] - 2, 2) + Pow(x[2] - 1, 2) + Pow(x[3] - 4, 2) + Pow(x[4] - 1, 2));
        f[1] = x.Sum(v => v * v);
        g[0] = 2 - x[0] - x[1];
        g[1] = x[0] + x[1] - 6;
        g[2] = x[1] - x[0] - 2;
        g[3] = x[0] - (3 * x[1]) - 2;
        g[4] = Pow(x[2] - 3, 2) + x[3] - 4;
        g[5] = 4 - Pow(x[4] - 3, 2) - x[5];
    }

    /// <summary>MW2 of Ma and Wang (2019), whose violation rises and falls on the way to the front.</summary>
    private static void Trap(double[] x, Span<double> f, Span<double> g)
    {
        IEnumerable<double> z = x.Select((v, i) => 1 - Exp(-10 * Pow(v - (i / 15.0), 2))).Skip(1);
        f[0] = x[0];
        f[1] = 1 + z.Sum(v => (v * v / 150) + 1.5 - (1.5 * Cos(2 * PI * v))) - x[0];
        g[0] = f[0] + f[1] - 1 - (0.5 * Pow(Sin(3 * PI * Sqrt(2) * (f[1] - f[0])), 8));
    }

    /// <summary>Rastrigin's function, in axes that a reflection has turned.</summary>
    private static double Rugged(double[] x)
    {
        double[] y = [.. x.Select((v, i) => v - (10 * Offset(i)) + 5)];
        double mean = y.Average();
        return y.Select(v => v - (2 * mean)).Sum(z => (z * z) + 10 - (10 * Cos(2 * PI * z)));
    }

    /// <summary>300 items with two values, and room for a tenth of their weight.</summary>
    private static Case Knapsack()
    {
        var random = new Random(1);
        double[] Draw() => [.. Enumerable.Range(0, 300).Select(_ => (double)random.Next(10, 101))];
        double[][] columns = [Draw(), Draw(), Draw()];
        var problem = new Problem(
            Enumerable.Range(0, 300).Select(i => Variable.Integer($"x{i}", 0, 1)),
            [new("a"), new("b")],
            [new("weight", upper: columns[2].Sum() / 10)]
        );
        return new Case("knapsack", problem, [0, 0], (x, f, g) =>
            (f[0], f[1], g[0]) = (-Dense.Dot(columns[0], x), -Dense.Dot(columns[1], x), Dense.Dot(columns[2], x))
        );
    }

    private static double[] Optimum(int which) =>
        [.. Enumerable.Range(0, 10).Select(i => (10 * Offset(i * which)) - 5)];

    /// <summary>An ellipsoid whose axes differ a hundredfold, and which a reflection has turned.</summary>
    private static double Valley(double[] x, int which)
    {
        double[] y = [.. x.Zip(Optimum(which), (v, centre) => v - centre)];
        double[] mirror = [.. y.Select((_, i) => Sin((i + 1) * which))];
        Dense.AddScaled(y, -2 * Dense.Dot(y, mirror) / Dense.Dot(mirror, mirror), mirror);
        return y.Select((z, i) => Pow(1e4, i / 9.0) * z * z).Sum();
    }
}
