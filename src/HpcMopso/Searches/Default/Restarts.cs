using System.Runtime.CompilerServices;
using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Default;

/// <summary>
/// Once the moves stall, some points go to one fresh evolution strategy after another. The archive gets all that they
/// find, but does not guide them. Broad ones have large generations, which smooth over many small basins; narrow ones
/// soon find one of several large basins. The kind that has had fewer results goes next.
/// </summary>
internal sealed class Restarts(SearchContext run, Niches? niches, bool isWanted)
{
    /// <summary>They begin below this progress, and have their whole share below half of it.</summary>
    private const double StallingProgress = 0.039;

    /// <summary>In progress, a shorter step counts in proportion.</summary>
    private const double FullStep = 0.01;

    // In results for each axis, and five axes more: how long progress is remembered, and how long restarts wait.
    private const double ProgressMemory = 24;
    private const double WarmUp = 160;

    // Their share of the points: if none has paid lately, and if all have.
    private const double LeastShare = 0.04;
    private const double MostShare = 0.7;

    /// <summary>
    /// One more member adds little to a vast front, which may still be a local one. So as the front grows from vast to
    /// twice that, their share grows to at least this.
    /// </summary>
    private const double VastShare = 0.5;

    /// <summary>A restart has paid if it evicted this share of the archive, and one member more.</summary>
    private const double PayingShare = 0.02;
    private const double FirstPromise = 0.3;
    private const double PromiseRate = 0.4;

    // They get at least this share while nothing is feasible, after that many results.
    private const double InfeasibleShare = 0.37;
    private const int InfeasiblePatience = 200;

    private const double NarrowOffspring = 10;
    private const double FirstBroadOffspring = 30;
    private const double BroadGrowth = 0.3;
    private const int MostOffspring = 400;

    /// <summary>Ignoring the constraints lets one cross infeasible ground that the moves cannot.</summary>
    private const double UnconstrainedChance = 0.4;

    private readonly double _vastFront = 1000 * Math.Max(6, run.Objectives + 2);
    private readonly int _extent = run.Space.Axes + 5;
    private readonly double _progressRate = 1 / (ProgressMemory * (run.Space.Axes + 5));
    private readonly EvolutionStrategy _strategy = new(run);
    private long _results;

    // The recent share of moves that beat their leaders, and of restarts that paid.
    private double _progress = 0.2;
    private double _promise = FirstPromise;

    private double _broadOffspring = FirstBroadOffspring;
    private bool _isBroad;

    // The results of broad ones, less those of narrow ones.
    private long _broadLead;
    private long _evicted;

    public void CountResult() => _results++;

    /// <summary>Takes the length of a move that beat its leader, or 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void NoteAdvance(double length)
    {
        // Arithmetic on denormal numbers is slow.
        const double Least = 1e-9;
        _progress += _progressRate * (double.MinNative(1, Least + (length * (1 / FullStep))) - _progress);
    }

    /// <summary>Begins a generation of some points, and returns how many of them it takes.</summary>
    public int Claim(int count)
    {
        int claimed = isWanted && _strategy.Axes > 0 ? (int)((Share() * count) + run.Random.Uniform()) : 0;
        if (claimed == 0)
        {
            return 0;
        }

        _strategy.Advance();
        if (_strategy.IsOver)
        {
            Conclude();
            Begin();
        }

        return Math.Min(claimed, count);
    }

    /// <inheritdoc cref="EvolutionStrategy.Next"/>
    public long Next(Span<double> x)
    {
        long serial = _strategy.Next(x);
        run.Space.Confine(x);
        return serial;
    }

    public void Learn(long serial, in Score score, Admission admission)
    {
        _strategy.Take(serial, score);
        _evicted += admission.Evicted;
        _broadLead += _isBroad ? 1 : -1;
    }

    public void Persist(StateCodec state)
    {
        _results = state.Value(_results);
        _progress = state.Value(_progress);
        _promise = state.Value(_promise);
        _broadOffspring = state.Value(_broadOffspring);
        _isBroad = state.Flag(_isBroad);
        _broadLead = state.Value(_broadLead);
        _evicted = state.Value(_evicted);
        bool isSound = Values.InUnitCube([_progress, _promise]) && _broadOffspring is >= 1 and <= MostOffspring;
        StateCodec.Require(isSound, "the state of the restarts");
        _strategy.Persist(state);
    }

    private double Share()
    {
        double stalled = Math.Clamp(2 * (1 - (_progress / StallingProgress)), 0, 1);
        if (run.Archive.Count == 0)
        {
            return Math.Max(stalled * MostShare, _results > InfeasiblePatience ? InfeasibleShare : 0);
        }

        double deserved = stalled * (LeastShare + ((MostShare - LeastShare) * _promise));
        double spare = VastShare * Math.Clamp((run.Archive.Count / _vastFront) - 1, 0, 1);
        return _results < WarmUp * _extent ? 0 : Math.Max(deserved, spare);
    }

    private void Conclude()
    {
        if (!_strategy.HasBegun)
        {
            return;
        }

        double paid = _evicted >= 1 + (PayingShare * run.Archive.Count) ? 1 : 0;
        _promise += PromiseRate * (paid - _promise);
        _broadOffspring = Math.Min(MostOffspring, _broadOffspring * (_isBroad ? 1 + BroadGrowth : 1));
        _evicted = 0;
    }

    private void Begin()
    {
        _isBroad = _broadLead <= 0;
        _strategy.Begin(
            others: AnyGoodPoint(),
            offspring: (int)(_isBroad ? _broadOffspring : NarrowOffspring),
            ignoresConstraints: run.Random.Chance(UnconstrainedChance)
        );
    }

    /// <summary>Under conditions it decides the branch that is searched, which need not be on the front.</summary>
    private ReadOnlySpan<double> AnyGoodPoint()
    {
        if (niches?.Weigh() > 0)
        {
            return niches[niches.AnyLeader()].Unit;
        }

        return run.Archive.Count > 0
            ? run.Archive.Unit(run.Archive.RandomSlot(run.Random))
            : run.LeastViolating[0].Unit;
    }
}
