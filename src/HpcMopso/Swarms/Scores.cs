using System.Runtime.CompilerServices;

namespace HpcMopso;

/// <summary>Minimised objective values with the total constraint violation: 0 if feasible, +∞ if the evaluation failed.</summary>
internal readonly ref struct Score(ReadOnlySpan<double> objectives, double violation)
{
    public const double FailedViolation = double.PositiveInfinity;

    public ReadOnlySpan<double> Objectives { get; } = objectives;

    public double Violation { get; } = violation;

    public bool Feasible => Violation == 0;

    public bool Failed => Violation == FailedViolation;

    /// <summary>Feasible points compare by Pareto dominance; otherwise the smaller violation wins.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Dominates(Score other) => Feasible && other.Feasible ? Dominance.Strictly(Objectives, other.Objectives) : Violation < other.Violation;
}

/// <summary>A score for each particle. They start as failures, which anything improves on.</summary>
internal sealed class Scores(NativeHeap heap, int size, int objectives)
{
    // Each row is the objectives and then the violation. A point that is not feasible has +∞ throughout, so that every
    // member of the archive dominates it.
    private readonly Rows<double> _rows = new Rows<double>(heap, objectives + 1).Filled(size, double.PositiveInfinity);

    public Score this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            Span<double> row = _rows.Row(index);
            return new Score(row[..^1], row[^1]);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set
        {
            Span<double> row = _rows.Row(index);
            for (int d = 0; d < row.Length - 1; d++)
            {
                row[d] = value.Feasible ? value.Objectives[d] : double.PositiveInfinity;
            }

            row[^1] = value.Violation;
        }
    }

    public void Persist(StateCodec state)
    {
        state.Items(_rows.All);
        StateCodec.Require(!Values.AnyNaN(_rows.All), "a particle's score");
    }
}
