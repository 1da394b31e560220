using System.Runtime.CompilerServices;
using HpcMopso.Archives;
using HpcMopso.Simd;

namespace HpcMopso.Searches.Default.Moves;

/// <summary>What every move may draw on, and the point that is being made.</summary>
internal sealed class MoveContext(SearchContext run, Swarm swarm, Part without = Part.None)
{
    private readonly ArchiveView _archive = run.Archive;
    private int _leader;

    public SearchContext Run => run;

    public Swarm Swarm => swarm;

    public Part Without => without;

    public Gains Gains { get; } = new(run);

    /// <summary>The point's <see cref="Proposal.NoteIndex"/>, under which a move can keep notes.</summary>
    public int NoteIndex { get; private set; }

    public ReadOnlySpan<double> Leader
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _archive.Count > 0 ? _archive.Unit(_leader) : NearMiss().Unit;
    }

    public ReadOnlySpan<double> LeaderConstraints =>
        _archive.Count > 0 ? _archive.Constraints(_leader) : NearMiss().Constraints;

    /// <summary>Turns to the next point.</summary>
    /// <param name="leader">As <see cref="Leaders.Choose(Span{int})"/> gave it.</param>
    /// <param name="noteIndex">The point's.</param>
    /// <param name="score">It gets the leader's objectives, and then its violation.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Follow(int leader, int noteIndex, Span<double> score)
    {
        (_leader, NoteIndex) = (leader, noteIndex);
        bool isMember = _archive.Count > 0;
        ShortRow.Copy(isMember ? _archive.Objectives(leader) : NearMiss().Score.Objectives, score);
        score[^1] = isMember ? 0 : NearMiss().Score.Violation;
    }

    private Observation NearMiss() => run.LeastViolating[_leader];
}
