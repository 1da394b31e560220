using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Searches.Default.Moves;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Default.Restarts;

internal enum RestartKind
{
    /// <summary>A population that ignores the constraints.</summary>
    Unconstrained,

    /// <summary>An evolution strategy with large generations, for many small basins in one large.</summary>
    Broad,

    /// <summary>One with small generations, which soon finds one of several large basins.</summary>
    Narrow,

    /// <summary>A population like the main one, for any kind of variable.</summary>
    Population,
}

/// <summary>Runs one restart after another. The kind that has had the fewest results for its share goes next.</summary>
internal sealed class RestartSchedule(SearchContext run, Func<MoveContext, MoveShare[]> moves)
{
    private const int NarrowOffspring = 10;
    private const double FirstBroadOffspring = 30;
    private const double BroadGrowth = 1.3;
    private const int MostGrowths = 10;

    /// <summary>A restart has paid if it evicted this share of the archive, and one member more.</summary>
    private const double PayingShare = 0.02;
    private const double PromiseRate = 0.4;

    private readonly double[] _shares = SharesOf(run);
    private readonly long[] _results = new long[Enum.GetValues<RestartKind>().Length];
    private IRestart? _current;
    private RestartKind _kind;
    private int _growths;
    private long _evicted;

    /// <summary>Counts the restarts, from 1.</summary>
    public int Number { get; private set; }

    /// <summary>The recent share of restarts that have paid.</summary>
    public double Promise { get; private set; } = 0.3;

    public void Propose(Proposal proposal, ReadOnlySpan<int> rows)
    {
        if (_current == null || _current.IsOver)
        {
            Conclude();
            _kind = Enum.GetValues<RestartKind>()
                .Where(kind => _shares[(int)kind] > 0)
                .MinBy(kind => _results[(int)kind] / _shares[(int)kind]);
            Number = (Number % int.MaxValue) + 1;
            _current = Create();
            _current.Begin();
        }

        _current.Propose(proposal, rows);
    }

    /// <summary>Takes a result of the present restart, and what it did to the run's archive.</summary>
    public void Learn(Proposal proposal, int row, in Observation result, Admission admission)
    {
        _results[(int)_kind]++;
        _evicted += admission.Evicted;
        _current!.Learn(proposal, row, result);
    }

    public void Persist(StateCodec state, IReadOnlyList<Proposal> pending)
    {
        Number = state.Value(Number);
        Promise = state.Value(Promise);
        StateCodec.Require(Promise is >= 0 and <= 1, "the promise of restarts");
        _kind = (RestartKind)state.Index((int)_kind, _results.Length);
        _growths = state.Index(_growths, MostGrowths + 1);
        _evicted = state.Value(_evicted);
        state.Items(_results.AsSpan());
        if (Number != 0)
        {
            _current ??= Create();
            _current.Persist(state, pending);
        }
    }

    private static double[] SharesOf(SearchContext run)
    {
        double strategies = run.Space.Domains.Any(domain => domain.IsGraded) ? 1 : 0;
        return [run.Problem.Constraints.Any(constraint => constraint.HasLimit) ? 1 : 0, strategies, strategies, 0.5];
    }

    private void Conclude()
    {
        if (_current == null)
        {
            return;
        }

        double paid = _evicted >= 1 + (PayingShare * run.Archive.Count) ? 1 : 0;
        Promise += PromiseRate * (paid - Promise);
        _evicted = 0;
        _growths = Math.Min(MostGrowths, _growths + (_kind == RestartKind.Broad ? 1 : 0));
    }

    /// <summary>It frees the memory of the one before.</summary>
    private IRestart Create()
    {
        SearchContext fresh = run with { Heap = run.Heap.RenewAnnex() };
        return _kind switch
        {
            RestartKind.Narrow => new FreshStrategy(fresh, NarrowOffspring),
            RestartKind.Broad => new FreshStrategy(
                fresh,
                (int)Math.Round(FirstBroadOffspring * PortableMath.Pow(BroadGrowth, _growths))
            ),
            _ => new FreshPopulation(fresh, moves, ignoresConstraints: _kind == RestartKind.Unconstrained),
        };
    }
}
