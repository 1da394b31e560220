namespace HpcMopso.Engine;

/// <summary>All that is needed to begin a run again: its problem, resolved settings and start points.</summary>
internal sealed record RunDefinition(Problem Problem, Settings Settings, IReadOnlyList<StartPoint> Starts);
