using System.CommandLine;
using HpcMopso.Cli.Platform;
using HpcMopso.Cli.Tables;
using HpcMopso.Cli.Text;

namespace HpcMopso.Cli.Commands;

internal static class PickCommand
{
    public static Command Create()
    {
        var command = new Command(
            "pick",
            "Print one design from a front, by default the knee, or several well-spread ones."
        );
        Option<string?> weights = command.Flag<string?>(
            "--weights",
            "One for each objective; a larger one asks for a better value.",
            "1,2"
        );
        Option<int?> count = command.WholeFlag<int>(
            "--count",
            "This many well-spread rows, with the best in each objective among them.",
            "N"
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

            TableRequest request = flags.Read(parsed);
            FrontTable table = FrontTable.Read(request).RequireFeasible();
            if (table.Rows.Length == 0 && request.Where.Length > 0)
            {
                throw new NoFeasiblePointException("no row lies within the limits");
            }

            (int[] rows, string how) = Pick(table.Points, weighting, wanted);
            output.Print(parsed, table, rows.Select(row => table.Rows[row]));
            foreach (int row in rows.Where(row => table.WorkFolder(row) != null))
            {
                Terminal.Say($"The files of design {table.Rows[row][0]} are in {table.WorkFolder(row)}");
            }

            string scales = Quote.List(table.Columns.ObjectiveNames.Select((name, d) => Scale(name, table.Range(d))));
            Terminal.Say(
                $"Picked {how} from {table.Rows.Length} non-dominated rows, with each objective scaled from 0 at "
                    + $"its best to 1 at its worst: {scales}."
            );
        });
        return command;
    }

    private static (int[] Rows, string How) Pick(PointSet points, string? weights, int? count)
    {
        if (count != null)
        {
            int[] spread = points.Thin(count.Value);
            return (spread, $"{spread.Length} well-spread rows");
        }

        return weights == null
            ? ([points.PickKnee()], "the knee")
            : ([points.PickByWeights(Numbers.ParseList("--weights", weights))], "by weights");
    }

    private static string Scale(string name, (double Best, double Worst) range) =>
        $"{name} {Numbers.Format(range.Best)} to {Numbers.Format(range.Worst)}";
}
