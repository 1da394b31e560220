namespace HpcMopso;

/// <summary>How an evaluation stands. A pending one becomes done or failed, and any can be forgotten.</summary>
public enum EvaluationState
{
    /// <summary>It has its outputs.</summary>
    Done = 0,

    /// <summary>It gave no usable result.</summary>
    Failed = 1,

    /// <summary>Its result has not come.</summary>
    Pending = 2,

    /// <summary>It was withdrawn as wrong. It is still listed, but counts for nothing.</summary>
    Forgotten = 3,

    /// <summary>It has some of its outputs. They inform the models, and the rest can still come.</summary>
    Partial = 4,
}

/// <summary>One record of a run's ledger.</summary>
/// <param name="Id">
/// Its number. Those from 0 count against the budget; rows that came with results are negative.
/// </param>
/// <param name="X">The point.</param>
/// <param name="F">Its objectives, with the user's signs. NaN stands for one that is missing.</param>
/// <param name="G">Its constraint values.</param>
/// <param name="Seconds">How long it took, or NaN if that is not known.</param>
/// <param name="Failure">Why it failed, or null if it did not.</param>
public sealed record Evaluation(long Id, double[] X, double[] F, double[] G, double Seconds, string? Failure)
{
    /// <summary>What else was recorded with it.</summary>
    public IReadOnlyList<Extra> Extras { get; init; } = [];

    /// <summary>Who chose its point.</summary>
    public Origin Origin { get; init; }

    /// <summary>How it stands.</summary>
    public EvaluationState State
    {
        get =>
            field switch
            {
                EvaluationState.Done when Failure != null => EvaluationState.Failed,
                EvaluationState.Pending when !F.Concat(G).All(double.IsNaN) => EvaluationState.Partial,
                _ => field,
            };
        internal init;
    }

    /// <summary>Why its point is no design of the problem, and so cannot be on the front. Null if it is one.</summary>
    public string? Exclusion { get; internal init; }

    /// <summary>Whether its point differs from the one that was handed out under its id.</summary>
    internal bool IsAmended { get; init; }

    internal bool IsUnfinished => State is EvaluationState.Pending or EvaluationState.Partial;

    /// <summary>Whether it has outputs of a design of the problem, if not all of them.</summary>
    internal bool IsMeasured => State is EvaluationState.Done or EvaluationState.Partial && Exclusion == null;

    /// <summary>Whether it is the outcome, good or bad, of a design of the problem.</summary>
    internal bool IsOutcome => State is EvaluationState.Done or EvaluationState.Failed && Exclusion == null;

    /// <summary>Whether it gives the outputs of a design of the problem.</summary>
    internal bool IsEvidence => State == EvaluationState.Done && Exclusion == null;
}
