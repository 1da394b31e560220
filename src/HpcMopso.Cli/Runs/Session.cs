using System.Diagnostics;
using HpcMopso.Cli.Folders;
using HpcMopso.Cli.Platform;
using HpcMopso.Cli.Reports;
using HpcMopso.Cli.Simulators;
using HpcMopso.Cli.Tables;
using HpcMopso.Cli.Text;

namespace HpcMopso.Cli.Runs;

/// <summary>How one sitting goes. None of it changes a point in synchronous mode.</summary>
internal sealed record SessionOptions(double? MaxSeconds, int? Workers, bool Report, bool Quiet)
{
    /// <summary>Whether the user chose none.</summary>
    public bool MaySuggestPreset { get; init; }
}

/// <summary>One sitting of a run: evaluates until something stops it, then writes what was found.</summary>
internal sealed class Session(RunFiles files, ProblemSource source, Optimizer optimizer, SessionOptions options)
{
    private const double CostlySeconds = 1;
    private const int CostlyToSuggest = 3;

    private int Workers => options.Workers ?? 1;

    public int Run(CancellationToken cancellation)
    {
        double seconds = source.File == null ? SearchBuiltin(cancellation) : SearchSimulator(source.File, cancellation);
        Result result = optimizer.GetResult();

        // The callback only stops a run whose simulator has never answered.
        StopReason reason = result.StopReason == StopReason.Callback ? StopReason.AllFailed : result.StopReason;
        WriteResults(result, reason, seconds);
        Report(result, reason, seconds);
        return reason switch
        {
            StopReason.Interrupted => ExitCode.Interrupted,
            StopReason.Error or StopReason.AllFailed => ExitCode.Failed,
            _ => result.Feasible ? ExitCode.Done : ExitCode.Infeasible,
        };
    }

    private string FrontRow(Problem problem, Evaluation row) =>
        Csv.Line([
            $"{row.Id}",
            .. Csv.Point(problem, row.X),
            .. row.F.Concat(row.G).Select(Numbers.Format),
            .. Csv.Extras(source.Extras, row.Extras),
        ]);

    /// <summary>
    /// Built-in evaluations cost less to repeat than to journal, so such a run is only saved as a sitting begins and
    /// ends.
    /// </summary>
    private double SearchBuiltin(CancellationToken cancellation)
    {
        Checkpoint.Save(optimizer, files.Checkpoint);
        double seconds = Search(batch => source.Builtin!.Evaluate(batch.X, batch.F), goOn: () => true, cancellation);
        Checkpoint.Save(optimizer, files.Checkpoint);
        return seconds;
    }

    private double SearchSimulator(ProblemFile file, CancellationToken cancellation)
    {
        Progress before = optimizer.Progress;
        bool everAnswered = before.Evaluations > before.Failures;
        using var log = new EvaluationLog(files, file);
        using PrecheckProgram? precheck = file.Precheck?.Open(Path.GetFullPath(files.Work), cancellation);
        using var pool = new SimulatorPool(
            file,
            Path.GetFullPath(files.Work),
            Workers,
            log,
            everAnswered,
            cancellation
        );
        bool maySuggest = options.MaySuggestPreset;
        int costlyInARow = 0;
        bool GoOn()
        {
            costlyInARow = log.Journalled().Seconds >= CostlySeconds ? costlyInARow + 1 : 0;
            if (maySuggest && costlyInARow >= CostlyToSuggest)
            {
                maySuggest = false;
                Terminal.Say(
                    "Evaluations take a second or more each. "
                        + "--preset surrogate finds a good front with far fewer of them."
                );
            }

            return !pool.Hopeless;
        }

        return Search(pool.Evaluate, GoOn, cancellation);
    }

    /// <summary>Returns the seconds that it took.</summary>
    private double Search(BatchFunction function, Func<bool> goOn, CancellationToken cancellation)
    {
        var run = new RunOptions
        {
            Workers = Workers,
            TimeLimit = options.MaxSeconds is { } limit ? TimeSpan.FromSeconds(limit) : null,
            Cancellation = cancellation,
        };
        StopReason RunWith(ProgressDisplay display)
        {
            bool Callback(Progress progress)
            {
                display.Update(progress.Evaluations, progress, static p =>
                    $"evaluations, {p.Failures} failed, front {p.FrontSize}"
                );
                return goOn();
            }

            return optimizer.Run(function, run with { Callback = Callback });
        }

        var clock = Stopwatch.StartNew();
        try
        {
            ProgressDisplay.Show(
                optimizer.Progress.Evaluations,
                optimizer.Settings.Evaluations,
                options.Quiet,
                RunWith
            );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            Terminal.Say($"hpcmopso: {error.Message}");
            Terminal.Say(
                $"The finished evaluations are safe; once this is put right, '{files.Command("resume")}' continues."
            );
        }

        return clock.Elapsed.TotalSeconds;
    }

    private void WriteResults(Result result, StopReason reason, double seconds)
    {
        Problem problem = result.Problem;
        string header = Csv.Line(problem.Names.Concat(source.Extras).Prepend("id").Select(Csv.AsText));
        IEnumerable<string> rows = Enumerable.Range(0, result.Count).Select(row => FrontRow(problem, result.Row(row)));
        TextFile.WriteLines(files.Front, rows.Prepend(header));
        SummaryWriter.Write(files, source, result, reason, seconds);
        if (source.File != null)
        {
            EvaluationTable.Rewrite(files, problem, source.Extras);
        }

        File.Delete(files.Report);
        if (options.Report)
        {
            FrontReport.Write(FrontTable.Read(new TableRequest(files.Folder)), files.Report);
        }
    }

    private void Report(Result result, StopReason reason, double seconds)
    {
        string[] results = [files.Front, files.Summary, files.Report, files.Evaluations];
        Terminal.Say(result.Message);
        if (result is { Rejected: > 0, Evaluations: > 0 })
        {
            Terminal.Say($"The precheck rejected {result.Rejected} more points, at no cost to the budget.");
        }

        Terminal.Say(
            $"Stopped: {Names.Of(reason)}. Search time {seconds:0.###} s, seed {result.Settings.Seed}, vector path "
                + $"{BuildInfo.Simd}."
        );
        Terminal.Say(
            $"Results are in {files.Folder}: {string.Join(", ", results.Where(File.Exists).Select(Path.GetFileName))}"
        );
        if (reason is StopReason.Interrupted or StopReason.Time)
        {
            Terminal.Say($"To continue: {files.Command("resume")}");
        }
    }
}
