using System.CommandLine;
using HpcMopso.Cli.Terminals;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Runs;

namespace HpcMopso.Cli.Commands;

internal static class StatusCommand
{
    public static Command Create()
    {
        var command = new Command("status", "Show how a run stands, whether it is live, killed or finished.");
        Argument<string> path = command.Operand("dir", "The run's folder, or a checkpoint.");
        Option<bool> json = command.Flag<bool>("--json", "Print JSON.");
        command.SetAction(parsed =>
        {
            var status = new RunStatus(RunFiles.At(parsed.GetRequiredValue(path), Terminal.Listener));
            if (parsed.GetValue(json))
            {
                Terminal.Print(status.ToJson(), asJson: true);
                return;
            }

            using StreamWriter output = Terminal.OpenOutput();
            output.WriteLine(Terminal.Printable(string.Join('\n', status.Lines())));
        });
        return command;
    }
}
