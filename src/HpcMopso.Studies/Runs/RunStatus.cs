using System.Text.Json.Nodes;
using HpcMopso.Storage;
using HpcMopso.Studies.Findings;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Runs;

/// <summary>How a run stands, live or not.</summary>
internal sealed class RunStatus
{
    private const int MostShown = 10;
    private const double Hour = 3600;
    private readonly RunFiles _files;
    private readonly Result _result;
    private readonly SessionState? _session;
    private readonly string _ending;
    private readonly RunFindings _findings;
    private readonly double? _perSecond;

    // Null unless the run has used a queue.
    private readonly List<JobRecord>? _jobs;

    public RunStatus(RunFiles files)
    {
        if (!Checkpoint.Exists(files.Checkpoint))
        {
            throw new FileNotFoundException($"there is no run in '{files.Folder}'; name the folder that 'run' wrote");
        }

        bool isLive = files.IsLive;
        (_result, IEnumerable<Evaluation> history) = RunStore.Shipped.Skim(files.Checkpoint);
        _files = files;
        _session = SessionState.TryRead(files);
        _ending = RunView.EndingOf(files, isLive, _result);
        _findings = new RunFindings(_result, File.Exists(files.Journal) ? history : null, Rejections.Read(files));
        _jobs = File.Exists(files.Jobs) ? new JobJournal(files.Jobs).ReadOpen() : null;
        _perSecond = PaceOfSession(isLive) ?? PaceOfDurations(history);
    }

    private string State =>
        _ending switch
        {
            RunView.Running or RunView.Killed => _ending,
            "evaluations" or "stalled" or "exhausted" or "gave_up" => "finished",
            _ => "stopped",
        };

    private string? Outage => State is RunView.Running or "stopped" ? _session?.Outage : null;

    /// <summary>Until the budget or the time limit, whichever comes first.</summary>
    private double? SecondsLeft
    {
        get
        {
            double? forBudget =
                Outage == null ? (_result.Settings.Evaluations - _result.Evaluations) / _perSecond : null;
            double? forLimit =
                State == RunView.Running ? _session?.Began + _session?.MaxSeconds - SessionState.Now : null;
            double? least = new[] { forBudget, forLimit }.Min();
            return State == "finished" || least < 0 ? 0 : least;
        }
    }

    private IReadOnlyList<Objective> Objectives => _result.Problem.Objectives;

    private IEnumerable<(Objective Objective, double Value)> Best =>
        _result.Feasible ? _result.Problem.Objectives.Zip(_result.Milestones[^1].Best) : [];

    public JsonObject ToJson() =>
        new()
        {
            ["state"] = State,
            ["stop_reason"] = _ending == State ? null : _ending,
            ["evaluations"] = _result.Evaluations,
            ["budget"] = _result.Settings.Evaluations,
            ["failures"] = _result.Failures,
            ["rejected"] = _result.Rejected,
            ["feasible"] = _result.Feasible,
            ["front"] = _result.Feasible ? _result.Count : 0,
            ["recent_gain"] = _result.Convergence?.RecentGain is { } gain and not double.NaN ? gain : null,
            ["evaluations_per_hour"] = _perSecond * Hour,
            ["seconds_left"] = SecondsLeft,
            ["best"] = new JsonObject(
                Best.Select(best => KeyValuePair.Create(best.Objective.Name, Json.Number(best.Value)))
            ),
            ["best_error"] = OfEachBest((noisy, row, d) => noisy.FError[(row * Objectives.Count) + d]),
            ["best_repeats"] = OfEachBest((noisy, row, _) => noisy.Repeats[row]),
            ["outage"] = Outage,
            ["queued"] = JobsAt(JobStage.Queued)?.Length,
            ["running"] = JobsAt(JobStage.Running)?.Length,
            ["failure_causes"] = Json.Array(_findings.Causes.Select(cause => cause.ToJson())),
            ["findings"] = _findings.ToJson(),
        };

