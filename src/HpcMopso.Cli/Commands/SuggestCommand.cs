using System.CommandLine;
using HpcMopso.Cli.Terminals;
using HpcMopso.Problems;
using HpcMopso.Studies.Runs;
using HpcMopso.Studies.Sheets;
using HpcMopso.Studies.Tables;

namespace HpcMopso.Cli.Commands;

internal static class SuggestCommand
{
    public static Command Create()
    {
        var command = new Command("suggest", "Print the next designs for a sheet of experiments. It writes no file.");
        Argument<string> problem = command.Operand("problem", "A problem file, which needs no command.");
        Argument<string> sheet = command.Operand(
            "sheet",
            "A CSV file or a workbook with the rows so far, or - for stdin."
        );
        sheet.Arity = ArgumentArity.ZeroOrOne;
        Option<int?> count = command.WholeFlag<int>("--count", "How many designs. By default 1.");
        Option<ulong?> seed = command.WholeFlag<ulong>("--seed", "Gives the same designs for the same rows.");
        Option<bool> noHeader = command.Flag<bool>("--no-header", "Print only the rows.");
        var text = new TextFlags(command);
        command.SetAction(parsed =>
        {
            int wanted = parsed.GetValue(count) ?? 1;
            Check.Range("--count", wanted, 1, Suggestion.MostDesigns);
            var source = ProblemSource.Described(parsed.GetRequiredValue(problem), Terminal.Listener);
            TableRequest? request = parsed.GetValue(sheet) is { } path ? text.Read(parsed, path) : null;
            var suggestion = new Suggestion(source, request, Terminal.Listener);
            string[] lines = Prechecked.Run(source, () => suggestion.Lines(wanted, parsed.GetValue(seed)));
            using StreamWriter output = Terminal.OpenOutput();
            Array.ForEach(parsed.GetValue(noHeader) ? lines : [suggestion.HeaderLine, .. lines], output.WriteLine);
            return lines.Length > 0 ? ExitCode.Done : ExitCode.Infeasible;
        });
        return command;
    }
}
