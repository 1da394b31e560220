using System.CommandLine;
using System.CommandLine.Parsing;
using HpcMopso.Cli.Platform;
using HpcMopso.Cli.Runs;
using HpcMopso.Cli.Simulators;

namespace HpcMopso.Cli.Commands;

internal static class RunCommand
{
    private const long DefaultEvaluations = 10_000;

    public static Command Create()
    {
        var command = new Command(
            "run",
            $"Solve a built-in problem or a problem file. With no limit, it makes {DefaultEvaluations} evaluations."
        );
        Argument<string> problem = command.Operand(
            "problem",
            $"A problem file, or one of {string.Join(", ", TestProblem.Names)}."
        );
        Option<string?> folder = command.Flag<string?>(
            "--out",
            "The run's folder. By default a new one, named after the problem.",
            "DIR"
        );
        Option<bool> force = command.Flag<bool>(
            "--force",
            "Delete the run that is in that folder, and start a new one."
        );
        Option<bool> check = command.Flag<bool>(
            "--check",
            "Evaluate one point of a problem file, show the exchange, and stop."
        );
        var session = new SessionFlags(command);
        Option<int?> objectives = command.Flag<int?>("--n-obj", "A built-in problem's number of objectives.", "M");
        Option<int?> variables = command.Flag<int?>("--n-var", "A built-in problem's number of variables.", "K");
        var settingFlags = new SettingFlags(command, _ => true);
        command.SetAction(parsed =>
        {
            var source = ProblemSource.Find(
                parsed.GetRequiredValue(problem),
                parsed.GetValue(objectives),
                parsed.GetValue(variables)
            );
            SessionOptions options = session.Read(parsed);
            Settings settings = settingFlags.Apply(parsed, new Settings { Workers = options.Workers }).Resolve();
            options = options with
            {
                MaySuggestPreset = parsed.GetResult("--preset") is not OptionResult { Implicit: false },
            };
            if (parsed.GetValue(check))
            {
                return SimulatorCheck.Run(source.File ?? throw new ArgumentException("--check needs a problem file"));
            }

            if (settings is { Evaluations: null, StallEvaluations: null } && options.MaxSeconds == null)
            {
                settings = settings with { Evaluations = DefaultEvaluations };
            }

            string path = parsed.GetValue(folder) ?? RunFolder.FreshName(source.Name);
            return Run(source, settings, options, path, parsed.GetValue(force));
        });
        return command;
    }

    private static int Run(ProblemSource source, Settings settings, SessionOptions options, string path, bool force)
    {
        // Whatever the optimiser would refuse is refused before an earlier run is replaced.
        new Optimizer(source.Problem, settings).Dispose();
        using var interrupts = new Interrupts();
        using var folder = RunFolder.Create(path, force);
        new Manifest(source, options.Workers ?? 1).Write(folder.Files);
        using Optimizer optimizer =
            source.File == null
                ? new Optimizer(source.Problem, settings)
                : Checkpoint.Open(folder.Files.Checkpoint, source.Problem, settings);
        return new Session(folder.Files, source, optimizer, options).Run(interrupts.Token);
    }
}
