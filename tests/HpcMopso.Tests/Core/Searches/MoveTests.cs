using HpcMopso.Archives;
using HpcMopso.Engine;
using HpcMopso.Memory;
using HpcMopso.Searches;
using HpcMopso.Searches.Default;
using HpcMopso.Searches.Default.Moves;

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

    [Fact]
    public void A_flight_runs_along_the_particles_and_past_them()
    {
        foreach (double t in new[] { 0.4, 0.45, 0.55, 0.6 })
        {
            AddMember([t, 1 - t, 0.5, t]);
        }

        double[][] roaming = Tries(new LocalFlight(_context, closesIn: false));
        double[][] closing = Tries(new LocalFlight(_context, closesIn: true));
        Assert.All(roaming.Concat(closing), x =>
            Assert.Equal(0, Math.Abs(x[0] + x[1] - 1) + Math.Abs(x[2] - 0.5), 1e-12)
        );
        Assert.Contains(roaming, x => x[0] > 0.65);
        Assert.InRange(closing.Count(x => x[0] is > 0.4 and < 0.6), 600, 1000);
    }

    [Fact]
    public void A_flight_goes_on_in_the_direction_in_which_the_front_has_advanced()
    {
        // Each evicts the one before, so all the guides lie behind.
        foreach (double t in new[] { 0.8, 0.7, 0.6, 0.5 })
        {
            AddMember([0.5, t, 0.5, 0.5], objectives: [t, t]);
        }

        double Mean(Part without) =>
            Tries(new LocalFlight(new MoveContext(_context.Run, _context.Swarm, without), closesIn: false))
                .Average(x => x[1]);
        Assert.InRange(Mean(Part.None) - Mean(Part.Velocity), -0.1, -0.015);
    }

    [Fact]
    public void A_kick_changes_one_variable_and_reaches_slivers_beside_both_bounds()
    {
        double[][] points = Tries(new Kick(_context, echoes: false));
        Assert.All(points, x => Assert.Single(x, value => value != 0.5));
        Assert.Contains(points.SelectMany(x => x), value => value is > 0 and < 1e-30);
        Assert.Contains(points.SelectMany(x => x), value => value is > 1 - 1e-6 and < 1);
    }

    [Fact]
    public void An_echo_repeats_the_length_of_a_step_that_worked()
    {
        _context.Gains.Add(new MoveNote(0) { Axis = 2, SquaredLength = 0.09 }, value: 0.8);
        Assert.All(Tries(new Kick(_context, echoes: true)), x => Assert.Equal(0.3, Math.Abs(x.Sum() - 2), 0.04));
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
    public void A_fine_kick_that_has_shrunk_grows_again_on_a_flat_stretch()
    {
        var kick = new FineKick(_context);
        Descend(kick, x => x.Sum(value => Math.Abs(value - 0.5)), 180);
        Assert.All(Tries(kick), x => Assert.Equal(2, x.Sum(), 1e-4));
        Assert.All(Descend(kick, x => x.Count(value => value < 0.7), 2000), value => Assert.InRange(value, 0.7, 1));
    }

    [Fact]
    public void A_graft_brings_together_what_kicks_found_and_the_latest_value_stands()
    {
        _context.Gains.Add(new MoveNote(0) { Axis = 0 }, value: 0.9);
        _context.Gains.Add(new MoveNote(0) { Axis = 2 }, value: 0.2);
        _context.Gains.Add(new MoveNote(0) { Axis = 0 }, value: 0.1);
        Assert.All(Tries(new Graft(_context)), x => Assert.Equal([0.1, 0.5, 0.2, 0.5], x));
    }

    [Fact]
    public void A_crossover_takes_some_variables_from_a_particle()
    {
        AddMember([0.9, 0.9, 0.9, 0.9]);
        double[][] points = Tries(new Crossover(_context));
        Assert.Equal([0.5, 0.9], points.SelectMany(x => x).Distinct().Order());
        Assert.Equal([1, 2, 3, 4], points.Select(x => x.Count(value => value != 0.5)).Distinct().Order());
    }

    [Fact]
    public void The_papers_flight_takes_part_once_one_of_its_settings_is_changed()
    {
        Assert.False(new PaperFlight(_context).Applies);
        AddMember([0.9, 0.9, 0.1, 0.1]);
        Settings settings = _context.Run.Settings with { Inertia = 0, TurbulenceProbability = 0 };
        var flight = new PaperFlight(new MoveContext(_context.Run with { Settings = settings }, _context.Swarm));
        Assert.True(flight.Applies);
        Assert.All(Tries(flight)[^1].Zip([0.9, 0.9, 0.1, 0.1]), pair => Assert.Equal(pair.Second, pair.First, 1e-6));
    }

    [Fact]
    public void The_strategy_follows_a_narrow_rotated_valley()
    {
        static double Valley(double[] x) =>
            Math.Pow(x.Sum() - 1.2, 2) + (1e6 * x.Zip(x[1..], (a, b) => (a - b) * (a - b)).Sum());
        var strategy = new EvolutionStrategy(_context.Run);
        strategy.Begin(s_middle, offspring: 10, ignoresConstraints: false);
        double[] x = new double[4];
        for (int step = 0; step < 4000; step++)
        {
            strategy.Advance();
            strategy.Take(strategy.Next(x), Result(x, Valley(x)).Score);
        }

        Assert.All(x, value => Assert.Equal(0.3, value, 1e-6));
    }

    [Fact]
    public void The_particles_sit_on_members_and_spread_out_where_the_members_are_crowded()
    {
        var random = new Random(1);
        for (int i = 0; i < 20_000; i++)
        {
            AddMember([random.NextDouble() * (i % 5 == 0 ? 1 : 0.05), 0.5, 0.5, 0.5]);
        }

        Swarm swarm = _context.Swarm;
        double[][] positions = [.. Enumerable.Range(0, Swarm.Size).Select(n => swarm.Position(n).ToArray())];
        Assert.Equal(uint.MaxValue, swarm.Seated);
        Assert.All(positions, (x, n) => Assert.Equal(x, _context.Run.Archive.Unit(swarm.Slot(n)).ToArray()));
        Assert.InRange(positions.Count(x => x[0] < 0.05), 1, 8);
        foreach (double t in Enumerable.Range(0, 200).Select(_ => random.NextDouble()))
        {
            int[] among = random.GetItems([.. Enumerable.Range(0, Swarm.Size)], 5);
            uint mask = among.Aggregate(0u, (bits, n) => bits | (1u << n));
            int nearest = swarm.Sketch.Measure([t, 0.5, 0.5, 0.5]).Nearest(mask);
            Assert.Equal(among.MinBy(n => Math.Abs(positions[n][0] - t)), nearest);
        }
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
        repair.Learn(Result([0, 0.1, 0, 0.1], 1));
        double[] broken = [0.9, 0.9, 0.8, 0.9];
        repair.Learn(Result(broken, 0).WithViolation(0.5));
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
            double[] x = [.. leader];
            var note = new MoveNote(0);
            flip.Apply(x, ref note);
            flip.Review(note, 0, Result(x, Cost(x)), Result(leader, Cost(leader)).Score);
            added.AddRange(
                x.Count(value => value > 0.5) == 20 ? Enumerable.Range(0, 200).Where(k => x[k] > leader[k]) : []
            );
        }

        Assert.InRange(added.Count, 4300, 6000);
        Assert.InRange(added.TakeLast(1000).Average(), 0, 55);
    }

    private static Observation Result(double[] x, double cost) =>
        new(0, x, new Score(new[] { cost, cost }, 0), new[] { x.Sum() });

    private static double[][] Tries(Move move) =>
        [
            .. Enumerable
                .Range(0, 1000)
                .Select(_ =>
                {
                    double[] x = [.. s_middle];
                    var note = new MoveNote(0);
                    move.Apply(x, ref note);
                    return x;
                }),
        ];

    /// <summary>A climber that has only this move.</summary>
    private double[] Descend(Move move, Func<double[], double> cost, int steps)
    {
        double[] best = [.. Enumerable.Repeat(0.5, _run.Space.Axes)];
        for (int step = 0; step < steps; step++)
        {
            double[] x = [.. best];
            var note = new MoveNote(0);
            move.Apply(x, ref note);
            _run.Space.Confine(x);
            move.Review(note, 0, Result(x, cost(x)), Result(best, cost(best)).Score);
            best = cost(x) < cost(best) ? x : best;
        }

        return best;
    }

    private void AddMember(double[] x, double[]? objectives = null)
    {
        double[] total = [x.Sum()];
        var result = new Observation(0, x, new Score(objectives ?? [x[0], -x[0]], 0), total);
        _context.Swarm.Learn(result, _run.Ledger.Best.Offer(result), isNearMiss: false);
    }

    private void Lay(IEnumerable<Variable> variables)
    {
        var problem = new Problem(variables, [new("f1"), new("f2")], [new("total", upper: 3)]);
        _run = new RunState(_heap, new RunDefinition(problem, new Settings { Seed = 1 }.Resolve(), []));
        _run.Attach(SpySearch.Kind(1) with { Create = Capture }, seed: 1);
    }

    private ISearch Capture(SearchContext run)
    {
        _context = new MoveContext(run, new Swarm(run));
        return SpySearch.Kind(1).Create(run);
    }
}
