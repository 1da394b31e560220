using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Searches.Default.Restarts;

namespace HpcMopso.Searches.Default;

/// <summary>
/// The recommended search: a main population round the run's archive, and once that stalls, restarts beside it. All
/// that they find goes to the one archive. Objective values are only ever compared.
/// </summary>
internal sealed class DefaultSearch : ISearch
{
    /// <summary>What an ablation leaves out to have no restarts.</summary>
    public const string Restarts = "restarts";

    /// <summary>Restarts begin below this momentum, and have their whole share below half of it.</summary>
    private const double StallingMomentum = 0.04;

    // Their share of the points: if none has paid lately, and if all have.
    private const double LeastShare = 0.05;
    private const double MostShare = 0.7;

    // They get at least this share while nothing is feasible, after that many results.
    private const double InfeasibleShare = 0.4;
    private const int InfeasiblePatience = 200;

    private const int Main = 0;
    private readonly SearchContext _run;
    private readonly bool _mayRestart;
    private readonly ViolationScale _scale;
    private readonly NearMisses _nearMisses;
    private readonly Population _main;
    private readonly Momentum _momentum;
    private readonly RestartSchedule _restarts;

    // For each pending point: the number of the restart that made its point, or Main.
    private readonly PointNotes<int> _makers;
    private readonly Rows<int> _mainRows;
    private readonly Rows<int> _restartRows;
    private long _results;

    /// <param name="run">The run to search.</param>
    /// <param name="without">The name of a move, or <see cref="Restarts"/>, to measure what that is worth.</param>
    /// <param name="leaders">Makes the main population's leaders, in place of its own.</param>
    public DefaultSearch(SearchContext run, string? without = null, Func<SearchContext, Leaders>? leaders = null)
    {
        _nearMisses = new NearMisses(run);
        _run = run with { LeastViolating = _nearMisses };
        _mayRestart = without != Restarts;
        _scale = new ViolationScale(run.Heap, run.Problem.Constraints);
        _main = new Population(
            _run,
            leaders?.Invoke(_run) ?? new SpreadLeaders(_run),
            MoveTable.Without(MoveTable.For, without)
        );
        _momentum = new Momentum(run.Space, memory: 20);
        _restarts = new RestartSchedule(_run, MoveTable.Without(MoveTable.For, without));
        _makers = new PointNotes<int>(run.Heap, 1);
        _mainRows = new Rows<int>(run.Heap);
        _restartRows = new Rows<int>(run.Heap);
    }

    public static SearchKind Kind { get; } =
        new(new SearchStamp("default", 2), run => new DefaultSearch(run)) { NeverRepeats = true };

    public IEnumerable<string> MoveNames => _main.MoveNames;

    public void Start(Proposal proposal, int given)
    {
        Deal(proposal, restartShare: 0);
        _main.Start(proposal, _mainRows.All, given);
    }

    public void Propose(Proposal proposal)
    {
        if (_run.Archive.Count == 0 && _nearMisses.Count == 0)
        {
            Start(proposal, given: 0);
            return;
        }

        Deal(proposal, _mayRestart ? RestartShare() : 0);
        _main.Propose(proposal, _mainRows.All);
        if (_restartRows.Count > 0)
        {
            _restarts.Propose(proposal, _restartRows.All);
        }

        foreach (int row in _restartRows.All)
        {
            _makers[proposal.NoteIndex(row)][0] = _restarts.Number;
        }
    }

    public void Learn(Proposal proposal, int row, in Observation result, Admission admission)
    {
        // Without constraints there is nothing to scale, which spares a copy.
        if (result.Constraints.IsEmpty)
        {
            LearnScaled(proposal, row, result, admission);
        }
        else
        {
            LearnScaled(proposal, row, _scale.Rescale(result), admission);
        }
    }

    public void TakeOver() => _main.Scatter();

    /// <summary>Takes a result that another search asked for, and what it did to the archive.</summary>
    public void Learn(in Observation result, Admission admission)
    {
        Observation scaled = _scale.Rescale(result);
        Note(scaled);
        _main.Learn(scaled, admission);
        _main.Land(scaled);
    }

    /// <summary>Whether a row was made to learn from, so that a poor result is of use too.</summary>
    public bool Explores(Proposal proposal, int row) =>
        _makers[proposal.NoteIndex(row)][0] != Main || _main.MoveOf(proposal, row) is Moves.LearntStep;

    public void Persist(StateCodec state, IReadOnlyList<Proposal> pending)
    {
        _results = state.Value(_results);
        _scale.Persist(state);
        _nearMisses.Persist(state);
        _momentum.Persist(state);
        _main.Persist(state, pending);
        _restarts.Persist(state, pending);
        foreach (Proposal proposal in pending)
        {
            _makers.Persist(state, proposal.NoteIndex(0), _run.SwarmSize);
        }
    }

    private double RestartShare()
    {
        double stalled = Math.Clamp(2 * (1 - (_momentum.Value / StallingMomentum)), 0, 1);
        if (_run.Archive.Count == 0)
        {
            return Math.Max(stalled * MostShare, _results > InfeasiblePatience ? InfeasibleShare : 0);
        }

        double deserved = LeastShare + ((MostShare - LeastShare) * _restarts.Promise);
        return _results < Momentum.WarmUp(_run.Space) ? 0 : stalled * deserved;
    }

    private void Deal(Proposal proposal, double restartShare)
    {
        _mainRows.Clear();
        _restartRows.Clear();
        for (int row = 0; row < proposal.Count; row++)
        {
            _makers[proposal.NoteIndex(row)][0] = Main;
            Rows<int> hand = restartShare > 0 && _run.Random.Chance(restartShare) ? _restartRows : _mainRows;
            hand.Add(row);
        }
    }

    private void LearnScaled(Proposal proposal, int row, in Observation result, Admission admission)
    {
        Note(result);
        int maker = _makers[proposal.NoteIndex(row)][0];
        if (maker == Main)
        {
            double advance = _main.Learn(proposal, row, result, admission);

            // A result that was known says nothing of how the search is doing.
            if (!proposal.IsKnown)
            {
                _momentum.Note(advance);
            }

            return;
        }

        if (maker == _restarts.Number)
        {
            _restarts.Learn(proposal, row, result, admission);
        }

        if (admission.Admitted)
        {
            _main.Learn(result, admission);
        }
    }

    private void Note(in Observation result)
    {
        _results++;
        if (_run.Archive.Count == 0)
        {
            _nearMisses.Offer(result);
        }
    }
}
