using HpcMopso.Problems;
using static HpcMopso.Tests.Runs;

namespace HpcMopso.Tests;

public class ConditionTests
{
    private static readonly Objective[] s_two = [new("f1"), new("f2")];

    public static TheoryData<Preset> Presets => [.. Enum.GetValues<Preset>()];

    [Property(MaxTest = 60)]
    public void No_two_evaluations_of_a_random_tree_are_the_same_in_effect(int seed)
    {
        var random = new Random(seed);
        Node[] tree = Grow(random, count: 3 + random.Next(8), mayBeReal: true);
        Preset preset = Enum.GetValues<Preset>()[random.Next(4)];
        var settings = new Settings
        {
            Preset = preset,
            Seed = (uint)seed,
            Evaluations = preset == Preset.Surrogate ? 30 : 400,
        };
        List<double[]> log = Solve(ProblemOf(tree, random), settings, Outputs).Log;
        Assert.NotEmpty(log);
        Assert.All(log, x => Assert.Equal(Activity(tree, x), x.Select(value => !double.IsNaN(value))));
        Assert.Equal(log.Count, log.DistinctBy(Spelt).Count());
    }

    [Property(MaxTest = 60)]
    public void A_discrete_tree_is_used_up_exactly_with_or_without_a_linear_constraint(int seed)
    {
        var random = new Random(seed);
        Node[] tree = Grow(random, count: 2 + random.Next(5), mayBeReal: false);
        double[] row = Array.ConvertAll(tree, node => node.IsChoice ? 0.0 : random.Next(-1, 3));
        double most = seed % 2 == 0 ? 100 : random.Next(4);
        bool Holds(double[] x) =>
            x.Zip(row).Sum(term => double.IsNaN(term.First) ? 0 : term.First * term.Second) <= most;
        var problem = new Problem(ProblemOf(tree, random).Variables, s_two)
        {
            Linear = most < 100 ? [new(row, upper: most)] : [],
        };
        var settings = new Settings
        {
            Preset = seed % 3 == 0 ? Preset.Paper : Preset.Default,
            Seed = 1,
            Evaluations = 5000,
        };
        (Result result, List<double[]> log) = Solve(problem, settings, Outputs);
        Assert.Equal(AllDesigns(tree).Where(Holds).Select(Spelt).Distinct().Order(), log.Select(Spelt).Order());
        Assert.Equal(StopReason.Exhausted, result.StopReason);
    }

    [Theory]
    [MemberData(nameof(Presets))]
    public void A_run_goes_on_bit_for_bit_from_a_checkpoint_and_from_its_journal_alone(Preset preset)
    {
        var settings = new Settings
        {
            Preset = preset,
            Seed = 4,
            Evaluations = 260,
        };
        Result expected = Solve(Branched, settings, BranchedAt).Result;
        using var folder = new ScratchFolder();
        using (Optimizer first = Checkpoint.Open(folder.Checkpoint, Branched, settings with { Evaluations = 133 }))
        {
            first.Run(Pointwise(BranchedAt));
            using Optimizer copy = Checkpoint.FromBytes(Checkpoint.ToBytes(first));
            Assert.Null(copy.Problem.DifferenceFrom(Branched));
            copy.SetLimits(260);
            copy.Run(Pointwise(BranchedAt));
            AssertSame(expected, copy.GetResult());
        }

        File.Delete(folder.Checkpoint);
        using Optimizer replayed = Checkpoint.Open(folder.Checkpoint, Branched, settings);
        replayed.Run(Pointwise(BranchedAt));
        AssertSame(expected, replayed.GetResult());
    }

