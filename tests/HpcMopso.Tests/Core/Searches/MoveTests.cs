using HpcMopso.Archives;
using HpcMopso.Engine;
using HpcMopso.Memory;
using HpcMopso.Searches;
using HpcMopso.Searches.Default;
using HpcMopso.Searches.Default.Moves;
using HpcMopso.Searches.Default.Strategy;

namespace HpcMopso.Tests;

/// <summary>Each move of the default search on its own, round an archive that the test lays out.</summary>
public sealed class MoveTests : IDisposable
{
    private static readonly double[] s_middle = [0.5, 0.5, 0.5, 0.5];
    private readonly NativeHeap _heap = new();
    private RunState _run = null!;
    private MoveContext _context = null!;

    public MoveTests() => Lay(Enumerable.Range(0, 4).Select(k => Variable.Real($"x{k}", 0, 1)));

    public void Dispose() => _heap.Dispose();

    [Theory]
    [InlineData(1)]
    [InlineData(Columns.Bundle)]
    [InlineData(Columns.Bundle + 1)]
    public void Flights_from_rest_head_for_their_guide(int flyers)
    {
        AddMember([0.9, 0.9, 0.1, 0.1]);
        var flight = new FlightMove(_context);
        Proposal proposal = _run.Plan().Proposal;
        int[] rows = [.. Enumerable.Range(3, flyers)];
        Array.ForEach(rows, row => s_middle.CopyTo(_context.Particles.Position.Row(row)));
        Array.ForEach(rows, flight.Flyers.Add);
        flight.Fly(proposal);
        Assert.All(rows.SelectMany(row => proposal[row][..2].ToArray()), x => Assert.InRange(x, 0.5001, 0.9));
        Assert.All(rows.SelectMany(row => proposal[row][2..].ToArray()), x => Assert.InRange(x, 0.1, 0.4999));
    }

    [Fact]
    public void A_kick_changes_one_variable_and_echoes_a_step_that_worked()
    {
        var kick = new Kick(_context);
        int Near(double length) => Tries(kick).Count(x => Math.Abs(Math.Abs(x.Sum() - 2) - length) < 0.01);
        Assert.All(Tries(kick), x => Assert.Single(x, value => value != 0.5));
        int before = Near(0.3);
        kick.Learn(Result(s_middle, 0), new MoveNote(1, Axis: 2, Length: 0.3));
        Assert.True(Near(0.3) > 5 * before);
    }

    [Fact]
    public void A_fine_kick_follows_each_variable_down_to_its_last_digits()
    {
        double[] best = Descend(
            new FineKick(_context),
            x => x.Select((value, k) => Math.Abs(value - Math.Pow(0.01, k + 1))).Sum(),
            3000
        );
        Assert.All(best.Index(), pair => Assert.Equal(Math.Pow(0.01, pair.Index + 1), pair.Item, 1e-12));
    }

    [Fact]
    public void A_learnt_step_follows_a_narrow_rotated_valley()
    {
        static double Valley(double[] x) =>
            Math.Pow(x.Sum() - 1.2, 2) + (1e6 * x.Zip(x[1..], (a, b) => (a - b) * (a - b)).Sum());
        Assert.All(Descend(new LearntStep(_context), Valley, 3000), value => Assert.Equal(0.3, value, 1e-6));
    }

    [Fact]
    public void With_many_variables_the_strategy_learns_a_scale_for_each()
    {
        Lay(Enumerable.Range(0, 80).Select(k => Variable.Real($"x{k}", 0, 1)));
        static double Bowl(double[] x) =>
            x.Select((value, k) => Math.Pow(1e4, k / 79.0) * (value - 0.3) * (value - 0.3)).Sum();
        var strategy = new EvolutionStrategy(_context.Run, rankedMembers: 0);
        double[] point = [.. Enumerable.Repeat(0.5, 80)];
        strategy.Place(point, stepSize: 0.1, offspring: 16);
        for (int step = 0; step < 30_000; step++)
        {
            strategy.Advance();
            if (strategy.Next(point))
            {
                strategy.Take(Result(point, Bowl(point)));
            }
        }

        Assert.All(point, value => Assert.Equal(0.3, value, 1e-4));
    }

    [Fact]
    public void A_graft_brings_together_what_kicks_found()
    {
        var graft = new Graft(_context);
        graft.Learn(Result([0.1, 0.9, 0.9, 0.9], 0), new MoveNote(1, Axis: 0, Length: 1));
        graft.Learn(Result([0.9, 0.9, 0.2, 0.9], 0), new MoveNote(1, Axis: 2, Length: 1));
        Assert.Equal(
            ["0.1 0.5 0.2 0.5", "0.1 0.5 0.5 0.5", "0.5 0.5 0.2 0.5"],
            Tries(graft).Select(x => string.Join(' ', x)).Distinct().Order()
        );
    }

    [Fact]
    public void A_crossover_takes_some_variables_from_another_member()
    {
        AddMember([0.9, 0.9, 0.9, 0.9]);
        double[][] points = Tries(new Crossover(_context));
        Assert.All(points.SelectMany(x => x), value => Assert.True(value == 0.5 || Math.Abs(value - 0.9) < 0.013));
        Assert.Equal([1, 2, 3, 4], points.Select(x => x.Count(value => value != 0.5)).Distinct().Order());
    }

