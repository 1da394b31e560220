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

    /// <summary>Null unless variables have conditions.</summary>
    public Niches? Niches { get; } = run.Space.Branches == null || without == Part.Niches ? null : new(run);

    /// <summary>Room for two points.</summary>
    public double[] Borrowed { get; } = new double[run.Space.Branches == null ? 0 : 2 * run.Space.Axes];

    public Gains Gains { get; } = new(run);

    /// <summary>The point's <see cref="Proposal.NoteIndex"/>, under which a move can keep notes.</summary>
    public int NoteIndex { get; private set; }

    public ReadOnlySpan<double> Leader
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => FollowsMember ? _archive.Unit(_leader) : Outsider().Unit;
    }

    public ReadOnlySpan<double> LeaderConstraints =>
        FollowsMember ? _archive.Constraints(_leader) : Outsider().Constraints;

    private bool FollowsMember => _archive.Count > 0 && _leader >= 0;

    /// <summary>Turns to the next point.</summary>
    /// <param name="leader">
    /// As <see cref="Leaders.Choose(Span{int})"/> gave it, or the complement of a row of the niches.
    /// </param>
    /// <param name="noteIndex">The point's.</param>
    /// <param name="score">It gets the leader's objectives, and then its violation.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Follow(int leader, int noteIndex, Span<double> score)
    {
        (_leader, NoteIndex) = (leader, noteIndex);
        bool isMember = FollowsMember;
        ShortRow.Copy(isMember ? _archive.Objectives(leader) : Outsider().Score.Objectives, score);
        score[^1] = isMember ? 0 : Outsider().Score.Violation;
    }

    private Observation Outsider() => _leader < 0 ? Niches![~_leader] : run.LeastViolating[_leader];
}
