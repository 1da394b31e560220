using System.Diagnostics;

namespace HpcMopso.Cli;

internal sealed record SessionOptions(long? Evaluations, long? StallEvaluations, double? MaxSeconds, int? Workers, bool Report, bool Quiet);

/// <summary>One sitting of a run: evaluates until something stops it, then writes what was found.</summary>
internal sealed class Session(RunFolder folder, ProblemSource source, Optimizer optimizer, SessionOptions options)
{
    public int Run(CancellationToken cancellation)
    {
        Progress before = optimizer.Progress;
        using SimulatorPool? simulators = source.File == null ? null : new SimulatorPool(source.File, folder, options.Workers ?? 1, before.Evaluations > before.Failures, cancellation);
        SaveBuiltin();
        var clock = Stopwatch.StartNew();
        try
        {
            ProgressDisplay.Show(before.Evaluations, optimizer.Settings.Evaluations, options.Quiet, display => Search(simulators, display, cancellation));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            Terminal.Say($"hpcmopso: {error.Message}\nThe finished evaluations are safe; once this is put right, 'hpcmopso resume {Quote.ForShell(folder.Path)}' continues.");
        }

        double seconds = clock.Elapsed.TotalSeconds;
        simulators?.Dispose();
        SaveBuiltin();
        Result result = optimizer.GetResult();
        StopReason reason = result.StopReason == StopReason.Callback ? StopReason.AllFailed : result.StopReason;
        Write(result, reason, seconds);
        return reason switch
        {
            StopReason.Interrupted => ExitCode.Interrupted,
            StopReason.Error or StopReason.AllFailed => ExitCode.Failed,
            _ => result.Feasible ? ExitCode.Done : ExitCode.Infeasible,
        };
    }

    private StopReason Search(SimulatorPool? simulators, ProgressDisplay display, CancellationToken cancellation) => optimizer.Run(
        simulators == null ? batch => source.Builtin!.Evaluate(batch.X, batch.F) : simulators.Evaluate,
        new RunOptions
        {
            Workers = options.Workers ?? 1,
            TimeLimit = options.MaxSeconds is { } limit ? TimeSpan.FromSeconds(limit) : null,
            Cancellation = cancellation,
            Callback = progress =>
            {
                simulators?.Recorded();
                display.Update(progress.Evaluations, progress, static p => $"evaluations, {p.Failures} failed, front {p.FrontSize}");
                return simulators?.Hopeless != true;
            },
        });

    /// <summary>Built-in evaluations cost less to repeat than to journal, so such a run is only saved as a sitting begins and ends.</summary>
    private void SaveBuiltin()
    {
        if (source.Builtin != null)
        {
            Checkpoint.Save(optimizer, folder.CheckpointPath);
        }
    }

    private void Write(Result result, StopReason reason, double seconds)
    {
        AtomicFile.WriteLines(folder[RunFolder.Front], Enumerable.Range(0, result.Count).Select(row => FrontRow(result, row)).Prepend(Csv.Line(result.Problem.Names.Prepend("id").Select(Csv.AsText))));
        AtomicFile.Write(folder[RunFolder.Summary], stream => Json.Write(stream, Summary.Of(source, result, reason, seconds)));
        if (source.File != null)
        {
            EvaluationLog.Rewrite(folder, result.Problem);
        }

        File.Delete(folder[RunFolder.Report]);
        if (options.Report)
        {
            FrontReport.Write(FrontTable.Read(new TableRequest(folder.Path)), folder[RunFolder.Report]);
        }

        Terminal.Say($"{result.Message}\nStopped: {Names.Of(reason)}. Search time {seconds:0.###} s, seed {result.Settings.Seed}, vector path {BuildInfo.Simd}.");
        Terminal.Say($"Results are in {folder.Path}: {RunFolder.Front}, {RunFolder.Summary}{(options.Report ? $", {RunFolder.Report}" : "")}{(source.File == null ? "" : $", {RunFolder.Evaluations}")}");
        if (reason is StopReason.Interrupted or StopReason.Time)
        {
            Terminal.Say($"To continue: hpcmopso resume {Quote.ForShell(folder.Path)}");
        }
    }

    private static string FrontRow(Result result, int row)
    {
        double[] Cells(ReadOnlySpan<double> all) => all.Slice(row * (all.Length / result.Count), all.Length / result.Count).ToArray();
        return Csv.Line([$"{result.Ids[row]}", .. Csv.Point(result.Problem, Cells(result.X)), .. Cells(result.F).Concat(Cells(result.G)).Select(Numbers.Format)]);
    }
}
