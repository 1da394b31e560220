using HpcMopso.Engine.Earlier;

namespace HpcMopso;

/// <summary>What a stored run has found so far.</summary>
/// <param name="Result">Its front, counts, problem and settings.</param>
/// <param name="History">
/// Its own evaluations in order of arrival, or null if it has neither a journal nor a history.
/// </param>
/// <param name="Starts">The points that it started from.</param>
public sealed record StoredRun(Result Result, IReadOnlyList<Evaluation>? History, IReadOnlyList<StartPoint> Starts)
{
    /// <summary>The result's; for a run of release 0.2.0 or earlier, it is worked out from the history.</summary>
    internal Convergence? Convergence =>
        Result.Convergence is { IsWhole: false } && History != null
            ? Convergence.Of(Result, Evaluations())
            : Result.Convergence;

    /// <summary>With those that are no designs of the problem.</summary>
    internal IReadOnlyList<StartPoint> AllStarts { get; init; } = [];

    /// <summary>
    /// All that it knows, as start points for a problem that may have changed. See <see cref="EarlierRun.AsStarts"/>.
    /// </summary>
    public IReadOnlyList<StartPoint> AsStarts(Problem problem) =>
        new Matcher(problem).Match(AsTable("the earlier run")).Starts;

    /// <summary>Every record that it has, in id order. Without a history, its own are those of its front.</summary>
    public IEnumerable<Evaluation> Records() => Result.Records(History);

    /// <summary>Fits a model to all its records.</summary>
    public Predictor ToPredictor() => Predictor.Of(Result, History);

    /// <summary>The records that count: not those that are pending, forgotten or no design of the problem.</summary>
    public IEnumerable<Evaluation> Evaluations() => Records().Where(record => record.IsOutcome);

    /// <summary>If its outputs are not those that are needed, only its front is evaluated again.</summary>
    internal NamedTable AsTable(string name, Func<Evaluation, Evaluation>? change = null) =>
        NamedTable.OfRun(name, Result.Problem, Records().Select(change ?? (record => record)), [.. Result.Ids]);
}

/// <summary>What <see cref="Checkpoint.Recover"/> did.</summary>
/// <param name="Evaluations">The run's evaluations now.</param>
/// <param name="Missing">
/// How many of those the history no longer lists. They are not on the front, and are not repeated.
/// </param>
/// <param name="SetAside">Copies of the files as they were; none if the run was sound.</param>
public sealed record RecoveryReport(long Evaluations, long Missing, IReadOnlyList<string> SetAside)
{
    /// <summary>The same, as a sentence or two.</summary>
    public string Message
    {
        get
        {
            if (SetAside.Count == 0)
            {
                return $"The checkpoint and the journal are sound, with {Evaluations} evaluations, and were left "
                    + "as they are.";
            }

            string missing =
                Missing == 0 ? "" : $" {Missing} of them, none on the front, are counted but no longer listed.";
            return $"Recovered a run of {Evaluations} evaluations.{missing} The old files are kept as "
                + $"{string.Join(" and ", SetAside)}.";
        }
    }
}
