using System.CommandLine;
using System.Text.Json.Nodes;
using HpcMopso.Cli.Terminals;
using HpcMopso.Studies.Tables;
using HpcMopso.Studies.Text;

namespace HpcMopso.Cli.Commands;

internal static class PickCommand
{
    public static Command Create()
    {
        var command = new Command(
            "pick",
            "Print one design from a front, by default the knee or a compromise, or several well-spread ones."
        );
        Option<string?> weights = command.Flag<string?>(
            "--weights",
            "One for each objective, or some by name and 1 for the rest. A larger one asks for a better value.",
            "1,2|cost=2"
        );
        Option<int?> count = command.WholeFlag<int>(
            "--count",
            "This many well-spread rows, with the best in each objective among them."
        );
        Option<bool> json = command.Flag<bool>(
            "--json",
            "Print the design as an object, or with --count a list of them."
        );
        var flags = new TableFlags(command);
        var output = new RowOutput(command);
        command.SetAction(parsed =>
        {
            string? weighting = parsed.GetValue(weights);
            int? wanted = parsed.GetValue(count);
            if (weighting != null && wanted != null)
            {
                throw new ArgumentException("give --weights or --count, not both");
            }

            FrontTable table = FrontTable.Read(flags.Read(parsed)).RequireFeasible().RequireRows();
            if (table.Rows.Length == 0)
            {
                throw new NoFeasiblePointException("no row lies within the limits");
            }

            (int[] rows, string[] account) = Pick(table, weighting, wanted);
            if (parsed.GetValue(json))
            {
                using StreamWriter console = Terminal.OpenOutput();
                Json.Write(
                    console.BaseStream,
                    wanted == null ? Design(table, rows[0]) : Json.Array(rows.Select(row => Design(table, row)))
                );
            }
            else
            {
                output.Print(parsed, table.Header, rows.Select(row => table.Rows[row]));
            }

            Explain(table, rows, account);
        });
        return command;
    }

    private static (int[] Rows, string[] Account) Pick(FrontTable table, string? weighting, int? count)
    {
        string[] names = [.. table.Columns.ObjectiveNames];
        if (count != null)
        {
            int[] spread = table.Points.Thin(count.Value);
            string rule = $"{spread.Length} well-spread rows";
            return (spread, [PickAccount.Sentences(rule, table.Rows.Length, table.Points.Scale(), names)]);
        }

        double[]? weights =
            weighting == null ? null
            : weighting.Contains('=') ? ByName(weighting, table.Columns)
            : Numbers.ParseList("--weights", weighting);
        var pick = PickAccount.Of(table.Points, names, weights);
        return ([pick.Row], [pick.How, .. pick.Warnings]);
    }

    private static double[] ByName(string weighting, ColumnChoice columns)
    {
        double?[] weights = new double?[columns.Objectives.Length];
        foreach (string item in CellSplitter.Split(weighting, ',') ?? [weighting])
        {
            int sign = item.LastIndexOf('=');
            if (sign < 0 || !Numbers.TryParse(item.AsSpan(sign + 1), out double weight))
            {
                throw new ArgumentException(
                    $"--weights takes all numbers or all pairs such as cost=0.5, but got {Quote.Of(item)}"
                );
            }

            int objective = columns.ObjectiveCalled(item[..sign]);
            weights[objective] =
                weights[objective] == null
                    ? weight
                    : throw new ArgumentException($"--weights names {Quote.Of(item[..sign])} twice");
        }

        return Array.ConvertAll(weights, weight => weight ?? 1);
    }

    /// <summary>A cell is a number if it reads as one, unless a leading zero marks it as a code.</summary>
    private static JsonObject Design(FrontTable table, int row)
    {
        var design = new JsonObject();
        foreach ((string name, string cell) in table.Columns.Names.Zip(table.Rows[row]))
        {
            Extra value = Numbers.AsExtra(name, table.Run == null ? cell : Csv.FromText(cell));
            design[Names.Unused(name, design.Select(known => known.Key), "_")] = value.Text is { } text
                ? text
                : Json.Number(value.Number);
        }

        if (table.WorkFolder(row) is { } folder)
        {
            design[Names.Unused("work_folder", table.Columns.Names, "_")] = folder;
        }

        return design;
    }

    private static void Explain(FrontTable table, int[] rows, string[] account)
    {
        Array.ForEach(account, Terminal.Say);
        foreach (int row in rows.Where(row => table.WorkFolder(row) != null))
        {
            Terminal.Say($"The files of design {table.Rows[row][0]} are in {table.WorkFolder(row)}");
        }
    }
}
