using HpcMopso.Problems.Linear.Lattices;
using HpcMopso.Problems.Linear.Projections;
using HpcMopso.Simd;
using static HpcMopso.Tests.Runs;

namespace HpcMopso.Tests;

/// <summary>Systems that are large, badly scaled or whole. The random ones are built round a point.</summary>
public class LargeLinearTests
{
    private static readonly Objective[] s_two = [new("f1"), new("f2")];

    [Property]
    public void A_sparse_row_rounds_as_a_dense_one_does(int seed)
    {
        var random = new Random(seed);
        double[] x = Draw(random, 1 + random.Next(200));
        double[] row = [.. Draw(random, x.Length).Select(value => random.Next(12) == 0 ? value : 0)];
        Assert.Equal(Dense.Dot(row, x), new SparseRow(row).Dot(x));
    }

    [Property]
    public void The_sparse_factors_solve_what_plain_multiplication_gave(int seed)
    {
        var random = new Random(seed);
        int n = 2 + random.Next(30);
        (int A, int B, double Value)[] entries =
        [
            .. from a in Enumerable.Range(0, n)
            from b in Enumerable.Range(n, n)
            where random.Next(8) == 0
            select (a, b, random.NextDouble()),
        ];
        double[] diagonal = [.. Enumerable.Range(0, 2 * n).Select(k => (k < n ? 1 : -1) * (0.1 + random.NextDouble()))];
        double[] expected = Draw(random, 2 * n);
        double[] solved = [.. diagonal.Zip(expected, (d, x) => d * x)];
        foreach ((int a, int b, double value) in entries)
        {
            solved[a] += value * expected[b];
            solved[b] += value * expected[a];
        }

        SparseLdl system = SparseLdl.Create(2 * n, entries, long.MaxValue)!;
        system.Factor(diagonal);
        system.Solve(solved);
        Assert.All(expected.Zip(solved), pair => Assert.Equal(pair.First, pair.Second, 1e-9));
    }

    [Property(MaxTest = 30)]
    public void Projecting_onto_an_ordering_is_pooling_adjacent_violators(int seed)
    {
        var random = new Random(seed);
        int n = 30 + random.Next(60);
        var polytope = new Polytope(
            [.. Enumerable.Range(0, n - 1).Select(k => new SparseRow(Step(n, k, Math.Sqrt(0.5))))],
            n
        );
        Array.Fill(polytope.Most, 1);
        Array.Fill(polytope.Lower, double.NegativeInfinity);
        double[] point = [.. Draw(random, n).Select((value, k) => (1.4 * k / n) - 0.2 + (0.3 * value))];
        double Mean(int first, int last) => point[first..(last + 1)].Average();
        double[] expected =
        [
            .. Enumerable
                .Range(0, n)
                .Select(k =>
                    Enumerable.Range(0, k + 1).Max(first => Enumerable.Range(k, n - k).Min(last => Mean(first, last)))
                ),
        ];
        foreach (IProjection method in new IProjection[] { InteriorPoint.For(polytope)!, new ActiveSet(polytope) })
        {
            double[] z = [.. point];
            Assert.True(Outcome.Found == method.Project(z), method.ToString());
            Assert.All(expected.Zip(z), pair => Assert.Equal(Math.Clamp(pair.First, 0, 1), pair.Second, 2e-6));
            (polytope.Least[0], polytope.Most[^1]) = (0.6, 0.5);
            Assert.Equal(Outcome.Empty, method.Project(z));
            (polytope.Least[0], polytope.Most[^1]) = (0, 1);
        }
    }

