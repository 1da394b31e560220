using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Searches.Default.Moves;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Default.Restarts;

/// <summary>
/// A new population with an archive of its own. It may ignore the constraints, and so cross infeasible ground that the
/// main one cannot.
/// </summary>
internal sealed class FreshPopulation : IRestart
{
    private const double SpentMomentum = 0.02;
    private const int RandomPoints = 20;
    private readonly EliteArchive _archive;
    private readonly NearMisses _nearMisses;
    private readonly Population _population;
    private readonly Momentum _momentum;
    private readonly bool _ignoresConstraints;
    private int _results;

    public FreshPopulation(SearchContext run, Func<MoveContext, MoveShare[]> moves, bool ignoresConstraints)
    {
        _ignoresConstraints = ignoresConstraints;
        _archive = new EliteArchive(run.Heap, run.Space.Axes, run.Objectives, run.Problem.Constraints.Count);
        _nearMisses = new NearMisses(run);
        _momentum = new Momentum(run.Space, memory: 15);
        SearchContext own = run with { Archive = _archive, LeastViolating = _nearMisses };
        _population = new Population(
            own,
            new SpreadLeaders(own),
            MoveTable.Without(moves, ignoresConstraints ? "repair" : null)
        );
    }

    public bool IsOver => _momentum.Value < SpentMomentum;

    public void Begin() => _population.Scatter();

    public void Propose(Proposal proposal, ReadOnlySpan<int> rows)
    {
        if (_results < RandomPoints || (_archive.Count == 0 && _nearMisses.Count == 0))
        {
            _population.Start(proposal, rows, given: 0);
        }
        else
        {
            _population.Propose(proposal, rows);
        }
    }

    public void Learn(Proposal proposal, int row, in Observation result)
    {
        bool excused =
            _ignoresConstraints
            && result.Score.Violation <= Score.MostViolation
            && !Values.AnyNaN(result.Score.Objectives);
        Observation own = excused ? result.WithViolation(0) : result;
        Admission admission = own.Score.Feasible
            ? _archive.Offer(own.Id, own.Unit, own.Score.Objectives, own.Constraints)
            : Admission.Refused;
        if (_archive.Count == 0)
        {
            _nearMisses.Offer(own);
        }

        _results = Math.Min(_results + 1, RandomPoints);
        _momentum.Note(_population.Learn(proposal, row, own, admission));
    }

    public void Persist(StateCodec state, IReadOnlyList<Proposal> pending)
    {
        _results = state.Index(_results, RandomPoints + 1);
        _archive.Persist(state);
        _nearMisses.Persist(state);
        _momentum.Persist(state);
        _population.Persist(state, pending);
    }
}
