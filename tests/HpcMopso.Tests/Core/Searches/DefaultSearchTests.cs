using HpcMopso.Engine;
using HpcMopso.Memory;
using HpcMopso.Problems;
using HpcMopso.Searches;
using HpcMopso.Searches.Default;
using HpcMopso.Simd;
using static HpcMopso.Tests.Runs;

namespace HpcMopso.Tests;

/// <summary>The kinds of difficulty that the default search must get through, for every seed that is tried.</summary>
public class DefaultSearchTests
{
    private static readonly Objective[] s_two = [new("f1"), new("f2")];
    private static readonly int[] s_seeds = [1, 2, 3, 4, 5];

    [Theory]
    [InlineData(-10, 10, false)]
    [InlineData(-10, 10, true)]
    [InlineData(1, 10, false)]
    [InlineData(1e6, 1e6 + 1e-6, false)]
    public void No_point_is_evaluated_twice(double lower, double upper, bool withInteger)
    {
        Variable[] variables = [Variable.Real("x", lower, upper), Variable.Integer("n", 0, withInteger ? 2 : 0)];
        List<double[]> log = Solve(
            new Problem(variables, s_two),
            new() { Evaluations = 3000, Seed = 1 },
            SchafferAt
        ).Log;
        Assert.Equal(3000, log.DistinctBy(x => (x[0], x[1])).Count());
    }

    [Fact]
    public void A_range_of_three_doubles_is_given_up_after_three_points()
    {
        var problem = new Problem([Variable.Real("x", 1, Math.BitIncrement(Math.BitIncrement(1.0)))], s_two);
        (Result result, List<double[]> log) = Solve(problem, new() { Evaluations = 100, Seed = 1 }, SchafferAt);
        Assert.Equal((3, StopReason.GaveUp), (log.Count, result.StopReason));
    }

