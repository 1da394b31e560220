using System.CommandLine;
using HpcMopso.Cli.Terminals;
using HpcMopso.Studies.Tables;
using HpcMopso.Studies.Text;

namespace HpcMopso.Cli.Commands;

internal static class FilterCommand
{
    public static Command Create()
    {
        var command = new Command("filter", "Print a table's non-dominated rows.");
        Option<bool> ranks = command.Flag<bool>(
            "--ranks",
            "Print every row, with a column 'rank': 0 for the front, 1 for the next, and so on."
        );
        var flags = new TableFlags(command);
        var output = new RowOutput(command);
        command.SetAction(parsed =>
        {
            TableRequest request = flags.Read(parsed);
            if (parsed.GetValue(ranks))
            {
                PrintRanks(FrontTable.ReadAll(request).RequireFeasible().RequireRows(), parsed, output);
                return;
            }

            FrontTable table = FrontTable.Read(request).RequireFeasible();
            output.Print(parsed, table.Header ?? table.RequireRows().Header, table.Rows);
            string rest =
                table.Rows.Length < table.RowsRead ? "; the rest are dominated, or repeat a kept row's objectives" : "";
            Terminal.Say($"Kept {table.Rows.Length} of {table.RowsRead} rows{rest}.");
        });
        return command;
    }

    private static void PrintRanks(FrontTable table, ParseResult parsed, RowOutput output)
    {
        int[] ranks = table.Points.Ranks();
        string[]? header =
            table.Header == null ? null : [.. table.Header, Names.Unused("rank", table.Header, "pareto_")];
        output.Print(parsed, header, table.Rows.Zip(ranks, (row, rank) => (string[])[.. row, $"{rank}"]));
        Terminal.Say(
            $"Sorted {ranks.Length} rows into {ranks.DefaultIfEmpty(-1).Max() + 1} fronts; "
                + $"{ranks.Count(rank => rank == 0)} have rank 0."
        );
    }
}