    [Fact]
    public void Given_rows_that_differ_only_where_inactive_are_replicates_and_an_active_blank_is_refused()
    {
        var problem = new Problem(
            [Variable.Choice("s", "rod", "tube"), Variable.Real("bore", 1, 20).When("s", "tube")],
            s_two
        );
        using var optimizer = new Optimizer(problem, starts: [new([0, 5], [1, 4]), new([0, 999], [3, 2])]);
        Assert.Equal([0, double.NaN], optimizer.GetResult().X);
        Assert.Equal([2, 3], optimizer.GetResult().F);
        Assert.Contains(
            "'bore' has no value, but is active when 's' is tube",
            Assert.Throws<ArgumentException>(() => optimizer.Add([new([1, double.NaN], [0, 0])])).Message
        );
    }

    [Theory]
    [InlineData(Preset.Default, 4000)]
    [InlineData(Preset.Surrogate, 130)]
    public void A_branch_that_is_poor_until_it_is_tuned_is_found(Preset preset, int budget)
    {
        // Any plain design is fair, and beats all but one in a thousand of the tuned branch.
        var problem = new Problem(
            [
                Variable.Choice("kind", "plain", "tuned"),
                Variable.Real("t", 0, 1),
                .. Variable.Real("k", 0, 1).When("kind", "tuned").AsArray(4),
            ],
            s_two
        );
        double Behind(double[] x) => x[0] == 0 ? 0.1 : 7 * x[2..].Sum(k => (k - 0.8) * (k - 0.8));
        bool IsFound(int seed)
        {
            var settings = new Settings
            {
                Preset = preset,
                Seed = (uint)seed,
                Evaluations = budget,
            };
            return Solve(problem, settings, x => [x[1] + Behind(x), 1 - x[1] + Behind(x)])
                .Log.Exists(x => Behind(x) < 0.1);
        }

        Assert.InRange(Enumerable.Range(0, 5).Count(IsFound), 4, 5);
    }

    [Fact]
    public void A_default_counts_in_a_linear_constraint_and_a_row_with_nothing_left_does_not_apply()
    {
        Variable[] variables =
        [
            Variable.Choice("s", "rod", "tube"),
            Variable.Real("outer", 0, 10),
            Variable.Real("bore", 1, 20).When("s", "tube").WithDefault(-3),
            Variable.Real("wall", 0, 5).When("s", "tube"),
        ];
        var problem = new Problem(variables, s_two)
        {
            Linear = [new([0, 1, 1, 0], upper: 4), new([0, 0, 0, 1], lower: 2)],
        };
        List<double[]> log = Solve(problem, new() { Evaluations = 600, Seed = 1 }, x =>
            [-x[1], x[0] == 0 ? 0 : -x[2]]
        ).Log;
        Assert.All(log.Where(x => x[0] == 1), x => Assert.True(x[1] + x[2] <= 4 && x[3] >= 2));
        Assert.Equal(7, log.Where(x => x[0] == 0).Max(x => x[1]), 1e-9);
    }

    [Fact]
    public void A_fixed_parent_switches_its_children_off_for_good()
    {
        Variable[] variables =
        [
            Variable.Integer("n", 2, 2),
            Variable.Integer("a", 0, 2).When("n", 2, 3),
            Variable.Real("b", 0, 1).When("n", 3),
        ];
        (Result result, List<double[]> log) = Solve(new Problem(variables, s_two), new() { Evaluations = 50 }, Outputs);
        Assert.Equal(["2 0 NaN", "2 1 NaN", "2 2 NaN"], log.Select(Spelt).Order());
        Assert.Equal(StopReason.Exhausted, result.StopReason);
    }

    [Fact]
    public void Conditions_nest_to_any_depth()
    {
        IEnumerable<Variable> chain = Enumerable
            .Range(1, 20_000)
            .Select(k => Variable.Integer($"n{k}", 0, 1).When($"n{k - 1}", 1));
        var problem = new Problem([.. chain.Reverse(), Variable.Integer("n0", 0, 1)], s_two);
        double[] x = problem.Exact([.. Enumerable.Range(0, 20_001).Select(column => column == 5000 ? 0.0 : 1)]);
        Assert.Equal(5000, x.TakeWhile(double.IsNaN).Count());
        Assert.Null(new SearchSpace(problem).FaultOf(x));
    }

