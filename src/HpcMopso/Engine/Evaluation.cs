namespace HpcMopso;

/// <summary>One evaluation, as a journal holds it.</summary>
/// <param name="Id">Its number, from 0.</param>
/// <param name="X">The point.</param>
/// <param name="F">Its objectives, with the user's signs.</param>
/// <param name="G">Its constraint values.</param>
/// <param name="Seconds">How long it took, or NaN if that is not known.</param>
/// <param name="Failure">Why it failed, or null if it did not.</param>
public sealed record Evaluation(long Id, double[] X, double[] F, double[] G, double Seconds, string? Failure)
{
    /// <summary>What else was recorded with it.</summary>
    public IReadOnlyList<Extra> Extras { get; init; } = [];
}
