using System.CommandLine;
using HpcMopso.Cli.Terminals;
using HpcMopso.Studies.ProblemFiles;

namespace HpcMopso.Cli.Commands;

internal static class KeysCommand
{
    public static Command Create()
    {
        var command = new Command("keys", "List every key of a problem file.");
        command.SetAction(_ =>
        {
            using StreamWriter output = Terminal.OpenOutput();
            output.Write(string.Join('\n', FileKeys.All.SelectMany(place => place.Markdown())));
        });
        return command;
    }
}
