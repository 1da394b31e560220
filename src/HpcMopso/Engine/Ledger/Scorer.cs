using System.Runtime.CompilerServices;
using HpcMopso.Archives;

namespace HpcMopso.Engine.Ledger;

/// <summary>Judges an evaluation's outputs by the problem's directions and limits.</summary>
internal sealed class Scorer(Problem problem)
{
    private readonly Constraint[] _constraints = [.. problem.Constraints];

    public Senses Senses { get; } = new(problem.Objectives.Count, [.. problem.Objectives.Select(o => o.Maximize)]);

    /// <summary>
    /// Writes the objectives as minimised, and returns the total violation. An evaluation with a cause has failed, and
    /// otherwise <see cref="Problem.FailureOf"/> says what NaN means.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Violation(ReadOnlySpan<double> f, ReadOnlySpan<double> g, string? cause, Span<double> minimized)
    {
        bool complete = Senses.Flip(f, minimized);
        if (cause != null)
        {
            return Score.FailedViolation;
        }

        return complete && g.IsEmpty ? 0 : Violation(g, complete);
    }

    /// <summary>Why an evaluation counts as a failure, or null if it does not.</summary>
    public static string? FailureOf(Problem problem, ReadOnlySpan<double> f, ReadOnlySpan<double> g, string? cause) =>
        cause == "" ? "no cause was given" : cause ?? problem.FailureOf(f, g);

    public string? FailureOf(ReadOnlySpan<double> f, ReadOnlySpan<double> g, string? cause) =>
        FailureOf(problem, f, g, cause);

    private double Violation(ReadOnlySpan<double> g, bool complete)
    {
        double sum = 0;
        for (int j = 0; j < g.Length; j++)
        {
            sum += _constraints[j].Violation(g[j]);
            complete &= !(double.IsNaN(g[j]) && _constraints[j].HasLimit);
        }

        return complete || sum > 0 ? Math.Min(sum, Score.MostViolation) : Score.FailedViolation;
    }
}
