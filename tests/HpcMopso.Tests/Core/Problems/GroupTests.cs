using HpcMopso.Problems;
using HpcMopso.Problems.Catalogues;
using HpcMopso.Problems.Domains;
using HpcMopso.Simd;
using static HpcMopso.Tests.Runs;

namespace HpcMopso.Tests;

/// <summary>Arrays, subsets and catalogues.</summary>
public class GroupTests
{
    private static readonly Objective[] s_two = [new("f1"), new("f2")];

    [Fact]
    public void An_array_is_searched_as_its_entries_would_be()
    {
        IReadOnlyList<Variable> array = Variable.Real("ply", -1, 3).AsArray(2, 3);
        Assert.Equal(
            "ply[0,0] ply[0,1] ply[0,2] ply[1,0] ply[1,1] ply[1,2]",
            string.Join(' ', array.Select(own => own.Name))
        );
        var settings = new Settings { Evaluations = 300, Seed = 1 };
        Result plain = Solve(
            new Problem(array.Select(own => Variable.Real(own.Name, -1, 3)), s_two),
            settings,
            SchafferAt
        ).Result;
        AssertSame(plain, Solve(new Problem(array, s_two), settings, SchafferAt).Result);
        Assert.Throws<ArgumentException>(() => new Problem(array.Reverse(), s_two));
        Assert.Throws<ArgumentException>(() => Variable.Real("x", 0, 1).AsArray(100_000, 100_000));
    }

    [Property(MaxTest = 40)]
    public void Every_subset_of_the_right_sizes_is_evaluated_once(int seed)
    {
        var random = new Random(seed);
        int items = 1 + random.Next(8);
        int most = random.Next(items + 1);
        int least = random.Next(most + 1);
        var settings = new Settings
        {
            Preset = seed % 2 == 0 ? Preset.Paper : Preset.Default,
            Evaluations = 300,
            Seed = 1,
        };
        (Result result, List<double[]> log) = Solve(SubsetProblem(items, least, most), settings, SchafferAt);
        IEnumerable<int> expected = Enumerable
            .Range(0, 1 << items)
            .Where(bits => int.PopCount(bits) >= least && int.PopCount(bits) <= most);
        Assert.Equal(expected, log.Select(x => x.Select((bit, item) => (int)bit << item).Sum()).Order());
        Assert.Equal(StopReason.Exhausted, result.StopReason);
    }

    [Property]
    public void A_change_gives_another_subset_of_an_allowed_size_that_differs_in_at_most_two_items(int seed)
    {
        var random = new RandomStream((ulong)seed);
        int least = random.Below(5);
        var space = new SearchSpace(SubsetProblem(30, least, least + 1 + random.Below(3)));
        var domain = (DiscreteDomain)space.Domains[0];
        double[] unit = new double[30];
        random.Fill(unit);
        space.Snap(unit);
        double[] changed = [.. unit];
        space.Change(changed, random.Below(30), 0.1, random);
        Assert.InRange(unit.Zip(changed).Count(pair => pair.First != pair.Second), 1, 2);
        Assert.InRange(domain.IndexOf(changed), 0, domain.Size - 1);
        domain.MoveTo(domain.IndexOf(changed), unit);
        Assert.Equal(changed, unit);
    }

    [Fact]
    public void A_few_good_items_are_found_among_many()
    {
        double[] worth = [.. Enumerable.Range(0, 200).Select(item => item * 77 % 200 / 200.0)];
        Result result = Solve(SubsetProblem(200, 1, 5), new() { Evaluations = 3000, Seed = 1 }, x =>
            [x.Sum(), -Dense.Dot(x, worth)]
        ).Result;
        Assert.Equal(5, result.Count);
        Assert.InRange(result.F.ToArray().Min(), -4.93, -4.9);
    }

    [Property(MaxTest = 30)]
    public void The_tree_finds_each_row_at_its_own_place_and_in_few_dimensions_the_nearest(int seed)
    {
        var random = new Random(seed);
        int levels = seed % 2 == 0 ? 3 : 1_000_000;
        int rows = 2 + random.Next(700);
        double[] Column() => [.. Enumerable.Range(0, rows).Select(_ => random.Next(levels + 1) / (double)levels)];
        var tree = new RowTree([Column(), Column()]);
        Assert.All(Enumerable.Range(0, rows), row => Assert.Equal(row, tree.Near(tree[row])));
        double[] place = [random.NextDouble(), random.NextDouble()];
        double Distance(int row) => Values.SquaredDistance(place, tree[row]);
        Assert.Equal(Enumerable.Range(0, rows).Min(Distance), Distance(tree.Near(place)), 1e-9);
        Assert.NotEqual(1, tree.Near(tree[1], except: 1));
    }

