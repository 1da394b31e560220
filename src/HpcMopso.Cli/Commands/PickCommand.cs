using System.CommandLine;

namespace HpcMopso.Cli;

internal static class PickCommand
{
    public static Command Create()
    {
        var command = new Command("pick", "Print one design from a front, by default the knee, or several well-spread ones.");
        Option<string?> weights = command.Flag<string?>("--weights", "One for each objective; a larger one asks for a better value.", "1,2");
        Option<int?> count = command.Flag<int?>("--count", "This many well-spread rows, with the best in each objective among them.", "N");
        var flags = new TableFlags(command);
        var output = new RowOutput(command);
        command.SetAction(parsed =>
        {
            (string? weighting, int? wanted) = (parsed.GetValue(weights), parsed.GetValue(count));
            if (weighting != null && wanted != null)
            {
                throw new ArgumentException("give --weights or --count, not both");
            }

            TableRequest request = flags.Read(parsed);
            FrontTable table = FrontTable.Read(request).RequireFeasible();
            int[] rows = table.Rows.Length == 0 && request.Where.Length > 0 ? throw new NoFeasiblePointException("no row lies within the limits")
                : wanted is { } number ? table.Points.Thin(number)
                : [weighting == null ? table.Points.PickKnee() : table.Points.PickByWeights(Numbers.ParseList("--weights", weighting))];
            output.Print(parsed, table, rows.Select(row => table.Rows[row]));
            Terminal.Say($"Picked {(wanted != null ? $"{rows.Length} well-spread rows" : weighting != null ? "by weights" : "the knee")} from {table.Rows.Length} non-dominated rows, "
                + $"with each objective scaled from 0 at its best to 1 at its worst: {Quote.List(table.Columns.ObjectiveNames.Select((name, d) => Scale(table, name, d)))}.");
        });
        return command;
    }

    private static string Scale(FrontTable table, string name, int d) => table.Range(d) is var (best, worst) ? $"{name} {Numbers.Format(best)} to {Numbers.Format(worst)}" : name;
}