    [Fact]
    public void A_neighbour_difference_runs_along_the_members_and_past_them_and_a_blend_between_them()
    {
        foreach (double t in new[] { 0.4, 0.45, 0.55, 0.6 })
        {
            AddMember([t, 1 - t, 0.5, t]);
        }

        double[][] along = Tries(new NeighbourDifference(_context));
        double[][] between = Tries(new Blend(_context));
        Assert.All(along.Concat(between), x =>
            Assert.Equal(0, Math.Abs(x[0] + x[1] - 1) + Math.Abs(x[2] - 0.5), 1e-12)
        );
        Assert.Contains(along, x => x[0] > 0.65);
        Assert.All(between, x => Assert.InRange(x[0], 0.4, 0.6));
        Assert.Equal(between.Length, between.DistinctBy(x => x[0]).Count());
    }

    [Fact]
    public void A_trade_keeps_the_total_and_the_bounds()
    {
        var trade = new Trade(_context);
        Assert.True(trade.Applies);
        Assert.All(Tries(trade), x =>
            Assert.Equal(
                (2, 2, true),
                (Math.Round(x.Sum(), 12), x.Count(value => value != 0.5), x.All(value => value is >= 0 and <= 1))
            )
        );
        Assert.Contains(Tries(trade), x => x.Contains(0));
    }

    [Fact]
    public void A_repair_lands_just_inside_the_limit_that_a_candidate_broke()
    {
        var repair = new Repair(_context);
        repair.Learn(Result([0, 0.1, 0, 0.1], 1), MoveNote.Placed);
        double[] broken = [0.9, 0.9, 0.8, 0.9];
        repair.Learn(Result(broken, 0).WithViolation(0.5), MoveNote.Placed);
        Assert.InRange(Tries(repair)[0].Sum(), 2.95, 3);
    }

    [Fact]
    public void A_flip_learns_which_bits_are_worth_setting_and_keeps_a_point_sparse()
    {
        Lay(Enumerable.Range(0, 200).Select(k => Variable.Integer($"x{k}", 0, 1)));
        var flip = new Flip(_context);
        double[] leader = [.. Enumerable.Range(0, 200).Select(k => k % 10 == 0 ? 0.75 : 0.25)];
        static double Cost(double[] x) => x.Select((value, k) => value * k).Sum();
        AddMember(leader);
        var added = new List<int>();
        for (int turn = 0; turn < 6000; turn++)
        {
            double[] x = [.. _context.Leader(mayBeWinner: false, out _)];
            flip.Apply(x);
            flip.Review(0, Result(x, Cost(x)), Result(leader, Cost(leader)).Score);
            added.AddRange(
                x.Count(value => value > 0.5) == 20 ? Enumerable.Range(0, 200).Where(k => x[k] > leader[k]) : []
            );
        }

        Assert.InRange(added.Count, 4300, 6000);
        Assert.InRange(added.TakeLast(1000).Average(), 0, 55);
    }

    private static Observation Result(double[] x, double cost) =>
        new(0, x, new Score(new[] { cost, cost }, 0), new[] { x.Sum() });

    private static double[][] Tries(LeaderMove move) =>
        [
            .. Enumerable
                .Range(0, 1000)
                .Select(_ =>
                {
                    double[] x = [.. s_middle];
                    move.Apply(x);
                    return x;
                }),
        ];

    /// <summary>A climber that has only this move.</summary>
    private double[] Descend(LeaderMove move, Func<double[], double> cost, int steps)
    {
        double[] best = [.. Enumerable.Repeat(0.5, _run.Space.Axes)];
        for (int step = 0; step < steps; step++)
        {
            double[] x = [.. best];
            move.Apply(x);
            _run.Space.Confine(x);
            move.Review(0, Result(x, cost(x)), Result(best, cost(best)).Score);
            best = cost(x) < cost(best) ? x : best;
        }

        return best;
    }

    private void AddMember(double[] x) =>
        _run.Ledger.Best.Archive.Offer(_run.Ledger.Best.Archive.Count, x, [x[0], -x[0]], [x.Sum()]);

    private void Lay(IEnumerable<Variable> variables)
    {
        var problem = new Problem(variables, [new("f1"), new("f2")], [new("total", upper: 3)]);
        _run = new RunState(_heap, new RunDefinition(problem, new Settings { Seed = 1 }.Resolve(), []));
        _run.Attach(SpySearch.Kind(1) with { Create = Capture }, seed: 1);
    }

    private ISearch Capture(SearchContext run)
    {
        _context = new MoveContext(run, new AnyLeader(run), new ParticleRows(_heap, run.SwarmSize, run.Space.Axes, 2));
        return SpySearch.Kind(1).Create(run);
    }

    private sealed class AnyLeader(SearchContext run) : Leaders(run.Heap, run.Objectives, run.Archive, run.Random)
    {
        public override int Choose(bool mayBeWinner) => Draw();
    }
}
