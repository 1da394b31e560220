namespace HpcMopso.Studies.ProblemFiles;

/// <summary>What a solver can be told of an evaluation, beside its point.</summary>
/// <param name="Id">Its id.</param>
/// <param name="Seed">As <see cref="Optimizer.SeedOf"/> gives it.</param>
internal readonly record struct Numbering(long Id, int Seed)
{
    /// <summary>A variable that is called seed keeps that name.</summary>
    public static bool Has(string name, Inputs inputs) =>
        name == "id" || (name == "seed" && !inputs.Names.ContainsKey(name));

    public long this[string name] => name == "id" ? Id : Seed;
}