    [Fact]
    public void The_filter_misses_no_repeat_refuses_few_new_points_and_stays_small()
    {
        const int Points = 2_000_000;
        using var heap = new NativeHeap();
        var filter = new RepeatFilter(heap, new SearchSpace(Schaffer()), width: 1);
        int Accepted()
        {
            var random = new RandomStream(1);
            return Enumerable.Range(0, Points).Count(_ => filter.AddUnit([random.Uniform()]));
        }

        Assert.InRange(Accepted(), 0.99 * Points, Points);
        Assert.Equal(0, Accepted());
        Assert.InRange(heap.Allocated, 1, 11L * Points);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-1e6)]
    public void A_front_in_a_millionth_of_the_range_is_found(double lower)
    {
        static double[] Bowls(double[] x) => [x.Sum(v => Square(v - 1)), x.Sum(v => Square(v - 3))];
        Assert.All(Fronts(Box(5, lower, 1e6, 0), 10_000, Bowls), result =>
            Assert.InRange(result.F.ToArray().Chunk(2).Min(f => f.Sum()), 10, 10.1)
        );
    }

    [Fact]
    public void A_thin_feasible_region_is_found_in_any_units_of_the_constraints()
    {
        static Func<double[], double[]> Thin(double scale) =>
            x =>
                [
                    x.Sum(v => Square(v - 0.2)),
                    x.Sum(v => Square(v - 0.8)),
                    (Math.Abs(x[..5].Sum() + (0.3 * x[5..].Sum()) - 3.25) - 0.01) / scale,
                    x[3..].Sum(v => Square(v - 0.6)) - 0.02,
                    (Math.Abs(x[0] - x[9]) - 0.01) * scale,
                ];
        Result[] plain = Fronts(Box(10, 0, 1, 3), 5000, Thin(1));
        Assert.All(plain.Concat(Fronts(Box(10, 0, 1, 3), 5000, Thin(1e6))), result => Assert.True(result.Feasible));
        Assert.Equal(
            plain.Select(r => r.X.ToArray()),
            Fronts(Box(10, 0, 1, 3), 5000, Thin(1 << 20)).Select(r => r.X.ToArray())
        );
    }

    /// <summary>MW2 of Ma and Wang (2019), whose violation rises and falls on the way to the front.</summary>
    [Fact]
    public void A_trap_in_the_violation_is_left()
    {
        static double[] Rippled(double[] x)
        {
            IEnumerable<double> z = x.Select((v, i) => 1 - Math.Exp(-10 * Square(v - (i / 15.0)))).Skip(1);
            double f = 1 + z.Sum(v => (v * v / 150) + 1.5 - (1.5 * Math.Cos(2 * Math.PI * v))) - x[0];
            return [x[0], f, x[0] + f - 1 - (0.5 * Math.Pow(Math.Sin(3 * Math.PI * Math.Sqrt(2) * (f - x[0])), 8))];
        }

        Assert.All(Fronts(Box(15, 0, 1, 1), 20_000, Rippled), result => Assert.True(result.Feasible));
    }

    [Fact]
    public void Restarts_get_deeper_into_a_rotated_rugged_bowl()
    {
        static double[] Rugged(double[] x)
        {
            double mean = x.Average() - 1.3;
            return [x.Select(v => v - 1.3 - (2 * mean)).Sum(z => (z * z) + 10 - (10 * Math.Cos(2 * Math.PI * z)))];
        }

        double Floor(int seed, Part without)
        {
            var problem = new Problem(Box(7, -5, 5, 0).Variables, [new("f")]);
            var searches = new SearchCatalog(
                DefaultSearch.Kind with
                {
                    Create = run => new DefaultSearch(run, without),
                }
            );
            using var optimizer = new Optimizer(
                Optimizer.Begin(problem, new() { Evaluations = 20_000, Seed = (ulong)seed }, [], searches)
            );
            optimizer.Run(Pointwise(Rugged));
            return optimizer.GetResult().F[0];
        }

        Assert.True(s_seeds.Sum(seed => Floor(seed, Part.None)) < s_seeds.Sum(seed => Floor(seed, Part.Restarts)) / 2);
    }

    /// <summary>As in WFG1, a variable counts as far off until it is right to the last digit.</summary>
    [Fact]
    public void Variables_that_matter_only_in_a_sliver_are_got_exactly_right()
    {
        static double[] Biased(double[] x)
        {
            double distance = x.Skip(1).Average(v => Math.Pow(Math.Abs(v - 0.35), 0.02));
            return [distance + Math.Pow(x[0], 0.02), distance + 1 - Math.Pow(x[0], 0.02)];
        }

        Assert.All(Fronts(Box(7, 0, 1, 0), 20_000, Biased), result =>
        {
            Assert.Equal(1, result.F.ToArray().Chunk(2).Min(f => f.Sum()), 1e-12);
            Assert.InRange(new PointSet(result.F, 2).Hypervolume([1, 1]), 0.4, 0.5);
        });
    }

    [Fact]
    public void A_new_optimiser_for_each_point_goes_on_from_the_rows_so_far()
    {
        static double[] Bowls(double[] x) => [x.Sum(v => Square(v - 0.2)), x.Sum(v => Square(v - 0.4))];
        var rows = new List<StartPoint>();
        while (rows.Count < 300)
        {
            using var optimizer = new Optimizer(Box(6, -1, 1, 0), new() { Seed = 1 }, rows);
            double[] x = new double[6];
            optimizer.Ask(new long[1], x);
            rows.Add(new StartPoint(x, Bowls(x)));
        }

        // The least is 0.12. Of 300 random points, the best is about 0.8.
        Assert.InRange(rows.Min(row => Bowls(row.X).Sum()), 0.12, 0.25);
    }

    [Fact]
    public void A_sparse_knapsack_comes_near_the_greedy_value()
    {
        var random = new Random(1);
        double[][] items =
        [
            .. Enumerable
                .Range(0, 3)
                .Select(_ => Enumerable.Range(0, 1500).Select(_ => (double)random.Next(10, 101)).ToArray()),
        ];
        double room = 0.05 * items[2].Sum();
        double used = 0;
        double greedy = Enumerable
            .Range(0, 1500)
            .OrderByDescending(i => (items[0][i] + items[1][i]) / items[2][i])
            .TakeWhile(i => (used += items[2][i]) <= room)
            .Sum(i => items[0][i] + items[1][i]);
        var problem = new Problem(
            Enumerable.Range(0, 1500).Select(k => Variable.Integer($"x{k}", 0, 1)),
            [new("a", true), new("b", true)],
            [new("weight", upper: room)]
        );
        Result[] results = Fronts(problem, 10_000, x => [.. items.Select(column => Dense.Dot(column, x))]);
        Assert.All(results, result =>
            Assert.InRange(result.F.ToArray().Chunk(2).Max(f => f.Sum()) / greedy, 0.8, 1.01)
        );
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_long_run_goes_on_bit_for_bit_through_its_restarts(bool asynchronous)
    {
        Variable[] variables =
        [
            .. Mixed.Variables,
            .. Enumerable.Range(0, 4).Select(k => Variable.Integer($"bit{k}", 0, 1)),
        ];
        var problem = new Problem(variables, Mixed.Objectives, Mixed.Constraints);
        var settings = new Settings
        {
            Evaluations = 25_000,
            Seed = 1,
            Asynchronous = asynchronous,
            Guide = asynchronous ? GuideRule.Rounds : null,
        };
        byte[] Final(int sitting)
        {
            var optimizer = new Optimizer(problem, settings);
            while (optimizer.StopReason == StopReason.Running)
            {
                optimizer.Run(
                    Pointwise(MixedAt),
                    new() { BatchSize = 1, Callback = progress => progress.Evaluations % sitting != 0 }
                );
                using Optimizer old = optimizer;
                optimizer = Checkpoint.FromBytes(Checkpoint.ToBytes(old));
            }

            using (optimizer)
            {
                return Checkpoint.ToBytes(optimizer);
            }
        }

        Assert.Equal(Final(sitting: 25_000), Final(sitting: 211));
    }

    private static double Square(double value) => value * value;

    private static Problem Box(int variables, double lower, double upper, int constraints) =>
        new(
            Enumerable.Range(0, variables).Select(k => Variable.Real($"x{k}", lower, upper)),
            s_two,
            Enumerable.Range(0, constraints).Select(j => new Constraint($"g{j}", upper: 0))
        );

    private static Result[] Fronts(Problem problem, int evaluations, Func<double[], double[]> function) =>
        Array.ConvertAll(s_seeds, seed =>
            Solve(problem, new() { Evaluations = evaluations, Seed = (ulong)seed }, function).Result
        );
}