    [Theory]
    [InlineData("sectoin", "tube", "'bore': its condition names 'sectoin', which is no variable; choose from s, n")]
    [InlineData("s", "pipe", "'bore': its condition lists 'pipe', which 's' never is; choose from rod, tube")]
    [InlineData("n", "4", "'bore': its condition lists '4', which 'n' never is")]
    [InlineData("r", "1", "'bore': its condition names 'r', which is not a single choice or integer")]
    [InlineData("late", "1", "the conditions of 'bore', 'late' form a cycle")]
    public void A_wrong_condition_names_its_variable(string parent, string value, string words)
    {
        Variable[] variables =
        [
            Variable.Choice("s", "rod", "tube"),
            Variable.Integer("n", 0, 3),
            Variable.Real("r", 0, 1).When("late", 1),
            Variable.Integer("bore", 0, 1).When(parent, value),
            Variable.Integer("late", 0, 1).When("bore", 1),
        ];
        Assert.Contains(words, Assert.Throws<ArgumentException>(() => new Problem(variables, s_two)).Message);
    }

    private static string Spelt(double[] x) => string.Join(' ', x);

    private static double[] Outputs(double[] x)
    {
        double[] active = Array.FindAll(x, double.IsFinite);
        return [active.Sum(), active.Select((value, k) => (value - k) * (value - k)).Sum()];
    }

    /// <summary>A variable's parents may stand before or after it, and it may have two.</summary>
    private static Node[] Grow(Random random, int count, bool mayBeReal)
    {
        int[] order = [.. Enumerable.Range(0, count)];
        random.Shuffle(order);
        var tree = new Node[count];
        foreach ((int place, int k) in order.Index())
        {
            int[] parents = [.. order[..place].Where(earlier => tree[earlier].Size > 0)];
            random.Shuffle(parents);
            int[] ValuesOf(int parent) =>
                [.. random.GetItems([.. Enumerable.Range(0, tree[parent].Size)], 1 + random.Next(2))];
            int size = mayBeReal && random.Next(3) == 0 ? 0 : 1 + random.Next(4);
            tree[k] = new Node(
                size,
                IsChoice: size > 0 && random.Next(2) == 0,
                parents.Take(random.Next(3)).ToDictionary(parent => parent, ValuesOf)
            );
        }

        return tree;
    }

    private static Problem ProblemOf(Node[] tree, Random random)
    {
        Variable Declared(Node node, int k)
        {
            Variable plain =
                node.Size == 0 ? Variable.Real($"v{k}", 1, 2, log: random.Next(2) == 0)
                : node.IsChoice ? Variable.Choice($"v{k}", Enumerable.Range(0, node.Size).Select(label => $"{label}"))
                : Variable.Integer($"v{k}", 0, node.Size - 1);
            return node.When.Aggregate(plain, (own, when) =>
                own.When($"v{when.Key}", when.Value.Select(value => (long)value))
            );
        }

        return new Problem(tree.Select(Declared), s_two);
    }

    private static bool[] Activity(Node[] tree, double[] x)
    {
        bool IsActive(int k) =>
            tree[k].When.All(when => IsActive(when.Key) && when.Value.Any(value => value == x[when.Key]));
        return [.. Enumerable.Range(0, tree.Length).Select(IsActive)];
    }

    private static IEnumerable<double[]> AllDesigns(Node[] tree)
    {
        IEnumerable<double[]> all =
        [
            [],
        ];
        foreach (Node node in tree)
        {
            all = [.. all.SelectMany(_ => Enumerable.Range(0, node.Size), (x, value) => x.Append(value).ToArray())];
        }

        return all.Select(x => x.Zip(Activity(tree, x), (value, isActive) => isActive ? value : double.NaN).ToArray());
    }

    /// <summary>A size of 0 is a real.</summary>
    private sealed record Node(int Size, bool IsChoice, Dictionary<int, int[]> When);
}
