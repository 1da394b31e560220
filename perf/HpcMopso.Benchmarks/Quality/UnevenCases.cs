using static System.Math;
using static HpcMopso.Benchmarks.Quality.Terms;

namespace HpcMopso.Benchmarks.Quality;

/// <summary>
/// Flat stretches, variables that matter only in a sliver of their range, deception, and great size. The
/// transformations are those of the WFG toolkit (Huband, Hingston, Barone and While, 2006).
/// </summary>
internal static class UnevenCases
{
    private const double Best = 0.35;

    public static Case[] All() =>
        [
            Toolkit("flat-2obj", 2, tail: 20, position: v => Pow(v, 0.02), distance: v => Pow(Flat(Linear(v)), 0.02)),
            Toolkit("flat-3obj", 3, tail: 8, position: v => Pow(v, 0.05), distance: v => Pow(Flat(Linear(v)), 0.2)),
            Toolkit("slivers", 3, tail: 10, position: v => Step(v, 0.3, 300), distance: v => Linear(Step(v, 0.6, 60))),
            Toolkit("terraces", 2, tail: 12, position: v => v, distance: v => Ceiling(30 * (Linear(v) - 0.002)) / 30),
            Toolkit("multimodal", 3, tail: 12, position: Multimodal, distance: Multimodal),
            Toolkit("deceptive", 2, tail: 12, position: Deceptive, distance: Deceptive),
            Case.Of("inseparable", Box(12), [1.1, 1.1], (x, f, _) => OnSphere(f, 1 + Inseparable(x), _ => x[0])),
            Case.Of("dependent", Box(14), [1.1, 1.1, 1.1], (x, f, _) => OnSphere(f, 1 + Dependent(x), i => x[i])),
            Case.Of("roots", Box(12), [1.1, 1.1, 1.1], (x, f, _) =>
                OnSphere(f, 1 + Sum(x, (v, _) => Pow(v, 0.1), first: 2), i => x[i])
            ),
            Case.Of("tiny", Box(5, 0, 1e6), [22, 22], (x, f, _) =>
                (f[0], f[1]) = (Sum(x, (v, _) => Square(v - 1)), Sum(x, (v, _) => Square(v - 3)))
            ),
            StandardCases.Dtlz(2, Repeat(1.1, 7)) with
            {
                Name = "7 objectives",
            },
            StandardCases.Dtlz(2, [3, 3], tail: 150) with
            {
                Name = "151 variables",
            },
        ];

    /// <summary>Each place on the front is the mean of two variables, and the distance that of the others.</summary>
    private static Case Toolkit(
        string name,
        int objectives,
        int tail,
        Func<double, double> position,
        Func<double, double> distance
    )
    {
        int first = 2 * (objectives - 1);
        double[] reference = Repeat(name == "flat-2obj" ? 2 : 1.2, objectives);
        return Case.Of(name, Box(first + tail), reference, (x, f, _) =>
        {
            double radius = 1 + (Sum(x, (v, _) => distance(v), first) / tail);
            OnSphere(f, radius, i => (position(x[2 * i]) + position(x[(2 * i) + 1])) / 2);
        });
    }

    private static double Linear(double v) => Abs(v - Best) / (v < Best ? Best : 1 - Best);

    /// <summary>It is 0.8 from 0.75 to 0.85.</summary>
    private static double Flat(double v) => (0.8 * Min(v, 0.75) / 0.75) + (0.2 * Max(0, v - 0.85) / 0.15);

    private static double Step(double v, double at, double steepness) => 1 / (1 + Exp(steepness * (at - v)));

    private static double Multimodal(double v)
    {
        double half = Linear(v) / 2;
        return (1 + Cos(122 * PI * (0.5 - half)) + (40 * half * half)) / 12;
    }

    /// <summary>It falls towards the bounds, and to 0 only in a narrow notch.</summary>
    private static double Deceptive(double v) => Min(Abs(v - Best) / 0.001, 1 - (0.95 * Linear(v)));

    private static double Inseparable(double[] x)
    {
        double[] y = Array.ConvertAll(x[2..], Linear);
        double disagreement = Sum(y, (a, _) => a + Sum(y, (b, _) => Abs(a - b)));
        return disagreement / 55;
    }

    /// <summary>The best value of each variable depends on the mean of those before it.</summary>
    private static double Dependent(double[] x)
    {
        double before = x[0] + x[1];
        double total = 0;
        for (int i = 2; i < x.Length; before += x[i++])
        {
            total += Linear(Pow(x[i], Pow(20, (2 * before / i) - 1)));
        }

        return total / (x.Length - 2);
    }
}
