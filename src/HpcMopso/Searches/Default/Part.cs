namespace HpcMopso.Searches.Default;

/// <summary>What an ablation can leave out of the default search.</summary>
internal enum Part
{
    None,
    Flight,

    /// <summary>Without it, a flight's guides are any particles.</summary>
    NearGuides,
    Velocity,
    Kick,
    Echo,
    FineKick,
    Graft,
    Crossover,
    Repair,
    Trade,
    Flip,
    Switch,

    /// <summary>Without them, only members lead, and a branch that is switched on is random.</summary>
    Niches,
    Winners,
    Extremes,
    Restarts,
}
