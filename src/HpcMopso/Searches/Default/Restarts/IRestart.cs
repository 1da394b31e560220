using HpcMopso.Archives;
using HpcMopso.Memory;

namespace HpcMopso.Searches.Default.Restarts;

/// <summary>
/// A fresh search beside the main one. It does not see the run's archive, so that cannot pull it back.
/// </summary>
internal interface IRestart
{
    /// <summary>Whether it has converged, or had its time.</summary>
    bool IsOver { get; }

    /// <summary>Draws its start. One that is read from a file has begun already.</summary>
    void Begin();

    void Propose(Proposal proposal, ReadOnlySpan<int> rows);

    void Learn(Proposal proposal, int row, in Observation result);

    void Persist(StateCodec state, IReadOnlyList<Proposal> pending);
}
