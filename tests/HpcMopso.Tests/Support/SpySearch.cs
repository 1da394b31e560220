using HpcMopso.Archives;
using HpcMopso.Memory;
using HpcMopso.Searches;

namespace HpcMopso.Tests;

/// <summary>
/// A stand-in for a later revision of the default search. It steps at random from a member, and lets a test look on.
/// </summary>
internal sealed class SpySearch(SearchContext run, Action<SearchContext>? onPropose, List<long>? taught) : ISearch
{
    public static SearchKind Kind(int revision, Action<SearchContext>? onPropose = null, List<long>? taught = null) =>
        new(new SearchStamp("default", revision), run => new SpySearch(run, onPropose, taught));

    public void Start(Proposal proposal, int given) => run.Random.Fill(proposal.Units.All[(given * run.Space.Axes)..]);

    public void Propose(Proposal proposal)
    {
        onPropose?.Invoke(run);
        for (int row = 0; row < proposal.Count; row++)
        {
            ReadOnlySpan<double> leader =
                run.Archive.Count == 0
                    ? run.LeastViolating[0].Unit
                    : run.Archive.Unit(run.Archive.RandomSlot(run.Random));
            for (int k = 0; k < leader.Length; k++)
            {
                proposal[row][k] = leader[k] + (0.1 * run.Random.Signed());
            }

            run.Space.Confine(proposal[row]);
        }
    }

    public void Learn(Proposal proposal, int row, in Observation result, Admission admission) =>
        (proposal.IsKnown ? taught : null)?.Add(result.Id);

    public void TakeOver() { }

    public void Persist(StateCodec state, IReadOnlyList<Proposal> pending) =>
        state.Items<long>(new long[run.SwarmSize * 8]);
}
