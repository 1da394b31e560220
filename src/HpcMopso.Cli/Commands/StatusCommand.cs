using System.CommandLine;
using HpcMopso.Cli.Folders;
using HpcMopso.Cli.Platform;
using HpcMopso.Cli.Runs;
using HpcMopso.Cli.Text;

namespace HpcMopso.Cli.Commands;

internal static class StatusCommand
{
    public static Command Create()
    {
        var command = new Command("status", "Show how a run stands, whether it is live, killed or finished.");
        Argument<string> path = command.Operand("dir", "The run's folder.");
        Option<bool> json = command.Flag<bool>("--json", "Print JSON.");
        command.SetAction(parsed =>
        {
            var status = new RunStatus(new RunFiles(parsed.GetRequiredValue(path)));
            if (parsed.GetValue(json))
            {
                Json.Print(status.ToJson(), asJson: true);
                return;
            }

            using StreamWriter output = Terminal.OpenOutput();
            output.WriteLine(Terminal.Printable(string.Join('\n', status.Lines())));
        });
        return command;
    }
}
