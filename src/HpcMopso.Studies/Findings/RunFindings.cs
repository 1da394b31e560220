using System.Text.Json.Nodes;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Findings;

/// <summary>
/// What a run's evidence shows: what holds its front in, what fails and where, and what blocks feasibility. The page,
/// status and Python all say this and no more.
/// </summary>
/// <param name="result">The run.</param>
/// <param name="history">
/// Its own evaluations in order of arrival, or null. It is only read if it can show something.
/// </param>
/// <param name="rejections">What its cheap limits turned away.</param>
internal sealed class RunFindings(Result result, IEnumerable<Evaluation>? history, Rejections rejections)
{
    private const int MostVariables = 500;
    private const int MostPlacedCauses = 20;
    private const int MostNamed = 5;

    public string Message => rejections.MessageOf(result);

    public VariableFinding[] Variables =>
        field ??= [.. result.Problem.Variables.Take(MostVariables).Select((_, k) => new VariableFinding(result, k))];

    public LimitFinding[] Limits => field ??= SurveyLimits();

    /// <summary>Of the run's own failures, the commonest first.</summary>
    public CauseFinding[] Causes =>
        field ??=
            result.Failures == 0
                ? []
                :
                [
                    .. FailureCause
                        .Among(Own)
                        .Select(
                            (cause, place) =>
                                new CauseFinding(cause, result.Problem, place < MostPlacedCauses ? Own : [])
                        ),
                ];

    /// <summary>Sentences on why nothing is feasible.</summary>
    public List<string> Obstacles => result is { Feasible: false, Count: > 0 } ? [.. Obstructions()] : [];

    /// <summary>A sentence for each bound and limit that holds the front in.</summary>
    public IEnumerable<string> Holds =>
        Limits
            .Where(limit => limit.IsActive)
            .Select(limit => $"{limit.Name} {limit.Limits} is {limit.OnFront}")
            .Concat(Variables.SelectMany(variable => variable.Flags.Select(flag => $"{variable.Name} is {flag}")));

    /// <summary>What came with its results and cost no budget, as a phrase; or null.</summary>
    public string? Given
    {
        get
        {
            IEnumerable<string> kinds = result.Given.CountBy(KindOf).Select(kind => $"{kind.Value} {kind.Key}");
            return result.Given is [] ? null : string.Join(", ", kinds);
        }
    }

    private Evaluation[] Own => field ??= [.. (history ?? []).Where(past => past.IsOutcome)];

    public static RunFindings Of(StoredRun stored, RunFiles? files) =>
        new(stored.Result, stored.History, Rejections.Read(files));

    public JsonObject ToJson() =>
        new()
        {
            ["message"] = Message,
            ["given"] = new JsonObject(
                result.Given.CountBy(KindOf).Select(kind => KeyValuePair.Create(kind.Key, (JsonNode?)kind.Value))
            ),
            ["rejected_by"] = result.Rejected > 0 ? rejections.Rejecter : null,
            ["holds"] = Json.Array(Holds),
            ["obstacles"] = Json.Array(Obstacles),
            ["variables"] = Json.Array(Variables.Select(variable => variable.ToJson())),
            ["limits"] = Json.Array(Limits.Select(limit => limit.ToJson())),
            ["failure_causes"] = Json.Array(Causes.Select(cause => cause.ToJson())),
        };

    private static string KindOf(Evaluation given) =>
        given.Exclusion != null ? "excluded"
        : given.State == EvaluationState.Done ? "ok"
        : Names.Of(given.State);

    private LimitFinding[] SurveyLimits()
    {
        Problem problem = result.Problem;
        if (problem.Linear is [] && !problem.Constraints.Any(constraint => constraint.HasLimit))
        {
            return [];
        }

        Evaluation[] results = [.. result.Records(history == null ? null : Own).Where(past => past.IsEvidence)];
        return new LimitSurvey(result, results, isWhole: history != null, rejections).Findings();
    }

    private IEnumerable<string> Obstructions()
    {
        LimitFinding[] broken = Array.FindAll(Limits, limit => limit.Broken > 0);
        LimitFinding[] never = Array.FindAll(broken, limit => limit.Broken == limit.Known);
        if (history == null || never is [_, ..])
        {
            string Told(LimitFinding limit)
            {
                string named = $"the limit on {Quote.Of(limit.Name)} ({limit.Limits})";
                return history == null
                    ? $"The least-violating point breaks {named} with {limit.Miss}."
                    : $"No evaluation has met {named}. The closest value is {limit.Miss}.";
            }

            return (history == null ? broken : never).Take(MostNamed).Select(Told);
        }

        // Under noise, results may meet every limit while no design is likely to.
        if (result.Uncertainty != null || broken.MaxBy(limit => limit.BrokenAlone) is not { } nearest)
        {
            return [];
        }

        string alone = $"{Prose.Count(nearest.BrokenAlone, "result")} broke only the limit on {Quote.Of(nearest.Name)}";
        string relief = nearest.BrokenAlone == 0 ? "" : $" {alone}.";
        return
        [
            $"Each limit has been met, but never all at once. Most often broken is {Quote.Of(broken[0].Name)}.{relief}",
        ];
    }
}
