using HpcMopso.Problems;
using HpcMopso.Problems.Linear.Projections;
using HpcMopso.Simd;
using static HpcMopso.Tests.Runs;

namespace HpcMopso.Tests;

public class LinearTests
{
    private static readonly Objective[] s_two = [new("f1"), new("f2")];

    public static TheoryData<Preset> Presets => [Preset.Default, Preset.Paper, Preset.PaperLiteral];

    [Property]
    public void Cholesky_solves_what_plain_multiplication_gave(int seed)
    {
        var random = new Random(seed);
        int n = 1 + random.Next(13);
        double[][] root = [.. Enumerable.Range(0, n).Select(_ => Draw(random, n + 3))];
        double[][] matrix = [.. root.Select(a => root.Select(b => Dot(a, b)).ToArray())];
        double[] expected = Draw(random, n);
        double[] solved = [.. matrix.Select(row => Dot(row, expected))];
        double[] factor = [.. matrix.SelectMany(row => row)];
        Assert.True(Cholesky.Factor(factor, n));
        Cholesky.Solve(factor, n, solved);
        Assert.All(expected.Zip(solved), pair => Assert.Equal(pair.First, pair.Second, 1e-8));
        Assert.False(Cholesky.Factor([1, 2, 2, 1], 2));
    }

    [Property]
    public void The_projection_is_the_one_that_alternating_projections_reach(int seed)
    {
        var random = new Random(seed);
        int n = 4 + random.Next(6);
        double[] inside = [.. Draw(random, n).Select(value => 0.5 + (0.4 * value))];
        double[][] rows = [.. Enumerable.Range(0, 3).Select(_ => Unit(Draw(random, n)))];
        var polytope = new Polytope([.. rows.Select(row => new SparseRow(row))], n);
        Array.Fill(polytope.Most, 1);
        foreach ((int j, double[] row) in rows.Index())
        {
            polytope.Upper[j] = Dot(row, inside);
            polytope.Lower[j] = j == 0 ? polytope.Upper[j] : polytope.Upper[j] - 0.2;
        }

        double[] point = [.. Draw(random, n).Select(value => 0.5 + value)];
        double[] expected = Dykstra(point, rows, polytope.Lower, polytope.Upper);
        foreach (IProjection method in new IProjection[] { new DualNewton(polytope), new ActiveSet(polytope) })
        {
            double[] z = [.. point];
            Assert.Equal(Outcome.Found, method.Project(z));
            Assert.All(expected.Zip(z), pair => Assert.Equal(pair.First, pair.Second, 1e-3));
        }
    }

    [Theory]
    [InlineData(new[] { 0.5, 0.3, 0, 0 }, new[] { 0.6, 0.4, 0, 0 })]
    [InlineData(new[] { 0.0, 0, 0, 0 }, new[] { 0.25, 0.25, 0.25, 0.25 })]
    public void Variables_stay_on_their_bounds_if_an_equality_lets_them(double[] point, double[] expected)
    {
        IEnumerable<Variable> weights = Enumerable.Range(0, 4).Select(k => Variable.Real($"w{k}", 0, 1));
        var problem = new Problem(weights, s_two) { Linear = [new LinearConstraint([1, 1, 1, 1], 1, 1)] };
        Assert.True(new SearchSpace(problem).Region!.Enter(point, new RandomStream(1)));
        Assert.All(expected.Zip(point), pair => Assert.Equal(pair.First, pair.Second, 1e-12));
    }

    [Theory]
    [MemberData(nameof(Presets))]
    public void Every_point_satisfies_dozens_of_equalities_and_inequalities(Preset preset)
    {
        var random = new Random(1);
        double[] inside = [.. Draw(random, 60).Select(value => 50 + (30 * value))];
        LinearConstraint Row(int j)
        {
            double[] row = [.. Draw(random, 60).Select(value => value * Math.Pow(10, (j % 7) - 3))];
            return new(row, j < 36 ? Dot(row, inside) : double.NegativeInfinity, Dot(row, inside));
        }

        IEnumerable<Variable> variables = Enumerable
            .Range(0, 60)
            .Select(k => Variable.Real($"x{k}", 1, 100, log: k % 5 == 0));
        var problem = new Problem(variables, s_two) { Linear = [.. Enumerable.Range(0, 48).Select(Row)] };
        var settings = new Settings
        {
            Preset = preset,
            Evaluations = 600,
            Seed = 1,
        };
        List<double[]> log = Solve(problem, settings, x => [x[..30].Sum(), x[30..].Sum()]).Log;
        Assert.Equal(600, log.DistinctBy(x => string.Join(' ', x)).Count());
        foreach (LinearConstraint linear in problem.Linear)
        {
            double slack = linear.Lower == linear.Upper ? 1e-9 * linear.Row.Max() : 0;
            Assert.All(log, x => Assert.InRange(Dot(linear.Row, x), linear.Lower - slack, linear.Upper + slack));
        }
    }

