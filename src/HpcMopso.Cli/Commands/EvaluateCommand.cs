using System.CommandLine;
using HpcMopso.Cli.Terminals;
using HpcMopso.Engine.Earlier;
using HpcMopso.Engine.Ledger;
using HpcMopso.Problems;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Runs;
using HpcMopso.Studies.Tables;

namespace HpcMopso.Cli.Commands;

internal static class EvaluateCommand
{
    private const int MostEvaluations = 1_000_000;

    public static Command Create()
    {
        var command = new Command("evaluate", "Run exactly the designs in a table. The same command continues it.");
        Argument<string> problem = command.Operand("problem", "A problem file.");
        Argument<string> table = command.Operand("table", "A table, a run whose front to take, or - for stdin.");
        Option<int?> repeat = command.WholeFlag<int>("--repeat", "Run each design this many times, and average them.");
        Option<string?> folder = command.Flag<string?>("--out", "The run's folder. By default a new one.", "DIR");
        Option<bool> force = command.Flag<bool>("--force", "Delete the run in that folder, and start a new one.");
        var session = new SessionFlags(command);
        var text = new TextFlags(command);
        command.SetAction(parsed =>
        {
            var source = ProblemSource.Find(parsed.GetRequiredValue(problem), null, null, Terminal.Listener);
            if (source.File == null)
            {
                throw new ArgumentException("evaluate needs a problem file, not a built-in problem");
            }

            TableRequest request = text.Read(parsed, parsed.GetRequiredValue(table));
            int times = parsed.GetValue(repeat) ?? 1;
            List<StartPoint> designs = Repeated(DesignsOf(source, request), times);
            SessionOptions options = session.Read(parsed);
            var files = new RunFiles(parsed.GetValue(folder) ?? RunFolder.FreshName(source.Name), Terminal.Listener);
            if (!parsed.GetValue(force) && IsRunOf(files, designs))
            {
                return ResumeCommand.Resume(files, source.File.Path, options, new Settings(), retriesFailed: false);
            }

            Settings settings = new Settings
            {
                Evaluations = designs.Count,
                Asynchronous = true,
                Noisy = source.IsNoisy,
            }.Resolve();
            var order = new RunCommand.Order(source, settings, options, [request])
            {
                Designs = designs,
                Repeat = times,
            };
            return RunCommand.Run(order, files.Folder, parsed.GetValue(force));
        });
        return command;
    }

    /// <summary>There is at least one, and a solver can be given each.</summary>
    public static List<StartPoint> DesignsOf(ProblemSource source, TableRequest request)
    {
        (NamedTable table, Matched matched) = source.Read(request, Purpose.Designs);
        var space = new SearchSpace(source.Problem);
        if (matched.Starts.Find(design => !space.CanEvaluate(design.X)) is { } unsound)
        {
            throw new InvalidDataException($"{unsound.Place}: {space.FaultOf(unsound.X)}");
        }

        return matched.Starts.Count > 0
            ? matched.Starts.ConvertAll(design => design with { X = source.Problem.Exact(design.X) })
            : throw new InvalidDataException($"{table.Name} has no row with a design");
    }

    /// <summary>Every design comes once before any comes again. One that the table lists twice is run twice.</summary>
    private static List<StartPoint> Repeated(List<StartPoint> designs, int times)
    {
        Check.Range("--repeat", times, 1, MostEvaluations);
        Check.Range("the number of designs times --repeat", (double)designs.Count * times, 1, MostEvaluations);
        var seen = new HashSet<DesignKey>();
        return
        [
            .. Enumerable
                .Repeat(designs, times)
                .SelectMany(round => round)
                .Select(design => seen.Add(new DesignKey(design.X)) ? design : design with { Origin = Origin.Repeat }),
        ];
    }

    private static bool IsRunOf(RunFiles files, List<StartPoint> designs)
    {
        if (!Checkpoint.Exists(files.Checkpoint) || Manifest.TryRead(files)?.Repeat == null)
        {
            return false;
        }

        IEnumerable<DesignKey> stored = Checkpoint
            .Read(files.Checkpoint)
            .AllStarts.Select(start => new DesignKey(start.X));
        return stored.SequenceEqual(designs.Select(design => new DesignKey(design.X)));
    }
}
