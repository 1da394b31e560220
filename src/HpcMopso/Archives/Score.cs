using System.Runtime.CompilerServices;
using HpcMopso.Simd;

namespace HpcMopso.Archives;

/// <summary>Minimised objective values with the total violation: 0 if feasible, +∞ if the evaluation failed.</summary>
internal readonly ref struct Score(ReadOnlySpan<double> objectives, double violation)
{
    public const double FailedViolation = double.PositiveInfinity;

    public ReadOnlySpan<double> Objectives { get; } = objectives;

    public double Violation { get; } = violation;

    public bool Feasible => Violation == 0;

    public bool Failed => Violation == FailedViolation;

    /// <summary>Whether an evaluation can have this score, as one from a file must.</summary>
    public bool IsSound => Violation > 0 || (Feasible && !Values.AnyNaN(Objectives));

    /// <summary>Feasible points compare by Pareto dominance; otherwise the smaller violation wins.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Dominates(Score other) =>
        Feasible && other.Feasible ? Dominance.Strictly(Objectives, other.Objectives) : Violation < other.Violation;
}

/// <summary>An evaluation as the core holds it: a point of the unit cube, and what came of it.</summary>
internal readonly ref struct Observation(
    long id,
    ReadOnlySpan<double> unit,
    Score score,
    ReadOnlySpan<double> constraints
)
{
    public long Id { get; } = id;

    public ReadOnlySpan<double> Unit { get; } = unit;

    public Score Score { get; } = score;

    public ReadOnlySpan<double> Constraints { get; } = constraints;
}
