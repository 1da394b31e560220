using System.CommandLine;
using HpcMopso.Cli.Terminals;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Runs;
using HpcMopso.Studies.Tables;

namespace HpcMopso.Cli.Commands;

internal static class AddCommand
{
    public static Command Create()
    {
        var command = new Command("add", "Hand a table's rows to a run, live or not. They cost no budget.");
        Argument<string> folder = command.Operand("dir", "The run's folder.");
        Argument<string> table = command.Operand("table", "A table, another run, or - for stdin.");
        Option<string?> problem = command.Flag<string?>("--problem", "The problem file, if it has moved.", "FILE");
        var text = new TextFlags(command);
        command.SetAction(parsed =>
        {
            var files = new RunFiles(parsed.GetRequiredValue(folder), Terminal.Listener);
            ProblemSource? source = SourceOf(files, parsed.GetValue(problem));
            TableRequest request = text.Read(parsed, parsed.GetRequiredValue(table));
            Terminal.Say(Prechecked.Run(source, () => new Delivery(files, source).Add(request)));
        });
        return command;
    }

    /// <summary>Null for a run of a program's function.</summary>
    private static ProblemSource? SourceOf(RunFiles files, string? problemFile)
    {
        if (!Checkpoint.Exists(files.Checkpoint))
        {
            throw new FileNotFoundException(
                $"there is no run in '{files.Folder}'; begin one with 'hpcmopso run --from'"
            );
        }

        var manifest = Manifest.Read(files);
        if (manifest.Name == null && problemFile == null)
        {
            return null;
        }

        var source = ProblemSource.Of(manifest, problemFile, Terminal.Listener, needsSolver: false);
        if (source.File is { } file)
        {
            ProblemChange.Refuse(files, file);
        }

        return source;
    }
}
