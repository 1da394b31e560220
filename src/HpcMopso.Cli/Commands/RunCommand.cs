using System.CommandLine;
using System.CommandLine.Parsing;
using HpcMopso.Cli.Terminals;
using HpcMopso.Solvers.Platform;
using HpcMopso.Solvers.Queues;
using HpcMopso.Solvers.Runs;
using HpcMopso.Solvers.Simulators;
using HpcMopso.Storage.Hosts;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.ProblemFiles;
using HpcMopso.Studies.Runs;
using HpcMopso.Studies.Tables;

namespace HpcMopso.Cli.Commands;

internal static class RunCommand
{
    private const long DefaultEvaluations = 10_000;

    public static Command Create()
    {
        var command = new Command(
            "run",
            $"Solve a built-in problem or a problem file. With no limit, it makes {DefaultEvaluations} evaluations."
        );
        Argument<string> problem = command.Operand(
            "problem",
            $"A problem file, or one of {string.Join(", ", TestProblem.Names)}."
        );
        Option<string?> folder = command.Flag<string?>(
            "--out",
            "The run's folder. By default a new one, named after the problem.",
            "DIR"
        );
        Option<bool> force = command.Flag<bool>(
            "--force",
            "Delete the run in that folder, with all its evaluations and work folders, and start a new one."
        );
        Option<bool> check = command.Flag<bool>(
            "--check",
            "Evaluate one point of a problem file, or the first of --from, show the exchange, and stop."
        );
        Option<string[]?> from = command.Flag<string[]?>(
            "--from",
            "Start from the results in an earlier run or a table, at no cost to the budget. May be repeated. "
                + "With --evals 0 they are only judged.",
            "RUN"
        );
        var session = new SessionFlags(command);
        Option<int?> objectives = command.WholeFlag<int>("--n-obj", "A built-in problem's number of objectives.", "M");
        Option<int?> variables = command.WholeFlag<int>("--n-var", "A built-in problem's number of variables.", "K");
        var settingFlags = new SettingFlags(command, _ => true);
        var tables = new TextFlags(command);
        command.SetAction(parsed =>
        {
            var source = ProblemSource.Find(
                parsed.GetRequiredValue(problem),
                parsed.GetValue(objectives),
                parsed.GetValue(variables),
                Terminal.Listener
            );
            SessionOptions options = session.Read(parsed);
            TableRequest[] earlier = Array.ConvertAll(parsed.GetValue(from) ?? [], old => tables.Read(parsed, old));
            Settings settings = settingFlags
                .Apply(
                    parsed,
                    new Settings { Workers = DesignsAtOnce(source, options.Workers), Noisy = source.IsNoisy },
                    allowsNoBudget: earlier.Length > 0
                )
                .Resolve();
            options = options with
            {
                MaySuggestPreset = parsed.GetResult("--preset") is not OptionResult { Implicit: false },
                OnlyJudges = settingFlags.HasNoBudget(parsed),
            };
            if (parsed.GetValue(check))
            {
                return Check(source, earlier.FirstOrDefault());
            }

            if (
                settings is { Evaluations: null, StallEvaluations: null }
                && options is { MaxSeconds: null, OnlyJudges: false }
            )
            {
                settings = settings with { Evaluations = DefaultEvaluations };
            }

            string path = parsed.GetValue(folder) ?? RunFolder.FreshName(source.Name);
            return Run(new Order(source, settings, options, earlier), path, parsed.GetValue(force));
        });
        return command;
    }

    /// <summary>A design takes a worker for each case.</summary>
    private static int? DesignsAtOnce(ProblemSource source, int? workers)
    {
        int cases = source.File?.Quantities.Cases.Count ?? 1;
        return (workers + cases - 1) / cases;
    }

    private static int Check(ProblemSource source, TableRequest? designs)
    {
        ProblemFile file = source.File ?? throw new ArgumentException("--check needs a problem file");
        double[]? design = designs == null ? null : EvaluateCommand.DesignsOf(source, designs)[0].X;
        using var interrupts = new Interrupts();
        using StreamWriter output = Terminal.OpenOutput();
        output.AutoFlush = true;
        void Show(string line) => output.WriteLine(Terminal.Printable(line));
        return SimulatorCheck.Run(file, design, Show, Terminal.Listener, interrupts.Token)
            ? ExitCode.Done
            : ExitCode.Failed;
    }

    public static int Run(Order order, string path, bool force)
    {
        // Whatever would be refused is refused before an earlier run is replaced.
        (ProblemSource source, Settings settings, SessionOptions options, TableRequest[] from) = order;
        new Optimizer(source.Problem, settings).Dispose();
        SessionFlags.RequireOneQueue(source, options);
        Array.ForEach(from, request => RequireApart(request.Path, path));
        List<StartPoint> starts = order.Designs ?? source.StartsFrom(from);
        using Interrupts interrupts = SessionFlags.Interrupts(options, out Relay? relay);
        var files = new RunFiles(path, Terminal.Listener);
        using var folder = RunFolder.Create(files, force, () => JobQueue.CancelLeft(files, successor: null));
        Manifest manifest = source.Manifest(
            options.Workers ?? 1,
            [.. from.Select(old => old.Open != null ? "-" : Path.GetFullPath(old.Path))]
        ) with
        {
            Repeat = order.Repeat,
        };
        manifest.Write(folder.Files);
        using ISearchLoop loop = Begin(order, folder.Files, starts, relay, interrupts.Token);
        loop.Optimizer.Notices.ToList().ForEach(Terminal.Say);
        return new ShownSession(folder.Files, manifest, source, loop, options).Run(interrupts.Token);
    }

    private static ISearchLoop Begin(
        Order order,
        RunFiles files,
        List<StartPoint> starts,
        Relay? relay,
        CancellationToken cancellation
    )
    {
        (ProblemSource source, Settings settings, SessionOptions options, _) = order;
        if (source.File is not { } file)
        {
            var optimizer = new Optimizer(source.Problem, settings, starts);
            if (options.OnlyJudges)
            {
                Checkpoint.Save(optimizer, files.Checkpoint);
            }

            return new BuiltinLoop(files, source.Builtin!, optimizer, options);
        }

        using var precheck = PrecheckProgram.Open(file, files.Work, cancellation);
        Optimizer begun = Checkpoint.Open(files.Checkpoint, file.Problem, settings, starts);
        return new SolverLoop(files, source, begun, options) { Executor = relay };
    }

    private static void RequireApart(string earlier, string folder)
    {
        string real = IHost.Current.RealPath(earlier);
        string? home = Directory.Exists(real) ? real : Path.GetDirectoryName(real);
        if (
            home == IHost.Current.RealPath(folder)
            && Checkpoint.Exists(new RunFiles(folder, Terminal.Listener).Checkpoint)
        )
        {
            throw new ArgumentException($"--from never changes the run in '{folder}', so choose another --out");
        }
    }

    internal sealed record Order(ProblemSource Source, Settings Settings, SessionOptions Options, TableRequest[] From)
    {
        /// <summary>For 'evaluate': all that it runs, in place of start points.</summary>
        public List<StartPoint>? Designs { get; init; }

        public int? Repeat { get; init; }
    }
}
