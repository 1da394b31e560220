using System.CommandLine;
using HpcMopso.Cli.Terminals;
using HpcMopso.Solvers.Platform;
using HpcMopso.Solvers.Queues;
using HpcMopso.Solvers.Runs;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Runs;

namespace HpcMopso.Cli.Commands;

internal static class ResumeCommand
{
    public static Command Create()
    {
        var command = new Command("resume", "Continue a run, or extend it with a larger --evals.");
        Argument<string> path = command.Operand("dir", "The run's folder.");
        Option<string?> problem = command.Flag<string?>("--problem", "The problem file, if it has moved.", "FILE");
        Option<bool> retry = command.Flag<bool>(
            "--retry-failed",
            "Evaluate the failed points again. Their failures are forgotten, and their budget is given back."
        );
        var limits = new SettingFlags(command, setting => setting.IsLimit);
        var session = new SessionFlags(command);
        command.SetAction(parsed =>
        {
            var files = new RunFiles(parsed.GetRequiredValue(path), Terminal.Listener);
            return Resume(
                files,
                parsed.GetValue(problem),
                session.Read(parsed),
                limits.Apply(parsed, new Settings()),
                parsed.GetValue(retry)
            );
        });
        return command;
    }

    public static int Resume(
        RunFiles files,
        string? problemFile,
        SessionOptions options,
        Settings asked,
        bool retriesFailed
    )
    {
        using Interrupts interrupts = SessionFlags.Interrupts(options, out Relay? relay);
        using var folder = RunFolder.Open(files);
        var before = Manifest.Read(folder.Files);
        var source = ProblemSource.Of(before, problemFile, Terminal.Listener);
        options = options with { Workers = options.Workers ?? before.Workers };
        using ISearchLoop loop = Open(folder.Files, source, options, relay);
        loop.Optimizer.Notices.ToList().ForEach(Terminal.Say);
        SetLimits(loop.Optimizer, asked, options);
        if (retriesFailed)
        {
            int failed = (loop as SolverLoop)?.Retract(result => result.Failure != null) ?? 0;
            Terminal.Say($"{failed} failed evaluations will be tried again.");
        }

        Manifest manifest = source.Manifest(options.Workers.Value, before.From) with { Repeat = before.Repeat };
        manifest.Write(folder.Files);
        return new ShownSession(folder.Files, manifest, source, loop, options).Run(interrupts.Token);
    }

    private static ISearchLoop Open(RunFiles files, ProblemSource source, SessionOptions options, Relay? relay)
    {
        if (source.File is not { } file)
        {
            return new BuiltinLoop(files, source.Builtin!, Checkpoint.Load(files.Checkpoint, source.Problem), options);
        }

        SessionFlags.RequireOneQueue(source, options);
        ProblemChange.Refuse(files, file);
        return new SolverLoop(files, source, Checkpoint.Resume(files.Checkpoint, file.Problem), options)
        {
            Executor = relay,
        };
    }

    private static void SetLimits(Optimizer optimizer, Settings asked, SessionOptions options)
    {
        long done = optimizer.Progress.Evaluations;
        if (asked.Evaluations < done)
        {
            throw new ArgumentException($"--evals is the run's total, and {done} evaluations are already done");
        }

        Settings stored = optimizer.Settings;
        optimizer.SetLimits(
            asked.Evaluations ?? stored.Evaluations,
            asked.StallEvaluations ?? stored.StallEvaluations,
            asked.StallGain ?? stored.StallGain
        );
        if (optimizer.Settings is { Evaluations: null, StallEvaluations: null } && options.MaxSeconds == null)
        {
            throw new ArgumentException("this run has no budget: give --evals, --max-seconds or --stall-evals");
        }
    }
}
