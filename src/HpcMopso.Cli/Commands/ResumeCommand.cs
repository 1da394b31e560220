using System.CommandLine;

namespace HpcMopso.Cli;

internal static class ResumeCommand
{
    public static Command Create()
    {
        var command = new Command("resume", "Continue a run, or extend it with a larger --evals.");
        Argument<string> path = command.Operand("dir", "The run's folder.");
        Option<string?> problem = command.Flag<string?>("--problem", "The problem file, if it has moved.", "FILE");
        var session = new SessionFlags(command);
        command.SetAction(parsed =>
        {
            SessionOptions options = session.Read(parsed);
            using var interrupts = new Interrupts();
            using var folder = RunFolder.Open(parsed.GetRequiredValue(path));
            (ProblemSource source, int workers) = folder.ReadManifest(parsed.GetValue(problem));
            using Optimizer optimizer = source.File == null ? Checkpoint.Load(folder.CheckpointPath) : Checkpoint.Resume(folder.CheckpointPath, source.Problem);
            if (optimizer.Problem.DifferenceFrom(source.Problem) is { } difference)
            {
                throw new InvalidDataException($"the checkpoint '{folder.CheckpointPath}' is from another problem: {difference}");
            }

            if (options.Evaluations < optimizer.Progress.Evaluations)
            {
                throw new ArgumentException($"--evals is the run's total, and {optimizer.Progress.Evaluations} evaluations are already done");
            }

            optimizer.SetLimits(options.Evaluations ?? optimizer.Settings.Evaluations, options.StallEvaluations ?? optimizer.Settings.StallEvaluations);
            if (optimizer.Settings is { Evaluations: null, StallEvaluations: null } && options.MaxSeconds == null)
            {
                throw new ArgumentException("this run has no budget: give --evals, --max-seconds or --stall-evals");
            }

            workers = options.Workers ?? workers;
            folder.WriteManifest(source, workers);
            return new Session(folder, source, optimizer, options with { Workers = workers }).Run(interrupts.Token);
        });
        return command;
    }
}
