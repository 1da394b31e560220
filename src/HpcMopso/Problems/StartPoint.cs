namespace HpcMopso;

/// <summary>A point to start from. With known results it is not evaluated again and costs no budget.</summary>
/// <param name="X">A value for each variable.</param>
/// <param name="F">Its objectives, if known.</param>
/// <param name="G">Its constraint values, if the objectives are known and the problem has constraints.</param>
public sealed record StartPoint(double[] X, double[]? F = null, double[]? G = null)
{
    /// <summary>What else was recorded with its known results.</summary>
    public IReadOnlyList<Extra> Extras { get; init; } = [];

    /// <summary>
    /// Whether it comes from an earlier problem. If it lies outside this one's bounds or linear constraints, it is then
    /// left out and counted, not refused.
    /// </summary>
    public bool IsOptional { get; init; }
}
