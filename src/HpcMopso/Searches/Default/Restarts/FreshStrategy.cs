using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Problems.Domains;
using HpcMopso.Searches.Default.Strategy;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Default.Restarts;

/// <summary>
/// A new evolution strategy with wide steps, which smooth over small basins, in a random direction of the objectives.
/// </summary>
internal sealed class FreshStrategy(SearchContext run, int offspring) : IRestart
{
    private const double FirstStep = 0.25;

    /// <summary>From here on the main population does better, if the place is worth it.</summary>
    private const double LastStep = 0.005;

    /// <summary>Times the root of the number of axes.</summary>
    private const double MostGenerations = 19;

    private readonly EvolutionStrategy _strategy = new(run, rankedMembers: 0);

    // For each pending point: whether its point is a sample.
    private readonly PointNotes<byte> _samples = new(run.Heap, 1);

    public bool IsOver =>
        _strategy.StepSize < LastStep || _strategy.Generation >= MostGenerations * Math.Sqrt(_strategy.Axes);

    /// <summary>The variables that it cannot search are taken from a good point.</summary>
    public void Begin()
    {
        double[] start =
        [
            .. run.Archive.Count > 0
                ? run.Archive.Unit(run.Archive.RandomSlot(run.Random))
                : run.LeastViolating[0].Unit,
        ];
        foreach (Domain domain in run.Space.Domains.Where(domain => domain.IsGraded))
        {
            start[domain.FirstAxis] = run.Random.Uniform();
        }

        _strategy.Place(start, FirstStep, offspring);
        foreach (ref double weight in _strategy.Weights)
        {
            weight = PortableMath.Exp(run.Random.Signed());
        }
    }

    public void Propose(Proposal proposal, ReadOnlySpan<int> rows)
    {
        _strategy.Advance();
        foreach (int row in rows)
        {
            _samples[proposal.NoteIndex(row)][0] = _strategy.Next(proposal[row]) ? (byte)1 : (byte)0;
            run.Space.Confine(proposal[row]);
        }
    }

    public void Learn(Proposal proposal, int row, in Observation result)
    {
        if (_samples.Take(proposal.NoteIndex(row)) != 0)
        {
            _strategy.Take(result);
        }
    }

    public void Persist(StateCodec state, IReadOnlyList<Proposal> pending)
    {
        _strategy.Persist(state);
        foreach (Proposal proposal in pending)
        {
            _samples.Persist(state, proposal.NoteIndex(0), run.SwarmSize);
        }
    }
}