    [Property(MaxTest = 30)]
    public void A_lattice_lists_just_the_vectors_within_a_distance(int seed)
    {
        var random = new Random(seed);
        double[] sum = [.. Enumerable.Range(0, 3).Select(_ => (double)random.Next(-9, 10))];
        double[] target = Draw(random, 3);
        var lattice = new Lattice([1, 0.5, 1], [(sum, 2)]) { Work = 1_000_000 };
        double total = Dense.Dot(sum, target);
        lattice.Aim(target, [total]);
        var listed = new List<string>();
        lattice.List(above: -1, upTo: 16, whole =>
        {
            listed.Add(string.Join(' ', whole.ToArray().Select(value => (int)value)));
            return false;
        });
        static double Square(double value) => value * value;
        int[] range = [.. Enumerable.Range(-10, 21)];
        IEnumerable<string> expected =
            from a in range
            from b in range
            from c in range
            where
                Square(a - target[0])
                    + Square((b - target[1]) / 2)
                    + Square(c - target[2])
                    + Square(2 * (Dense.Dot(sum, [a, b, c]) - total))
                <= 16
            select $"{a} {b} {c}";
        Assert.Equal(expected.Order(), listed.Order());
    }

    [Property(MaxTest = 150)]
    public void A_feasible_system_is_searched_however_unlike_its_ranges(int seed)
    {
        var random = new Random(seed);
        int n = 2 + random.Next(10);
        double[] ranges = [.. Draw(random, n).Select(value => Math.Pow(10, 5 * value))];
        double[] inside = [.. ranges.Select(range => range * (0.05 + (0.9 * random.NextDouble())))];
        LinearConstraint Row(int j)
        {
            double[] row = [.. Draw(random, n).Select(value => random.Next(3) == 0 ? 0 : Math.Round(3 * value))];
            double sum = Dense.Dot(row, inside);
            return j < n - 1 && random.Next(2) == 0
                ? new(row, sum, sum)
                : new(row, upper: sum + (1e-3 * row.Zip(ranges).Sum(term => Math.Abs(term.First * term.Second))));
        }

        AssertSearched(
            ranges.Select((range, k) => Variable.Real($"x{k}", 0, range)),
            [.. Enumerable.Range(0, 1 + random.Next(n + 2)).Select(Row)]
        );
    }

    [Property(MaxTest = 40)]
    public void Whole_number_equalities_are_searched_or_proved_to_be_used_up(int seed)
    {
        var random = new Random(seed);
        int n = 5 + random.Next(6);
        double[] inside = [.. Enumerable.Range(0, n).Select(_ => (double)random.Next(101))];
        LinearConstraint Row(int j)
        {
            double[] row = [.. inside.Select(_ => (double)random.Next(-2000, 5000))];
            return new(row, j < 2 ? Dense.Dot(row, inside) : double.NegativeInfinity, Dense.Dot(row, inside));
        }

        (Result result, List<double[]> log) = Run(
            Variable.Integer("n", 0, 100).AsArray(n),
            [.. Enumerable.Range(0, 1 + random.Next(3)).Select(Row)]
        );
        Assert.True(log.Count == 60 || (result.StopReason == StopReason.Exhausted && log.Exists(inside.SequenceEqual)));
    }

    [Theory]
    [InlineData(Preset.Default)]
    [InlineData(Preset.Paper)]
    public void Six_integers_with_large_coefficients_go_on_and_resume(Preset preset)
    {
        var problem = new Problem(Variable.Integer("n", 0, 100).AsArray(6), s_two)
        {
            Linear = [new([78840, 75668, 86191, 25809, 18035, 87686], 10256042, 10256042)],
        };
        var settings = new Settings
        {
            Preset = preset,
            Evaluations = 300,
            Seed = 1,
        };
        (Result expected, List<double[]> log) = Solve(problem, settings, SchafferAt);
        Assert.Equal(
            300,
            log.DistinctBy(x => string.Join(' ', x)).Count(x => Dense.Dot(problem.Linear[0].Row, x) == 10256042)
        );
        using var first = new Optimizer(problem, settings with { Evaluations = 150 });
        first.Run(Pointwise(SchafferAt));
        using Optimizer second = Checkpoint.FromBytes(Checkpoint.ToBytes(first));
        second.SetLimits(300);
        second.Run(Pointwise(SchafferAt));
        AssertSame(expected, second.GetResult());
    }