    public IEnumerable<string> Lines()
    {
        string reason = _ending == State ? "" : $" ({_ending})";
        string resume = State is RunView.Killed or "stopped" ? HowToContinue() : "";
        yield return $"State:        {State}{reason}{resume}";
        if (Outage != null)
        {
            yield return $"Outage:       {Outage}";
        }

        string budget = _result.Settings.Evaluations is { } total ? $" of {total}" : "";
        string rejected = _result.Rejected > 0 ? $"; {_result.Rejected} more points were rejected at no cost" : "";
        yield return $"Evaluations:  {_result.Evaluations}{budget}, {_result.Failures} failed{rejected}";
        if (_findings.Given is { } given)
        {
            yield return $"Given:        {given}, at no cost";
        }

        if (_jobs is [_, ..] || (_jobs != null && State == RunView.Running))
        {
            string when = State == RunView.Running ? "" : ", when last seen";
            yield return $"Jobs:         {Jobs(JobStage.Running)}, {Jobs(JobStage.Queued)}{when}";
        }

        yield return $"Front:        {(_result.Feasible ? $"{_result.Count} points" : "no feasible point")}";
        if (_result.Convergence is { RecentGain: not double.NaN } convergence)
        {
            yield return $"Progress:     {convergence.Outlook}";
        }

        if (_perSecond is { } pace)
        {
            string left = SecondsLeft is { } seconds and > 0 ? $", {Durations.Format(seconds)} left" : "";
            yield return $"Pace:         {(pace >= 1 ? $"{pace:0.#} a second" : $"{pace * Hour:0.#} an hour")}{left}";
        }

        foreach ((int d, (Objective objective, double value)) in Best.Index())
        {
            yield return $"{(objective.Maximize ? "Most: " : "Least:")}        {objective.Name} = {value:g6}{Doubt(d)}";
        }

        foreach (string line in LinesOfFindings())
        {
            yield return line;
        }
    }

    private IEnumerable<string> LinesOfFindings()
    {
        string[] holds = [.. _findings.Holds];
        CauseFinding[] causes = _findings.Causes;
        static string[] Told(CauseFinding own) =>
            [
                $"Failed:       {own.Cause.Count}, last evaluation {own.Cause.Last.Id}: {own.Cause.Last.Failure}",
                .. own.Region == null ? [] : new[] { $"              {own.Region}" },
            ];
        int otherFailures = causes.Skip(MostShown).Sum(own => own.Cause.Count);
        bool isAllRejected = _result is { Count: 0, Evaluations: 0, Rejected: > 0 };
        List<string> obstacles = isAllRejected ? [_findings.Message] : _findings.Obstacles;
        return
        [
            .. obstacles.Select(obstacle => $"In the way:   {obstacle}"),
            .. holds.Take(MostShown).Select(hold => $"Held in:      {hold}"),
            .. holds.Length > MostShown
                ? new[] { $"Held in:      by {holds.Length - MostShown} more; --json lists all" }
                : [],
            .. causes.Take(MostShown).SelectMany(Told),
            .. otherFailures > 0 ? new[] { $"Failed:       {otherFailures} for other causes; --json lists all" } : [],
        ];
    }

    private JobRecord[]? JobsAt(JobStage stage) => _jobs?.Where(job => job.Stage == stage).ToArray();

    private string Jobs(JobStage stage)
    {
        JobRecord[] jobs = JobsAt(stage)!;
        string[] ids = [.. jobs.Select(job => job.Id).OfType<string>()];
        return $"{jobs.Length} {Names.Of(stage)}{(ids is [] ? "" : $" ({Quote.List(ids)})")}";
    }

    private int BestRow(int objective) =>
        Enumerable
            .Range(0, _result.Count)
            .First(row =>
                _result.F[(row * Objectives.Count) + objective].Equals(_result.Milestones[^1].Best[objective])
            );

    /// <summary>By objective, something of the row that is best in it. Null unless the run is noisy.</summary>
    private JsonObject? OfEachBest(Func<Uncertainty, int, int, double> value) =>
        _result.Uncertainty is { } noisy
            ? new JsonObject(
                Best.Select(
                    (best, d) => KeyValuePair.Create(best.Objective.Name, Json.Number(value(noisy, BestRow(d), d)))
                )
            )
            : null;

    private string Doubt(int objective)
    {
        if (_result.Uncertainty is not { } noisy)
        {
            return "";
        }

        int row = BestRow(objective);
        double error = noisy.FError[(row * Objectives.Count) + objective];
        string results = noisy.Repeats[row] == 1 ? "1 result" : $"{noisy.Repeats[row]} results";
        return $" ± {(double.IsNaN(error) ? "?" : $"{error:g2}")}, at a design with {results}";
    }

    private string HowToContinue()
    {
        if (!File.Exists(_files.Manifest))
        {
            return "";
        }

        return Manifest.TryRead(_files) is { Name: null }
            ? "; to continue, make the call that began it again"
            : $"; to continue: {_files.Command("resume")}";
    }

    private double? PaceOfSession(bool isLive)
    {
        double? seconds = (_session?.Ended ?? (isLive ? SessionState.Now : null)) - _session?.Began;
        long? done = _result.Evaluations - _session?.EvaluationsBefore;
        return done > 0 && seconds > 0 ? done / seconds : null;
    }

    private double? PaceOfDurations(IEnumerable<Evaluation> history)
    {
        double[] durations = [.. history.Select(past => past.Seconds).Where(seconds => seconds > 0)];
        return durations.Length > 0 ? Manifest.TryRead(_files)?.Workers / durations.Average() : null;
    }
}
