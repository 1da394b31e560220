using System.Diagnostics;
using System.Text.Json.Nodes;
using HpcMopso.Cli.Terminals;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Reports;
using HpcMopso.Studies.Runs;
using HpcMopso.Studies.Text;

namespace HpcMopso.Cli.Commands;

/// <summary>One sitting of a run: evaluates until something stops it, then writes what was found.</summary>
internal sealed class ShownSession(
    RunFiles files,
    Manifest manifest,
    ProblemSource source,
    ISearchLoop loop,
    SessionOptions options
)
{
    public int Run(CancellationToken cancellation)
    {
        var sitting = new Sitting(Sitting.Now, loop.Optimizer.Progress.Evaluations, options.MaxSeconds);
        sitting.Write(files);
        var clock = Stopwatch.StartNew();
        StopReason stopped = Search(sitting, cancellation);
        double seconds = clock.Elapsed.TotalSeconds;
        Result result = loop.Optimizer.GetResult();
        bool isOwn = stopped != StopReason.Error && loop.Optimizer.StopReason != StopReason.Running;
        StopReason reason = isOwn ? loop.Optimizer.StopReason : stopped;
        string ending = loop.Outage != null && reason == StopReason.Error ? "outage" : Names.Of(reason);
        WriteResults(result, ending, seconds);
        (sitting with { Ended = sitting.Began + seconds, Outage = loop.Outage }).Write(files);
        Report(result, ending, seconds);
        Advise(result, reason);
        return reason switch
        {
            StopReason.Interrupted => ExitCode.Interrupted,
            StopReason.Error or StopReason.AllFailed => ExitCode.Failed,
            _ when loop.Outage != null => ExitCode.Failed,
            _ => result.Feasible ? ExitCode.Done : ExitCode.Infeasible,
        };
    }

    private StopReason Search(Sitting sitting, CancellationToken cancellation)
    {
        try
        {
            using var display = new ProgressDisplay(
                sitting.EvaluationsBefore,
                loop.Optimizer.Settings.Evaluations,
                options.Quiet
            );
            void Show(Progress progress) =>
                display.Update(progress.Evaluations, progress, static p =>
                    $"evaluations, {p.Failures} failed, front {p.FrontSize}"
                );
            return loop.Run(sitting, Show, cancellation);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            Terminal.Say($"hpcmopso: {error.Message}");
            return StopReason.Error;
        }
    }

    /// <summary>The page is made beside the tables, on another core if there is one.</summary>
    private void WriteResults(Result result, string ending, double seconds)
    {
        var results = new RunResults(files, manifest, result, source.Extras);
        JsonObject summary = results.Summary(ending, seconds);
        JsonObject copy = summary.DeepClone().AsObject();
        Task page = options.Report ? Task.Run(() => WritePage(result, results, copy)) : Task.CompletedTask;
        try
        {
            files.Front.Write(path => TextFile.Write(path, results.Front.WriteCsv));
            TextFile.Write(files.Summary, stream => Json.Write(stream, summary));
            if (source.File != null)
            {
                EvaluationTable.Rewrite(files, result.Problem, source.Extras);
            }
        }
        finally
        {
            // This waits without throwing, so a fault of the tables is the one that is told.
            Task.WaitAny(page);
        }

        page.GetAwaiter().GetResult();
        if (!options.Report)
        {
            File.Delete(files.Report);
        }
    }

    private void WritePage(Result result, RunResults results, JsonObject summary)
    {
        StoredRun stored =
            source.File == null ? new StoredRun(result, History: null, Starts: []) : Checkpoint.Read(files.Checkpoint);
        RunView view = RunView.OfResults(files, results, summary, stored);
        FrontReport.Write(PageFront.Of(view, result, results.Front), files.Report);
    }

    private void Report(Result result, string ending, double seconds)
    {
        string[] results = [files.Front.Current, files.Summary, files.Report, files.Evaluations.Current];
        Terminal.Say(result.Message);
        if (result is { Rejected: > 0, Evaluations: > 0 })
        {
            Terminal.Say($"The precheck rejected {result.Rejected} more points, at no cost to the budget.");
        }

        Terminal.Say(
            $"Stopped: {ending}. Search time {seconds:0.###} s, seed {result.Settings.Seed}, "
                + $"vector path {BuildInfo.Simd}."
        );
        Terminal.Say(
            $"Results are in {files.Folder}: {string.Join(", ", results.Where(File.Exists).Select(Path.GetFileName))}"
        );
    }

    private void Advise(Result result, StopReason reason)
    {
        string resume = files.Command("resume");
        if (loop.Outage != null)
        {
            Terminal.Say($"The solver still does not work: {loop.Outage}");
        }

        if (reason == StopReason.Error)
        {
            Terminal.Say($"The finished evaluations are safe; once this is put right, '{resume}' continues.");
        }
        else if (reason is StopReason.Interrupted or StopReason.Time)
        {
            Terminal.Say($"To continue: {resume}");
        }

        if (result.Failures > 0 && source.File != null)
        {
            Terminal.Say(
                $"'{files.Command("status")}' groups the failures by cause, and '{resume} --retry-failed' repeats them."
            );
        }
    }
}
