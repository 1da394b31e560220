using System.CommandLine;
using HpcMopso.Cli.Platform;
using HpcMopso.Cli.Runs;

namespace HpcMopso.Cli.Commands;

internal static class ResumeCommand
{
    public static Command Create()
    {
        var command = new Command("resume", "Continue a run, or extend it with a larger --evals.");
        Argument<string> path = command.Operand("dir", "The run's folder.");
        Option<string?> problem = command.Flag<string?>("--problem", "The problem file, if it has moved.", "FILE");
        var limits = new SettingFlags(command, setting => setting.IsLimit);
        var session = new SessionFlags(command);
        command.SetAction(parsed =>
        {
            SessionOptions options = session.Read(parsed);
            Settings asked = limits.Apply(parsed, new Settings());
            return Resume(parsed.GetRequiredValue(path), parsed.GetValue(problem), asked, options);
        });
        return command;
    }

    private static int Resume(string path, string? problemFile, Settings asked, SessionOptions options)
    {
        using var interrupts = new Interrupts();
        using var folder = RunFolder.Open(path);
        (ProblemSource source, int workers) = Manifest.Read(folder.Files, problemFile);
        using Optimizer optimizer =
            source.File == null
                ? Checkpoint.Load(folder.Files.Checkpoint, source.Problem)
                : Checkpoint.Resume(folder.Files.Checkpoint, source.Problem);
        optimizer.Notices.ToList().ForEach(Terminal.Say);
        long done = optimizer.Progress.Evaluations;
        if (asked.Evaluations < done)
        {
            throw new ArgumentException($"--evals is the run's total, and {done} evaluations are already done");
        }

        Settings stored = optimizer.Settings;
        optimizer.SetLimits(asked.Evaluations ?? stored.Evaluations, asked.StallEvaluations ?? stored.StallEvaluations);
        if (optimizer.Settings is { Evaluations: null, StallEvaluations: null } && options.MaxSeconds == null)
        {
            throw new ArgumentException("this run has no budget: give --evals, --max-seconds or --stall-evals");
        }

        workers = options.Workers ?? workers;
        new Manifest(source, workers).Write(folder.Files);
        return new Session(folder.Files, source, optimizer, options with { Workers = workers }).Run(interrupts.Token);
    }
}
