using HpcMopso.Simd;
using static System.Math;
using static HpcMopso.Benchmarks.Quality.Terms;

namespace HpcMopso.Benchmarks.Quality;

/// <summary>
/// Every pair of seven textbook functions in ten variables, after the bbob-biobj suite (Brockhoff and others, 2022).
/// Each function has its own optimum and rotation, so no variable can be tuned alone.
/// </summary>
internal static class PairCases
{
    private const int Count = 10;

    public static Case[] All()
    {
        var random = new RandomStream(1);
        string[] names = ["sphere", "ellipsoid", "rosenbrock", "ridge", "powers", "rastrigin", "peaks"];
        return
        [
            .. from first in Enumerable.Range(0, names.Length)
            from second in Enumerable.Range(first, names.Length - first)
            let a = new Turned(random, Named(names[first], random))
            let b = new Turned(random, Named(names[second], random))
            select Pair($"{names[first]}-{names[second]}", a, b),
        ];
    }

    /// <summary>Two cones, whose axes differ tenfold.</summary>
    public static Case Ellipsoids()
    {
        Func<double[], double> bowl = Ellipsoid(condition: 100);
        var random = new RandomStream(2);
        return Pair("ellipsoids", new Turned(random, z => Sqrt(bowl(z))), new Turned(random, z => Sqrt(bowl(z))));
    }

    /// <summary>The reference point has each function's value at the other's optimum.</summary>
    private static Case Pair(string name, Turned a, Turned b) =>
        Case.Of(name, Box(Count, -5, 5), [a.At(b.Optimum), b.At(a.Optimum)], (x, f, _) =>
            (f[0], f[1]) = (a.At(x), b.At(x))
        );

    private static Func<double[], double> Named(string name, RandomStream random) =>
        name switch
        {
            "sphere" => Ellipsoid(condition: 1),
            "ellipsoid" => Ellipsoid(condition: 1e4),
            "rosenbrock" => z =>
                Sum(z, (v, i) => (100 * Square(Square(z[i - 1] + 1) - v - 1)) + Square(z[i - 1]), first: 1),
            "ridge" => z => Square(z[0]) + (100 * Sqrt(Sum(z, (v, _) => v * v, first: 1))),
            "powers" => z => Sqrt(Sum(z, (v, i) => Pow(Abs(v), 2 + (4.0 * i / (Count - 1))))),
            "rastrigin" => z => Sum(z, (v, _) => (v * v) + 10 - (10 * Cos(2 * PI * v))),
            _ => Peaks(random),
        };

    private static Func<double[], double> Ellipsoid(double condition)
    {
        double[] weights = Draw(i => Pow(condition, i / (Count - 1.0)));
        return z => Sum(z, (v, i) => weights[i] * v * v);
    }

    /// <summary>Gallagher's: forty bells, of which the highest is at the origin.</summary>
    private static Func<double[], double> Peaks(RandomStream random)
    {
        (double Height, double[] Centre, double[] Widths)[] bells =
        [
            .. from bell in Enumerable.Range(0, 40)
            let centre = Draw(_ => bell == 0 ? 0 : 6 * random.Signed())
            select (bell == 0 ? 10 : 2 + (7 * bell / 39.0), centre, Draw(_ => Pow(30, random.Signed() / 2))),
        ];
        return z =>
        {
            double highest = 0;
            foreach ((double height, double[] centre, double[] widths) in bells)
            {
                double distance = 0;
                for (int i = 0; i < Count; i++)
                {
                    distance += widths[i] * Square(z[i] - centre[i]);
                }

                highest = Max(highest, height * Exp(-distance / Count / 2));
            }

            return Square(10 - highest);
        };
    }

    private static double[] Draw(Func<int, double> value) => [.. Enumerable.Range(0, Count).Select(value)];

    /// <summary>A function with a random optimum and random axes.</summary>
    private sealed class Turned(RandomStream random, Func<double[], double> function)
    {
        private readonly List<double[]> _axes = RandomAxes(random);

        public double[] Optimum { get; } = Draw(_ => 4 * random.Signed());

        public double At(double[] x)
        {
            double[] z = new double[Count];
            for (int i = 0; i < Count; i++)
            {
                Dense.AddScaled(z, x[i] - Optimum[i], _axes[i]);
            }

            return function(z);
        }

        /// <summary>By Gram and Schmidt's method.</summary>
        private static List<double[]> RandomAxes(RandomStream random)
        {
            List<double[]> axes = [];
            while (axes.Count < Count)
            {
                double[] axis = Draw(_ => random.Bell());
                axes.ForEach(earlier => Dense.AddScaled(axis, -Dense.Dot(axis, earlier), earlier));
                Dense.Scale(axis, 1 / Sqrt(Dense.Dot(axis, axis)));
                axes.Add(axis);
            }

            return axes;
        }
    }
}
