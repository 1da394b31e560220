using System.CommandLine;
using System.Diagnostics;
using HpcMopso.Cli.Terminals;
using HpcMopso.Solvers.Platform;
using HpcMopso.Studies;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Reports;
using HpcMopso.Studies.Tables;
using HpcMopso.Studies.Text;

namespace HpcMopso.Cli.Commands;

internal static class ReportCommand
{
    private static readonly TimeSpan s_timeToStart = TimeSpan.FromSeconds(4);

    public static Command Create()
    {
        var command = new Command(
            "report",
            "Write a page, which works offline, for exploring a front or comparing several."
        );
        Option<string?> target = command.Flag<string?>(
            "--out",
            "The page. By default report.html in a run's folder, or in the current one.",
            "FILE"
        );
        Option<bool> watch = command.Flag<bool>("--watch", "Keep the page of a live run current, until the run ends.");
        var flags = new TableFlags(command);
        var others = new Argument<string[]>("more") { Description = "Runs or tables to compare it with." };
        command.Add(others);
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(watch) && flags.HasProblem(parsed))
            {
                throw new ArgumentException("--watch shows a run by its own problem, so leave out --problem");
            }

            string[] more = parsed.GetValue(others) ?? [];
            if (Array.Find(more, word => word.StartsWith("--", StringComparison.Ordinal)) is { } flag)
            {
                string[] known = [.. command.Options.Select(option => option.Name)];
                throw new ArgumentException($"there is no flag {Quote.Of(flag)}; {Quote.Suggest(flag, known)}");
            }

            TableRequest[] requests = [flags.Read(parsed), .. more.Select(table => flags.Read(parsed, table))];
            if (parsed.GetValue(watch))
            {
                AwaitRun(Array.ConvertAll(requests, request => RunFiles.At(request.Path, Terminal.Listener)));
            }

            string path = parsed.GetValue(target)
                ?? (requests is [var only] && Directory.Exists(only.Path) ? only.Path : ".");
            path =
                Directory.Exists(path) || Path.EndsInDirectorySeparator(path)
                    ? Path.Join(path, RunFiles.ReportName)
                    : path;
            return parsed.GetValue(watch) ? Watch(requests, path) : Write(requests, path);
        });
        return command;
    }

    /// <summary>One may have been started or resumed a moment ago, by the same script.</summary>
    private static void AwaitRun(RunFiles[] runs)
    {
        static bool HasBegun(RunFiles run) => File.Exists(run.Checkpoint) && run.IsLive;
        var clock = Stopwatch.StartNew();
        while (!Array.Exists(runs, HasBegun) && clock.Elapsed < s_timeToStart)
        {
            Thread.Sleep(TimeSpan.FromMilliseconds(50));
        }

        if (!Array.Exists(runs, run => File.Exists(run.Checkpoint)))
        {
            throw new ArgumentException($"--watch needs a run's folder, and '{runs[0].Folder}' holds no run");
        }
    }

    private static int Watch(TableRequest[] requests, string path)
    {
        // What cannot be read is refused before the watch begins.
        Array.ForEach(requests, request => Report.RequireApart(request, path));
        Comparison.Of(Array.ConvertAll(requests, PageFront.Read));
        using var interrupts = new Interrupts();
        new ReportWatch(requests, Report.Prepared(path), interrupts.Token).Run();
        return interrupts.Token.IsCancellationRequested ? ExitCode.Interrupted : ExitCode.Done;
    }

    private static int Write(TableRequest[] requests, string path)
    {
        Report.Write(requests, path);
        Terminal.Say($"The report is in {path}");
        return ExitCode.Done;
    }
}
