namespace HpcMopso;

/// <summary>How each particle's global guide is chosen from the archive (section 4.1 of the paper).</summary>
public enum GuideRule
{
    /// <summary>Among the particle's dominators, favouring those that dominate few particles (equation 6).</summary>
    Prob = 0,

    /// <summary>Uniformly among the particle's dominators (equation 5).</summary>
    Random = 1,

    /// <summary>Members that dominate the fewest particles are dealt out first, in rounds (Algorithm 2).</summary>
    Rounds = 2,

    /// <summary>
    /// The paper's rival, by Mostaghim and Teich. It uses distances, so it depends on the objectives' units.
    /// </summary>
    Sigma = 3,
}
