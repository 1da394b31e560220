using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Searches.Default.Moves;

namespace HpcMopso.Searches.Default;

/// <summary>
/// The default search of release 0.1.0. Its journals do not list the points that were outstanding, so it is kept to
/// find them again. A golden test holds its points, and so the parts that it shares with the present revision.
/// </summary>
internal sealed class Revision1(SearchContext run) : ISearch
{
    private readonly Population _population = new(
        run,
        new Leaders(run.Heap, run.Objectives, run.Archive, run.Random),
        context =>
            [
                new(new FlightMove(context), 1),
                new(new Kick(context), 3),
                new(new Graft(context), 0.5),
                new(new Crossover(context), 0.75),
                new(new SwarmDifference(context), 0.6),
                new(new NeighbourDifference(context), 0.9),
                new(new Repair(context), 2.5),
            ]
    );
    private readonly int[] _rows = [.. Enumerable.Range(0, run.SwarmSize)];

    public static SearchKind Kind { get; } = new(new SearchStamp("default", 1), run => new Revision1(run));

    public void Start(Proposal proposal, int given) =>
        _population.Start(proposal, _rows.AsSpan(0, proposal.Count), given);

    public void Propose(Proposal proposal) => _population.Propose(proposal, _rows.AsSpan(0, proposal.Count));

    public void Learn(Proposal proposal, int row, in Observation result, Admission admission) =>
        _population.Learn(proposal, row, result, admission);

    public void TakeOver() => _population.Scatter();

    public void Adopt(in Observation result) => _population.Adopt(result);

    public void Persist(StateCodec state, IReadOnlyList<Proposal> pending) => _population.Persist(state, pending);
}
