namespace HpcMopso;

/// <summary>Decides where the particles go. The engine owns everything else: ids, the budget, the archive and the order of results.</summary>
internal interface ISearch
{
    /// <summary>Places particles at the generation's rows, after choosing those from row <paramref name="given"/> on.</summary>
    void Start(Generation generation, int given);

    /// <summary>Moves every particle, and writes where it went to its row.</summary>
    void Propose(Generation generation);

    /// <summary>Takes one result, after the archive has.</summary>
    void Learn(Generation generation, int row, Admission admission);

    void Persist(StateCodec state);
}
