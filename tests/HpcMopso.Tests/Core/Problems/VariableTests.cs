using System.Globalization;
using HpcMopso.Problems;
using HpcMopso.Simd;
using static HpcMopso.Tests.Runs;

namespace HpcMopso.Tests;

public class VariableTests
{
    private static readonly Objective[] s_two = [new("f1"), new("f2")];

    public static TheoryData<Preset> Presets => [Preset.Default, Preset.Paper, Preset.PaperLiteral];

    [Theory]
    [InlineData("0", "1", "0.1")]
    [InlineData("0.5", "6", "0.25")]
    [InlineData("-0.7", "0.75", "0.07")]
    [InlineData("1000000.01", "1000000.9", "0.03")]
    [InlineData("0.000000001", "0.0000001", "0.000000003")]
    public void Steps_give_the_numbers_as_they_are_typed(string lower, string upper, string step)
    {
        static double Typed(object number) => double.Parse($"{number}", CultureInfo.InvariantCulture);
        static decimal Exact(string text) => decimal.Parse(text, CultureInfo.InvariantCulture);
        var expected = new List<double>();
        for (decimal value = Exact(lower); value <= Exact(upper); value += Exact(step))
        {
            expected.Add(Typed(value));
        }

        var problem = new Problem([Variable.Stepped("x", Typed(lower), Typed(upper), Typed(step))], s_two);
        (Result result, List<double[]> log) = Solve(problem, new() { Evaluations = 1000, Seed = 1 }, SchafferAt);
        Assert.Equal(expected, log.Select(x => x[0]).Order());
        Assert.Equal(StopReason.Exhausted, result.StopReason);
    }

    [Property]
    public void A_step_on_one_axis_is_confined_as_any_other(int seed, bool withInteger)
    {
        var random = new Random(seed);
        Variable[] reals = [.. Enumerable.Range(0, random.Next(1, 12)).Select(k => Variable.Real($"x{k}", -1, 3))];
        var space = new SearchSpace(new Problem(withInteger ? [.. reals, Variable.Integer("n", 0, 9)] : reals, s_two));
        double[] origin = [.. Enumerable.Range(0, space.Axes).Select(_ => random.NextDouble())];
        space.Confine(origin);
        int axis = random.Next(space.Axes);
        double[] plain = [.. origin];
        plain[axis] += (2 * random.NextDouble()) - 1;
        double[] fast = [.. plain];
        Assert.Equal(space.ConfineStep(plain, origin), space.ConfineStep(fast, origin, axis));
        Assert.Equal(plain, fast);
    }

    [Theory]
    [MemberData(nameof(Presets))]
    public void A_finite_space_of_every_kind_is_used_up_without_a_repeat(Preset preset)
    {
        Variable[] variables =
        [
            Variable.SteppedInteger("n", 8, 30, 8),
            .. Variable.Permutation("order", 4),
            Variable.LogInteger("size", 1, 5),
            Variable.OrderedChoice("bolt", "6", "8"),
        ];
        var settings = new Settings
        {
            Preset = preset,
            Evaluations = 5000,
            Seed = 2,
        };
        (Result result, List<double[]> log) = Solve(new Problem(variables, s_two), settings, x =>
            [x[0] + x[1], x[5] - x[2]]
        );
        Assert.Equal(3 * 24 * 5 * 2, log.DistinctBy(x => string.Join(' ', x)).Count());
        Assert.Equal((log.Count, StopReason.Exhausted), (3 * 24 * 5 * 2, result.StopReason));
        Assert.All(log, x => Assert.Equal([0, 1, 2, 3], x[1..5].Order()));
        Assert.Equal([8, 16, 24], log.Select(x => x[0]).Distinct().Order());
    }

    [Fact]
    public void A_log_integer_is_searched_evenly_in_its_logarithm()
    {
        var problem = new Problem([Variable.LogInteger("n", 1, 1e6), Variable.Real("y", 0, 1)], s_two);
        List<double[]> log = Solve(
            problem,
            new()
            {
                Evaluations = 3000,
                SwarmSize = 3000,
                Seed = 1,
            },
            SchafferAt
        ).Log;
        Assert.All(log, x => Assert.True(double.IsInteger(x[0]) && x[0] is >= 1 and <= 1e6));
        Assert.All(log.CountBy(x => (int)Math.Min(2, Math.Log10(x[0]) / 2)), third =>
            Assert.InRange(third.Value, 850, 1200)
        );
    }

    [Fact]
    public void Random_permutations_are_all_equally_likely()
    {
        var space = new SearchSpace(new Problem(Variable.Permutation("p", 4), s_two));
        var random = new RandomStream(1);
        int[] counts = new int[24];
        double[] unit = new double[4];
        for (int draw = 0; draw < 24_000; draw++)
        {
            random.Fill(unit);
            space.Snap(unit);
            counts[(int)space.Discrete[0].IndexOf(unit)]++;
        }

        Assert.All(counts, count => Assert.InRange(count, 870, 1130));
    }

    [Fact]
    public void The_default_search_finds_the_shortest_tour_round_a_circle()
    {
        const int Cities = 20;
        static double Length(double[] tour) =>
            tour.Select((city, k) => 2 * Math.Abs(Math.Sin(Math.PI * 7 * (city - tour[(k + 1) % Cities]) / Cities)))
                .Sum();
        var problem = new Problem(Variable.Permutation("tour", Cities), [new("length")]);
        Result result = Solve(problem, new() { Evaluations = 10_000, Seed = 1 }, x => [Length(x)]).Result;
        Assert.Equal(2 * Cities * Math.Sin(Math.PI / Cities), result.F[0], 9);
    }

    [Fact]
    public void An_ordered_choice_is_searched_better_than_a_plain_one()
    {
        string[] labels = [.. Enumerable.Range(0, 500).Select(label => $"size {label}")];
        double Best(Func<string, IEnumerable<string>, Variable> kind)
        {
            var problem = new Problem(Enumerable.Range(0, 4).Select(k => kind($"x{k}", labels)), [new("f")]);
            return Solve(problem, new() { Evaluations = 1000, Seed = 1 }, x =>
                [x.Sum(v => Math.Abs(v - 321))]
            ).Result.F[0];
        }

        Assert.True(Best(Variable.OrderedChoice) < Best(Variable.Choice) / 3);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-1)]
    [InlineData(double.NaN)]
    [InlineData(1e-300)]
    public void A_useless_step_is_refused_by_name(double step) =>
        Assert.Contains(
            "'width'",
            Assert.Throws<ArgumentException>(() => Variable.Stepped("width", 0, 1, step)).Message
        );

    [Fact]
    public void A_permutation_must_be_whole_in_a_problem_and_in_a_start_point()
    {
        IReadOnlyList<Variable> places = Variable.Permutation("p", 3);
        Assert.Throws<ArgumentException>(() => new Problem(places.Skip(1), s_two));
        Assert.Throws<ArgumentException>(() => new Optimizer(new Problem(places, s_two), null, [new([0, 1, 1])]));
    }
}