    [Theory]
    [InlineData(Preset.Default)]
    [InlineData(Preset.Paper)]
    public void Two_equalities_that_are_all_but_parallel_give_their_one_point(Preset preset)
    {
        var problem = new Problem([Variable.Real("x", 0, 1000), Variable.Real("y", 0, 0.001)], s_two)
        {
            Linear = [new([1, 1], 500.0006, 500.0006), new([1, 0], 500, 500)],
        };
        (Result result, List<double[]> log) = Solve(
            problem,
            new()
            {
                Preset = preset,
                Evaluations = 50,
                Seed = 1,
            },
            SchafferAt
        );
        Assert.Equal(0.0006, Assert.Single(log)[1], 1e-10);
        Assert.Equal(StopReason.Exhausted, result.StopReason);
    }

    [Fact]
    public void A_run_that_finds_no_more_points_and_cannot_prove_it_says_that_it_gave_up()
    {
        (Result result, List<double[]> log) = Run(
            [Variable.Real("x", 0, 1), Variable.Choice("c", "a", "b")],
            [new([1, 0], lower: 1)]
        );
        Assert.Equal((2, StopReason.GaveUp), (log.Count, result.StopReason));
        Assert.Contains("there may be some", result.Message);
    }

    [Fact]
    public void An_ordering_of_hundreds_holds_without_any_tolerance()
    {
        List<double[]> log = AssertSearched(
            Variable.Real("x", 0, 1).AsArray(300),
            [.. Enumerable.Range(0, 299).Select(k => new LinearConstraint(Step(300, k, 1), upper: 0))]
        );
        Assert.All(log, x => Assert.Equal(x.Order(), x));
    }

    [Property(MaxTest = 10)]
    public void Hundreds_of_dense_or_sparse_rows_hold(int seed)
    {
        var random = new Random(seed);
        int n = seed % 2 == 0 ? 20 : 150;
        double[] inside = [.. Draw(random, n).Select(value => 0.5 + (0.3 * value))];
        LinearConstraint Row(int j)
        {
            double[] row = [.. Draw(random, n).Select(value => n == 20 || random.Next(n) < 2 ? value : 0)];
            return new(
                row,
                j % 40 == 0 ? Dense.Dot(row, inside) : double.NegativeInfinity,
                Dense.Dot(row, inside) + (j % 40 == 0 ? 0 : 0.1 * random.NextDouble())
            );
        }

        AssertSearched(Variable.Real("x", 0, 1).AsArray(n), [.. Enumerable.Range(0, 200).Select(Row)]);
    }

    private static double[] Draw(Random random, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => (2 * random.NextDouble()) - 1)];

    private static double[] Step(int n, int k, double size) =>
        [
            .. Enumerable
                .Range(0, n)
                .Select(i =>
                    i == k ? size
                    : i == k + 1 ? -size
                    : 0
                ),
        ];

    private static List<double[]> AssertSearched(IEnumerable<Variable> variables, LinearConstraint[] rows)
    {
        List<double[]> log = Run(variables, rows).Log;
        Assert.Equal(60, log.Count);
        return log;
    }

    /// <summary>It checks every point against every row.</summary>
    private static (Result Result, List<double[]> Log) Run(IEnumerable<Variable> variables, LinearConstraint[] rows)
    {
        (Result result, List<double[]> log) = Solve(
            new Problem(variables, s_two) { Linear = rows },
            new() { Evaluations = 60, Seed = 1 },
            SchafferAt
        );
        foreach ((LinearConstraint row, double[] x) in rows.SelectMany(_ => log, (row, x) => (row, x)))
        {
            double[] terms = [.. row.Row.Zip(x, (factor, value) => factor * value)];
            double slack = 1.01e-12 * terms.Sum(Math.Abs);
            Assert.InRange(terms.Sum(), row.Lower - slack, row.Upper + slack);
        }

        return (result, log);
    }
}
