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
    /// kept off the front and counted, not refused.
    /// </summary>
    public bool IsOptional { get; init; }

    /// <summary>Where it comes from.</summary>
    public Origin Origin { get; init; } = Origin.Given;

    /// <summary>How long its known results took, or NaN.</summary>
    public double Seconds { get; init; } = double.NaN;

    /// <summary>Why it failed, if it is known to have. It then needs no results.</summary>
    public string? Failure { get; init; }

    /// <summary>Whether its results, or the rest of them, will come from elsewhere. It is not handed out.</summary>
    public bool IsPending { get; init; }

    /// <inheritdoc cref="Evaluation.Exclusion"/>
    internal string? Exclusion { get; init; }

    /// <summary>Where it is in its table, for messages.</summary>
    internal string? Place { get; init; }

    /// <summary>Whether it is evaluated even if it is no design of the problem.</summary>
    internal bool IsInsisted { get; init; }

    /// <summary>Whether a run that keeps no unfinished rows evaluates it. If not, it is left out.</summary>
    internal bool MayBeEvaluated { get; init; }

    /// <summary>Whether it is a record as it stands, and so is not evaluated.</summary>
    internal bool IsKnown => F != null || Failure != null || IsPending;
}
