using System.Runtime.CompilerServices;
using HpcMopso.Archives;
using HpcMopso.Simd;

namespace HpcMopso.Engine;

/// <summary>Judges an evaluation's outputs by the problem's directions and limits.</summary>
internal sealed class Scorer(Problem problem)
{
    private readonly Constraint[] _constraints = [.. problem.Constraints];

    public Senses Senses { get; } = new(problem.Objectives.Count, [.. problem.Objectives.Select(o => o.Maximize)]);

    /// <summary>
    /// Writes the objectives as minimised, and returns the total violation. NaN anywhere is a failure.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Score(ReadOnlySpan<double> f, ReadOnlySpan<double> g, Span<double> minimized)
    {
        if (!Senses.Flip(f, minimized))
        {
            return Archives.Score.FailedViolation;
        }

        return g.IsEmpty ? 0 : Violation(g);
    }

    /// <summary>Why outputs count as a failure, or null if they do not.</summary>
    public string? FailureOf(ReadOnlySpan<double> f, ReadOnlySpan<double> g, string? cause)
    {
        int output = Array.FindIndex<double>([.. f, .. g], double.IsNaN);
        if (output < 0)
        {
            return null;
        }

        return string.IsNullOrEmpty(cause) ? $"'{problem.Names[problem.Variables.Count + output]}' is NaN" : cause;
    }

    private double Violation(ReadOnlySpan<double> g)
    {
        double sum = 0;
        for (int j = 0; j < g.Length; j++)
        {
            sum += _constraints[j].Violation(g[j]);
        }

        return Values.AnyNaN(g) ? Archives.Score.FailedViolation : Math.Min(sum, double.MaxValue);
    }
}
