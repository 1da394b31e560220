using HpcMopso.Cli.Terminals;
using HpcMopso.Studies.Findings;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Runs;
using HpcMopso.Studies.Text;

namespace HpcMopso.Cli.Commands;

/// <summary>A session on the terminal: shows its progress, says how it ended, and gives the exit code.</summary>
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
        var session = new Session(files, manifest, loop.Optimizer.Progress.Evaluations, options.MaxSeconds)
        {
            Extras = source.Extras,
            WritesReport = options.Report,
        };
        int said = loop.Optimizer.Notices.Count;
        StopReason stopped = options.OnlyJudges ? StopReason.Evaluations : Search(session.State, cancellation);
        bool isOwn = stopped != StopReason.Error && loop.Optimizer.StopReason != StopReason.Running;
        StopReason reason = isOwn ? loop.Optimizer.StopReason : stopped;
        string ending = loop.Outage != null && reason == StopReason.Error ? "outage" : Names.Of(reason);
        (Result result, double seconds) = session.End(loop.Optimizer, ending, loop.Outage);
        IEnumerable<string> notices = loop.Optimizer.Notices.Skip(said);
        notices
            .Where(notice => notice.EndsWith(Engine.Revisions.NoiseAdvice, StringComparison.Ordinal))
            .ToList()
            .ForEach(Terminal.Say);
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

    private StopReason Search(SessionState session, CancellationToken cancellation)
    {
        try
        {
            using var display = new ProgressDisplay(
                session.EvaluationsBefore,
                loop.Optimizer.Settings.Evaluations,
                options.Quiet
            );
            void Show(Progress progress) =>
                display.Update(progress.Evaluations, progress, static p =>
                    $"evaluations, {p.Failures} failed, front {p.FrontSize}"
                );
            return loop.Run(session, Show, cancellation);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            Terminal.Say($"hpcmopso: {error.Message}");
            return StopReason.Error;
        }
    }

    private void Report(Result result, string ending, double seconds)
    {
        string[] results = [files.Front.Current, files.Summary, files.Report, files.Evaluations.Current];
        var rejections = Rejections.Read(files);
        Terminal.Say(rejections.MessageOf(result));
        if (result is { Rejected: > 0, Evaluations: > 0 })
        {
            Terminal.Say(
                $"T{rejections.Rejecter[1..]} rejected {result.Rejected} more points, at no cost to the budget."
            );
        }

        if (!result.Feasible && Checkpoint.Exists(files.Checkpoint))
        {
            RunFindings.Of(Checkpoint.Read(files.Checkpoint), files).Obstacles.ForEach(Terminal.Say);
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
