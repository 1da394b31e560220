using System.CommandLine;
using System.Runtime.InteropServices;
using HpcMopso.Cli.Terminals;
using HpcMopso.Studies.Text;

namespace HpcMopso.Cli.Commands;

internal static class InfoCommand
{
    public static Command Create()
    {
        var command = new Command("info", "Show the version, and the vector path that is really in use.");
        Option<bool> json = command.Flag<bool>("--json", "Print JSON.");
        command.SetAction(parsed =>
            Terminal.Print(
                new()
                {
                    ["version"] = BuildInfo.Version,
                    ["simd"] = BuildInfo.Simd,
                    ["platform"] = RuntimeInformation.RuntimeIdentifier,
                    ["runtime"] = RuntimeInformation.FrameworkDescription,
                    ["cores"] = Environment.ProcessorCount,
                    ["problems"] = Json.Array(TestProblem.Names),
                    ["presets"] = Json.Array(Names.All<Preset>()),
                },
                parsed.GetValue(json)
            )
        );
        return command;
    }
}
