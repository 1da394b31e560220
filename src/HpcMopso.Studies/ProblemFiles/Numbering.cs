namespace HpcMopso.Studies.ProblemFiles;

/// <summary>What a solver can be told of a task, beside its point.</summary>
/// <param name="Id">Its evaluation's id.</param>
/// <param name="Seed">As <see cref="Optimizer.SeedOf"/> gives it.</param>
/// <param name="Case">The index of its case.</param>
/// <param name="Worker">A number from 0 that no other task has while it runs.</param>
internal readonly record struct Numbering(long Id, int Seed, int Case, int Worker)
{
    /// <summary>A variable that is called seed keeps that name, and so does anything that is called worker.</summary>
    public static bool Has(string name, Quantities quantities) =>
        name == "id"
        || (name == "seed" && !quantities.Inputs.Names.ContainsKey(name) && !quantities.CaseNames.ContainsKey(name))
        || (name == "worker" && !quantities.Names.ContainsKey(name));

    public long this[string name] =>
        name switch
        {
            "id" => Id,
            "seed" => Seed,
            _ => Worker,
        };
}
