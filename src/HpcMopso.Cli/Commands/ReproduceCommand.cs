using System.CommandLine;
using HpcMopso.Cli.Terminals;
using HpcMopso.Studies.Paper;
using HpcMopso.Studies.Text;

namespace HpcMopso.Cli.Commands;

internal static class ReproduceCommand
{
    private const int MostRuns = 10_000;

    public static Command Create()
    {
        var command = new Command("reproduce", "Run the paper's experiments, and set the results beside its own.");
        Option<string?> folder = command.Flag<string?>(
            "--out",
            "The folder for tables.csv, tables.json and figures.html; 'reproduction' by default.",
            "DIR"
        );
        Func<ParseResult, Preset?> preset = command.EnumFlag<Preset>(
            "--preset",
            "The reading of the paper; 'paper' by default."
        );
        Option<int?> runs = command.WholeFlag<int>("--runs", "Runs of each method; 20 by default.", "N");
        Option<ulong?> seed = command.WholeFlag<ulong>("--seed", "The first seed; 1 by default.", "N");
        Option<bool> quiet = command.Flag<bool>("--quiet", "Show no progress.");
        command.SetAction(parsed =>
        {
            int count = parsed.GetValue(runs) ?? 20;
            if (count is < 1 or > MostRuns)
            {
                throw new ArgumentException($"--runs must be between 1 and {MostRuns}, but is {count}");
            }

            var experiments = new Experiments(preset(parsed) ?? Preset.Paper, count, parsed.GetValue(seed) ?? 1);
            string path = parsed.GetValue(folder) ?? "reproduction";
            Directory.CreateDirectory(path);
            using (var display = new ProgressDisplay(0, experiments.Trials.Length, parsed.GetValue(quiet)))
            {
                experiments.Run(done => display.Update(done, 0, _ => "runs"));
            }

            var tables = new PaperTables(experiments);
            using (StreamWriter output = Terminal.OpenOutput())
            {
                output.Write($"{tables.Heading}\n\n{tables.Text()}");
            }

            TextFile.WriteLines(Path.Join(path, "tables.csv"), tables.CsvLines());
            TextFile.Write(Path.Join(path, "tables.json"), stream => Json.Write(stream, tables.ToJson()));
            PaperFigures.Write(experiments, tables, Path.Join(path, "figures.html"));
            Terminal.Say($"Results are in {path}: tables.csv, tables.json, figures.html");
        });
        return command;
    }
}
