using HpcMopso.Archives;
using HpcMopso.Memory;

namespace HpcMopso.Searches;

/// <summary>
/// Decides which points come next. The engine owns everything else: ids, the budget, the archive and the order of
/// results. A search may take its time, since results are journalled meanwhile.
/// </summary>
internal interface ISearch
{
    /// <summary>
    /// Fills the rows from <paramref name="given"/> on, with nothing to go by. The rows before are given to it.
    /// </summary>
    void Start(Proposal proposal, int given);

    /// <summary>Fills every row. Some evaluation has succeeded.</summary>
    void Propose(Proposal proposal);

    /// <summary>Whether it means a row that it has just filled as a replicate. Only a noisy run asks.</summary>
    bool Repeats(Proposal proposal, int row) => false;

    /// <summary>
    /// Takes the result of a row, after the archive has. This is the one way in: a record that the search did not ask
    /// for is first given to <see cref="Start"/>. In a noisy run the result is its design's means, under its design's
    /// id.
    /// </summary>
    void Learn(Proposal proposal, int row, in Observation result, Admission admission);

    /// <summary>Prepares to go on with a run that another search began. The archive is already that run's.</summary>
    void TakeOver();

    /// <summary>Its state, with whatever it has noted about the proposals that still wait for results.</summary>
    void Persist(StateCodec state, IReadOnlyList<Proposal> pending);
}
