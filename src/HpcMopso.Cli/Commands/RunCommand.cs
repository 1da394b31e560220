using System.CommandLine;

namespace HpcMopso.Cli;

internal static class RunCommand
{
    private const long DefaultEvaluations = 10_000;

    public static Command Create()
    {
        var command = new Command("run", "Solve a built-in problem, or one that a problem file describes.");
        Argument<string> problem = command.Operand("problem", $"A problem file, or one of {string.Join(", ", TestProblem.Names)}.");
        Option<string?> folder = command.Flag<string?>("--out", "The run's folder. By default a new one, named after the problem.", "DIR");
        Option<bool> force = command.Flag<bool>("--force", "Replace the run that is in that folder.");
        Option<bool> check = command.Flag<bool>("--check", "Evaluate one point of a problem file, show the exchange, and stop.");
        var session = new SessionFlags(command);
        Option<int?> objectives = command.Flag<int?>("--n-obj", "A built-in problem's number of objectives.", "M");
        Option<int?> variables = command.Flag<int?>("--n-var", "A built-in problem's number of variables.", "K");
        var search = new SearchFlags(command);
        command.SetAction(parsed =>
        {
            var source = ProblemSource.Find(parsed.GetRequiredValue(problem), parsed.GetValue(objectives), parsed.GetValue(variables));
            SessionOptions options = session.Read(parsed);
            long? budget = options is { Evaluations: null, StallEvaluations: null, MaxSeconds: null } ? DefaultEvaluations : options.Evaluations;
            Settings settings = (search.Read(parsed) with { Evaluations = budget, StallEvaluations = options.StallEvaluations }).Resolve();
            return parsed.GetValue(check)
                ? SimulatorCheck.Run(source.File ?? throw new ArgumentException("--check needs a problem file"))
                : Run(source, settings, options, parsed.GetValue(folder) ?? RunFolder.FreshName(source.Name), parsed.GetValue(force));
        });
        return command;
    }

    private static int Run(ProblemSource source, Settings settings, SessionOptions options, string path, bool force)
    {
        // Whatever the optimiser would refuse is refused before an earlier run is replaced.
        new Optimizer(source.Problem, settings).Dispose();
        using var interrupts = new Interrupts();
        using var folder = RunFolder.Create(path, force);
        folder.WriteManifest(source, options.Workers ?? 1);
        using Optimizer optimizer = source.File == null ? new Optimizer(source.Problem, settings) : Checkpoint.Open(folder.CheckpointPath, source.Problem, settings);
        return new Session(folder, source, optimizer, options).Run(interrupts.Token);
    }
}
