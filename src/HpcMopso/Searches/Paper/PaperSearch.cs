using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Swarms;

namespace HpcMopso.Searches.Paper;

/// <summary>
/// Algorithm 1 of Alvarez-Benitez, Everson and Fieldsend (2005). Row n of a proposal is particle n. Lines 10 to 14,
/// evaluation and the archive, are the engine's.
/// </summary>
internal sealed class PaperSearch(SearchContext run) : ISearch
{
    private const double InitialSpeed = 0.1;
    private readonly ParticleStore _swarm = new(run.Heap, run.SwarmSize, run.Space.Axes);
    private readonly Scores _scores = new(run.Heap, run.SwarmSize, run.Objectives);
    private readonly Scores _bestScores = new(run.Heap, run.SwarmSize, run.Objectives);
    private readonly GuidedFlight _flight = run.NewFlight();
    private bool _allHaveBests;

    /// <summary>Its revision never rises: people cite seeds.</summary>
    public static SearchKind Kind { get; } = new(new SearchStamp("paper", 1), run => new PaperSearch(run));

    /// <summary>Line 2.</summary>
    public void Start(Proposal proposal, int given)
    {
        for (int n = 0; n < proposal.Count; n++)
        {
            if (n >= given)
            {
                run.Random.Fill(proposal[n]);
            }

            Place(n, proposal[n]);
        }
    }

    /// <summary>Line 19 and lines 5 to 9.</summary>
    public void Propose(Proposal proposal)
    {
        if (!_allHaveBests)
        {
            StandInForMissingBests();
        }

        _flight.Fly(_swarm, _scores, run.Random);
        _flight.Guides.CopyTo(proposal.Rivals.All);
        for (int n = 0; n < _swarm.Count; n++)
        {
            _swarm.Position.Read(n, proposal[n]);
        }
    }

    /// <summary>Lines 16 to 18: a point becomes the personal best unless the old one dominates it.</summary>
    public void Learn(Proposal proposal, int row, in Observation result, Admission admission)
    {
        Score score = result.Score;
        _scores[row] = score;
        _scores.Slots[row] = admission.Slot;
        if (!score.Failed && !_bestScores[row].Dominates(score))
        {
            _bestScores[row] = score;
            _swarm.PersonalBest.Write(row, result.Unit);
        }
    }

    public void TakeOver()
    {
        double[] point = new double[run.Space.Axes];
        for (int n = 0; n < _swarm.Count; n++)
        {
            run.Random.Fill(point);
            Place(n, point);
        }
    }

    public void Persist(StateCodec state, IReadOnlyList<Proposal> pending)
    {
        _swarm.Persist(state);
        _scores.Persist(state);
        _bestScores.Persist(state);
    }

    private void Place(int n, ReadOnlySpan<double> point)
    {
        _swarm.Position.Write(n, point);
        for (int k = 0; k < point.Length; k++)
        {
            _swarm.Velocity[k, n] = InitialSpeed * run.Random.Signed();
        }
    }

    /// <summary>
    /// A particle that has only failed has no personal best to be pulled to. Once all have one, they always will.
    /// </summary>
    private void StandInForMissingBests()
    {
        _allHaveBests = true;
        for (int n = 0; n < _swarm.Count; n++)
        {
            if (_bestScores[n].Failed)
            {
                _swarm.Position.CopyLane(n, _swarm.PersonalBest);
                _allHaveBests = false;
            }
        }
    }
}
