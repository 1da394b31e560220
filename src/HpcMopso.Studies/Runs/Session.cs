using System.Diagnostics;
using System.Text.Json.Nodes;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Reports;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Runs;

/// <summary>
/// One spell of work on a run's folder, from any front end. It says that it has begun, and in the end writes what was
/// found.
/// </summary>
internal sealed class Session
{
    private readonly RunFiles _files;
    private readonly Manifest _manifest;
    private readonly long _began;

    public Session(RunFiles files, Manifest manifest, long evaluationsBefore, double? maxSeconds)
    {
        _files = files;
        _manifest = manifest;
        State = new SessionState(SessionState.Now, evaluationsBefore, maxSeconds);
        State.Write(files);
        _began = Stopwatch.GetTimestamp();
    }

    public SessionState State { get; }

    /// <summary>The outputs that are only recorded; null to take those that have come.</summary>
    public string[]? Extras { get; init; }

    public bool WritesReport { get; init; } = true;

    /// <summary>Writes the results, and returns them with the time that the work took.</summary>
    /// <param name="optimizer">The run.</param>
    /// <param name="ending">Why it stopped, as summary.json says it.</param>
    /// <param name="outage">The solver's last words, if it does not work.</param>
    public (Result Result, double Seconds) End(Optimizer optimizer, string ending, string? outage = null)
    {
        double seconds = Stopwatch.GetElapsedTime(_began).TotalSeconds;
        Result result = optimizer.GetResult();
        bool hasJournal = File.Exists(_files.Journal);
        StoredRun stored = hasJournal
            ? Checkpoint.Read(_files.Checkpoint)
            : new StoredRun(result, History: null, Starts: []);
        string[] extras = Extras ?? RunResults.ExtrasAmong(stored.Records().Select(record => record.Extras));
        var results = new RunResults(_files, _manifest, result, extras);
        JsonObject summary = results.Summary(ending, seconds);

        // The page is made beside the tables, on another core if there is one.
        var view = RunView.OfResults(_files, results, summary.DeepClone().AsObject(), stored);
        Task page = WritesReport
            ? Task.Run(() =>
                FrontReport.Write([PageFront.Of(view, result, results.Front) with { Outage = outage }], _files.Report)
            )
            : Task.CompletedTask;
        try
        {
            _files.Front.Write(path => TextFile.Write(path, results.Front.WriteCsv));
            TextFile.Write(_files.Summary, stream => Json.Write(stream, summary));
            if (hasJournal)
            {
                EvaluationTable.Write(_files, stored, extras);
            }
        }
        finally
        {
            // This waits without throwing, so a fault of the tables is the one that is told.
            Task.WaitAny(page);
        }

        page.GetAwaiter().GetResult();
        if (!WritesReport)
        {
            File.Delete(_files.Report);
        }

        (State with { Ended = State.Began + seconds, Outage = outage }).Write(_files);
        return (result, seconds);
    }
}
