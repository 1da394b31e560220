namespace HpcMopso.Engine;

/// <summary>All that is needed to begin a run again: its problem, resolved settings and start points.</summary>
internal sealed record RunDefinition(Problem Problem, Settings Settings, IReadOnlyList<StartPoint> Starts)
{
    /// <summary>
    /// Whether replicates are averaged, and excluded rows are avoided. They are not under the paper's presets, nor in a
    /// run that release 0.2.0 or an earlier one began, since that would change the points which its journal holds.
    /// </summary>
    public bool UsesAllEvidence { get; init; } = !Settings.FollowsThePaper;
}