    [Property(MaxTest = 25)]
    public void A_discrete_region_is_used_up_exactly(int seed)
    {
        var random = new Random(seed);
        double[] row = [.. Enumerable.Range(0, 4).Select(_ => (double)random.Next(-3, 6))];
        double sum = Dot(row, [.. row.Select(_ => (double)random.Next(5))]);
        double least = sum - random.Next(3);
        var problem = new Problem(Enumerable.Range(0, 4).Select(k => Variable.Integer($"n{k}", 0, 4)), s_two)
        {
            Linear = [new(row, least, sum)],
        };
        IEnumerable<double[]> expected =
            from index in Enumerable.Range(0, 625)
            let x = new double[] { index % 5, index / 5 % 5, index / 25 % 5, index / 125 }
            where Dot(row, x) >= least && Dot(row, x) <= sum
            select x;
        (Result result, List<double[]> log) = Solve(problem, new() { Evaluations = 1000, Seed = 1 }, SchafferAt);
        Assert.Equal(expected.Select(x => string.Concat(x)).Order(), log.Select(x => string.Concat(x)).Order());
        Assert.Equal(StopReason.Exhausted, result.StopReason);
    }

    [Fact]
    public void Stepped_shares_sum_to_one()
    {
        var problem = new Problem(Enumerable.Range(0, 12).Select(k => Variable.Stepped($"w{k}", 0, 1, 0.05)), s_two)
        {
            Linear = [new(Enumerable.Repeat(1.0, 12), 1, 1)],
        };
        List<double[]> log = Solve(problem, new() { Evaluations = 1000, Seed = 1 }, SchafferAt).Log;
        Assert.Equal(1000, log.Count);
        Assert.All(log, x => Assert.Equal(1m, x.Sum(share => (decimal)share)));
    }

    [Fact]
    public void A_region_of_one_point_is_evaluated_once()
    {
        var problem = new Problem([Variable.Real("a", 0, 1), Variable.Real("b", 0, 1)], s_two)
        {
            Linear = [new([1, 1], 2)],
        };
        (Result result, List<double[]> log) = Solve(problem, new() { Evaluations = 100, Seed = 1 }, SchafferAt);
        Assert.Equal([1, 1], Assert.Single(log));
        Assert.Equal(StopReason.Exhausted, result.StopReason);
    }

    [Fact]
    public void An_empty_region_is_refused_before_any_point()
    {
        Variable[] reals = [Variable.Real("a", 0, 1), Variable.Real("b", 0, 1)];
        Variable[] integers = [Variable.Integer("a", 0, 9), Variable.Integer("b", 0, 9)];
        Problem[] empty =
        [
            new(reals, s_two) { Linear = [new([1, 1], lower: 2.001)] },
            new(reals, s_two) { Linear = [new([1, -1], 0.1, 0.1), new([-1, 1], 0.1, 0.1)] },
            new(reals, s_two) { Linear = [new([0, 0], lower: 1)] },
            new(integers, s_two) { Linear = [new([2, 4], 7, 7)] },
        ];
        Assert.All(empty, problem =>
            Assert.Contains("no point", Assert.Throws<ArgumentException>(() => new Optimizer(problem)).Message)
        );
    }

    [Fact]
    public void A_run_within_linear_constraints_goes_on_bit_for_bit()
    {
        var problem = new Problem(Mixed.Variables, Mixed.Objectives, Mixed.Constraints)
        {
            Linear = [new([2, 1, 1, 0, 1], 9, 9)],
        };
        Result expected = Solve(problem, new() { Evaluations = 500, Seed = 4 }, MixedAt).Result;
        using var first = new Optimizer(problem, new() { Evaluations = 213, Seed = 4 });
        first.Run(Pointwise(MixedAt));
        using Optimizer second = Checkpoint.FromBytes(Checkpoint.ToBytes(first));
        second.SetLimits(500);
        second.Run(Pointwise(MixedAt));
        AssertSame(expected, second.GetResult());
    }

    private static double[] Draw(Random random, int count) =>
        [.. Enumerable.Range(0, count).Select(_ => (2 * random.NextDouble()) - 1)];

    private static double Dot(double[] a, double[] b) => a.Zip(b, (p, q) => p * q).Sum();

    private static double[] Unit(double[] row) => [.. row.Select(value => value / Math.Sqrt(Dot(row, row)))];

    /// <summary>Dykstra's method: project onto each set in turn, undoing that set's last correction first.</summary>
    private static double[] Dykstra(double[] start, double[][] rows, double[] lower, double[] upper)
    {
        double[] Onto(int set, double[] y)
        {
            if (set == rows.Length)
            {
                return [.. y.Select(value => Math.Clamp(value, 0, 1))];
            }

            double sum = Dot(rows[set], y);
            return [.. y.Zip(rows[set], (value, a) => value + (a * (Math.Clamp(sum, lower[set], upper[set]) - sum)))];
        }

        double[] x = start;
        double[][] corrections = [.. Enumerable.Repeat(new double[x.Length], rows.Length + 1)];
        for (int turn = 0; turn < 8000; turn++)
        {
            int set = turn % corrections.Length;
            double[] y = [.. x.Zip(corrections[set], (a, b) => a + b)];
            x = Onto(set, y);
            corrections[set] = [.. y.Zip(x, (a, b) => a - b)];
        }

        return x;
    }
}