    [Theory]
    [InlineData(Preset.Default)]
    [InlineData(Preset.Surrogate)]
    [InlineData(Preset.Paper)]
    public void Every_row_is_proposed_once_even_with_twins_gaps_and_wild_values(Preset preset)
    {
        double[] wild = [0, 1, 1, double.NaN, 1e308, -1e308, double.PositiveInfinity, 2, 3];
        int[] rows = [.. Enumerable.Range(0, 54)];
        var catalogue = new Catalogue(
            rows.Select(row => $"r{row}"),
            new CatalogueColumn("wild", rows.Select(row => wild[row % 9])),
            new CatalogueColumn("same", rows.Select(_ => 7.0)),
            new CatalogueColumn("kind", rows.Select(row => $"k{row / 18}"))
        );
        var problem = new Problem([Variable.Candidates("row", catalogue)], s_two);
        (Result result, List<double[]> log) = Solve(
            problem,
            new()
            {
                Preset = preset,
                Evaluations = 99,
                Seed = 1,
            },
            SchafferAt
        );
        Assert.Equal(rows, log.Select(x => (int)x[0]).Order());
        Assert.Equal(StopReason.Exhausted, result.StopReason);
    }

    [Theory]
    [InlineData(4)]
    [InlineData(90)]
    public void Sixty_evaluations_find_most_of_the_front_of_two_thousand_rows(int columns)
    {
        var random = new Random(columns);
        double[] Draw(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextDouble())];
        double[][] causes = [.. Enumerable.Range(0, 2000).Select(_ => Draw(4))];
        CatalogueColumn Column(int k)
        {
            double[] mix = [.. Draw(4).Select((weight, cause) => columns == 4 ? (cause == k ? 1 : 0) : weight - 0.5)];
            return new($"c{k}", causes.Select(row => Math.Pow(10, k % 7) * Dense.Dot(row, mix)));
        }

        double[] At(double[] x) =>
            causes[(int)x[0]] is var u ? [u[0], 1 - Math.Sqrt(u[0]) + u[1..].Sum(v => (v - 0.4) * (v - 0.4))] : [];
        var catalogue = new Catalogue(causes.Select((_, row) => $"{row}"), Enumerable.Range(0, columns).Select(Column));
        var settings = new Settings
        {
            Preset = Preset.Surrogate,
            Evaluations = 60,
            Seed = 1,
        };
        Result result = Solve(new Problem([Variable.Candidates("row", catalogue)], s_two), settings, At).Result;
        double whole = new PointSet([.. causes.SelectMany((_, row) => At([row]))], 2).Hypervolume([1.1, 1.1]);
        Assert.InRange(new PointSet(result.F, 2).Hypervolume([1.1, 1.1]) / whole, 0.95, 1);
    }

    [Fact]
    public void Rows_that_are_only_numbered_are_found_again_by_their_cells_in_a_sorted_table()
    {
        static Problem Of(params double[] areas) =>
            new(
                [
                    Variable.Candidates(
                        "beam",
                        new Catalogue(areas.Select((_, row) => $"{row}"), new CatalogueColumn("area", areas))
                    ),
                ],
                s_two
            );
        Evaluation[] old = [new(0, [0], [5, 1], [], 0, null), new(1, [2], [7, 0], [], 0, null)];
        IReadOnlyList<StartPoint> starts = old.AsStarts(Of(5, 6, 7), Of(8, 6, 5));
        Assert.Equal([2, double.NaN], starts.Select(start => start.X[0]));
        Assert.Contains("checksum", Of(5, 6, 7).DifferenceFrom(Of(5, 6, 8)));
    }

    private static Problem SubsetProblem(int items, int least, int most) =>
        new(Variable.Subset("s", Enumerable.Range(0, items).Select(item => $"i{item}"), least, most), s_two);
}
