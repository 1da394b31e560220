using System.CommandLine;
using HpcMopso.Cli.Terminals;
using HpcMopso.Engine.Earlier;
using HpcMopso.Studies;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Runs;
using HpcMopso.Studies.Sheets;
using HpcMopso.Studies.Tables;

namespace HpcMopso.Cli.Commands;

internal static class PredictCommand
{
    public static Command Create()
    {
        var command = new Command(
            "predict",
            "Print what a model of a run or a table expects of some designs, with standard errors."
        );
        Argument<string> evidence = command.Operand("results", "A run folder, a table, or - for stdin.");
        Argument<string> wanted = command.Operand(
            "designs",
            "A table with a column for each variable, or - for stdin."
        );
        Option<string?> problem = command.Flag<string?>(
            "--problem",
            "A problem file that says what a table's columns are. It needs no command.",
            "FILE"
        );
        Option<string?> outputs = command.Flag<string?>(
            "--objectives",
            "A plain table's columns to predict. By default the numeric ones that the designs lack.",
            "A,B"
        );
        Option<bool> noisy = command.Flag<bool>(
            "--noisy",
            "The table's results vary by chance, so predict their true means."
        );
        var text = new TextFlags(command);
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(evidence) == "-" && parsed.GetValue(wanted) == "-")
            {
                throw new ArgumentException("only one of the two tables can come from stdin");
            }

            TableRequest request = text.Read(parsed, parsed.GetRequiredValue(evidence));
            TableRequest ofDesigns = TextFlags.Table(parsed.GetRequiredValue(wanted)) with
            {
                IsSheet = true,
                DecimalMark = request.DecimalMark,
                Encoding = request.Encoding,
            };
            NamedTable designs = Table.Read(ofDesigns);
            Predictor model = ModelOf(
                request with
                {
                    Objectives = parsed.GetValue(outputs),
                },
                parsed.GetValue(problem),
                parsed.GetValue(noisy),
                designs
            );
            var predicted = PredictedTable.Of(model, designs, request.SkipInvalid, Terminal.Listener);
            using (StreamWriter output = Terminal.OpenOutput())
            {
                predicted.CsvLines().ToList().ForEach(output.WriteLine);
            }

            model.Summary.Concat(predicted.Warnings).ToList().ForEach(Terminal.Say);
        });
        return command;
    }

    private static Predictor ModelOf(TableRequest request, string? problemFile, bool isNoisy, NamedTable designs)
    {
        var files = RunFiles.At(request.Path, request.Listener);
        bool isRun = request.Open == null && Checkpoint.Exists(files.Checkpoint);
        if (request.Objectives != null && (isRun || problemFile != null))
        {
            throw new ArgumentException(
                "--objectives is for a plain table; a run and a problem file name their outputs"
            );
        }

        if (problemFile != null)
        {
            var source = ProblemSource.Described(problemFile, request.Listener);
            return Predictor.Of(
                source.Problem,
                source.Read(request, Purpose.Records).Matched.Starts,
                isNoisy || source.IsNoisy
            );
        }

        if (isRun)
        {
            StoredRun run = Checkpoint.Read(files.Checkpoint);
            return isNoisy ? new Predictor(run.Result.Problem, run.Records(), noisy: true) : run.ToPredictor();
        }

        NamedTable results = Table.Read(request with { IsSheet = true, Objectives = null });
        Problem problem = new PlainSheet(results, designs, request.Listener).Problem(request.Objectives);
        var matcher = new Matcher(problem, purpose: Purpose.Records) { SkipsInvalid = request.SkipInvalid };
        IEnumerable<StartPoint> rows = Table.StartsOf(results, matcher, request.Listener);
        return Predictor.Of(problem, rows.Select(row => row with { Extras = [] }), isNoisy);
    }
}
