using System.CommandLine;
using HpcMopso.Cli.Terminals;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.ProblemFiles;
using HpcMopso.Studies.Runs;

namespace HpcMopso.Cli.Commands;

internal static class RecoverCommand
{
    public static Command Create()
    {
        var command = new Command(
            "recover",
            "Rebuild a damaged run from every evaluation that is intact. The old files are kept."
        );
        Argument<string> path = command.Operand("run", "The run's folder, or a checkpoint.");
        Option<string?> problem = command.Flag<string?>(
            "--problem",
            "Its problem file or built-in problem, if the run no longer says.",
            "FILE"
        );
        command.SetAction(parsed =>
        {
            string given = parsed.GetRequiredValue(path);
            string? named = parsed.GetValue(problem);
            if (Directory.Exists(given))
            {
                RecoverFolder(new RunFiles(given, Terminal.Listener), named);
            }
            else
            {
                Terminal.Say(Checkpoint.Recover(given, ProblemIn(named)).Message);
            }
        });
        return command;
    }

    private static Problem? ProblemIn(string? file) =>
        File.Exists(file) ? ProblemFile.Read(file, Terminal.Listener).Problem : null;

    private static void RecoverFolder(RunFiles files, string? named)
    {
        // Python and C keep a checkpoint in a folder too, with none of the command line's files.
        bool ours =
            named != null || new[] { files.Manifest, files.Summary, files.Evaluations.Current }.Any(File.Exists);
        using RunFolder? folder = ours ? new RunFolder(files) : null;
        RecoveryReport report = Checkpoint.Recover(files.Checkpoint, ProblemIn(named), problem =>
            EvaluationRows.ReadIntact(files, problem)
        );
        Terminal.Say(report.Message);
        if (!ours)
        {
            return;
        }

        if (Manifest.TryRead(files) == null)
        {
            Problem stored = Checkpoint.Read(files.Checkpoint).Result.Problem;
            FindSource(files, named, stored).Manifest(workers: 1, from: []).Write(files);
            Terminal.Say($"Wrote {files.Manifest} again, for one worker unless resume gets --workers.");
        }

        Terminal.Say($"To continue: {files.Command("resume")}");
    }

    private static ProblemSource FindSource(RunFiles files, string? named, Problem stored)
    {
        named ??= NamedInSummary(files)
            ?? throw new ArgumentException(
                $"the run no longer says where its problem file is; name it: {files.Command("recover")} --problem FILE"
            );
        ProblemSource source = ProblemSource.IsBuiltin(named)
            ? ProblemSource.Find(named, stored.Objectives.Count, stored.Variables.Count, files.Listener)
            : ProblemSource.Find(named, null, null, files.Listener);
        return stored.DifferenceFrom(source.Problem) is { } difference
            ? throw new InvalidDataException(
                $"the run is not of the problem '{named}': {difference}; name its own with --problem"
            )
            : source;
    }

    /// <summary>The problem in the command that repeats the run, if that can still be found from here.</summary>
    private static string? NamedInSummary(RunFiles files)
    {
        try
        {
            string[] words = $"{RunSummary.Read(files).Document["command"]}".Split(' ');
            return words is [_, _, var name, ..] && (ProblemSource.IsBuiltin(name) || File.Exists(name)) ? name : null;
        }
        catch (Exception error) when (error is InvalidDataException or FileNotFoundException)
        {
            return null;
        }
    }
}
