namespace HpcMopso;

/// <summary>The state of a run at the end of a generation.</summary>
/// <param name="Evaluations">Evaluations applied by then.</param>
/// <param name="Failures">How many of them failed.</param>
/// <param name="FrontSize">Members of the archive.</param>
/// <param name="Best">The best feasible value of each objective, or NaN if there was none.</param>
public sealed record Milestone(long Evaluations, long Failures, int FrontSize, IReadOnlyList<double> Best);
