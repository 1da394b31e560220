using System.CommandLine;
using HpcMopso.Cli.Platform;
using HpcMopso.Cli.Tables;

namespace HpcMopso.Cli.Commands;

internal static class FilterCommand
{
    public static Command Create()
    {
        var command = new Command("filter", "Print a table's non-dominated rows.");
        var flags = new TableFlags(command);
        var output = new RowOutput(command);
        command.SetAction(parsed =>
        {
            FrontTable table = FrontTable.Read(flags.Read(parsed)).RequireFeasible();
            output.Print(parsed, table, table.Rows);
            string rest =
                table.Rows.Length < table.RowsRead ? "; the rest are dominated, or repeat a kept row's objectives" : "";
            Terminal.Say($"Kept {table.Rows.Length} of {table.RowsRead} rows{rest}.");
        });
        return command;
    }
}
