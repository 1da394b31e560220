using System.Runtime.CompilerServices;
using HpcMopso.Simd;

namespace HpcMopso.Archives;

/// <summary>Minimised objective values with the total violation: 0 if feasible, +∞ if the evaluation failed.</summary>
internal readonly ref struct Score(ReadOnlySpan<double> objectives, double violation)
{
    public const double FailedViolation = double.PositiveInfinity;

    /// <summary>An evaluation's violation is capped here. Above lie the points that the precheck rejected.</summary>
    public const double MostViolation = 1e300;

    /// <summary>More than the size of the logarithm of the least double.</summary>
    private const double Offset = 750;

    public ReadOnlySpan<double> Objectives { get; } = objectives;

    public double Violation { get; } = violation;

    public bool Feasible => Violation == 0;

    public bool Failed => Violation == FailedViolation;

    /// <summary>
    /// Whether the point failed the precheck. It then has no outputs, and is worse than any that was evaluated.
    /// </summary>
    public bool Rejected => Violation is > MostViolation and < FailedViolation;

    /// <summary>Of a rejected point: what the precheck gave, up to rounding. It is +∞ if that was no number.</summary>
    public double PrecheckViolation =>
        Rejected ? PortableMath.Exp(Math.Clamp((Violation / MostViolation) - Offset, -700, 700)) : FailedViolation;

    /// <summary>Whether an evaluation can have this score, as one from a file must.</summary>
    public bool IsSound => Violation > 0 || (Feasible && !Values.AnyNaN(Objectives));

    /// <summary>
    /// Maps a precheck's positive violation, in order, to the range above <see cref="MostViolation"/>.
    /// </summary>
    public static double OfRejection(double violation)
    {
        return double.IsNaN(violation)
            ? FailedViolation
            : MostViolation * (Offset + PortableMath.Log(Math.Min(violation, double.MaxValue)));
    }

    /// <summary>Feasible points compare by Pareto dominance; otherwise the smaller violation wins.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Dominates(Score other) =>
        Feasible && other.Feasible ? Dominance.Strictly(Objectives, other.Objectives) : Violation < other.Violation;

    /// <summary>Whether it dominates the other, or ties with it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsAsGoodAs(Score other) =>
        Feasible && other.Feasible ? Dominance.Weakly(Objectives, other.Objectives) : Violation <= other.Violation;
}

/// <summary>An evaluation as the core holds it: a point of the unit cube, and what came of it.</summary>
internal readonly ref struct Observation(
    long id,
    ReadOnlySpan<double> unit,
    Score score,
    ReadOnlySpan<double> constraints
)
{
    /// <summary>Stands for the id of a point that the precheck rejected.</summary>
    public const long NoId = long.MinValue;

    public long Id { get; } = id;

    public ReadOnlySpan<double> Unit { get; } = unit;

    public Score Score { get; } = score;

    public ReadOnlySpan<double> Constraints { get; } = constraints;

    public Observation WithViolation(double violation) =>
        new(Id, Unit, new Score(Score.Objectives, violation), Constraints);
}
