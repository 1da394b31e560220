using HpcMopso.Memory;

namespace HpcMopso.Engine;

/// <summary>
/// The state of a problem's precheck. Points that fail it get no id, so a proposal may leave few to evaluate. Proposals
/// are therefore made in rounds, each until it has a generation's worth, and nothing is handed out before its end. That
/// keeps workers busy, and keeps the points independent of when results come.
/// </summary>
internal sealed class Screening
{
    /// <summary>After this many rejections in a row the run stops.</summary>
    public const int RejectionsToGiveUp = 50_000;

    private const int MostProposals = 50;
    private int _passed;
    private int _proposals;

    /// <summary>The generation that is planned and awaits the check.</summary>
    public Generation? Waiting { get; set; }

    public long Rejected { get; set; }

    /// <summary>It is not stored, so each session tries afresh: the check may have been put right.</summary>
    public long RejectedInARow { get; set; }

    public bool RoundIsOpen => Waiting != null || _proposals > 0;

    public bool HasGivenUp => !RoundIsOpen && RejectedInARow >= RejectionsToGiveUp;

    public static bool Passes(double violation) => violation <= 0;

    /// <summary>Counts a checked proposal, and ends the round if it has as many points as are wanted.</summary>
    public void Count(int passed, int wanted)
    {
        _passed += passed;
        _proposals++;
        if (_passed >= wanted || _proposals >= MostProposals)
        {
            EndRound();
        }
    }

    public void EndRound()
    {
        _passed = 0;
        _proposals = 0;
    }

    public void Persist(StateCodec state, PendingPoints pending)
    {
        Rejected = state.Value(Rejected);
        _passed = state.Index(_passed, int.MaxValue / 2);
        _proposals = state.Index(_proposals, MostProposals);
        if (state.Flag(Waiting != null))
        {
            Waiting ??= pending.Take();
            Waiting.Persist(state);
            StateCodec.Require(
                !Waiting.States.All.ToArray().Any(point => point != PointState.Planned),
                "a point's state"
            );
        }
    }
}
