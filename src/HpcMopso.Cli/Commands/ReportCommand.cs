using System.CommandLine;
using HpcMopso.Cli.Terminals;
using HpcMopso.Solvers.Platform;
using HpcMopso.Studies;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Reports;
using HpcMopso.Studies.Tables;

namespace HpcMopso.Cli.Commands;

internal static class ReportCommand
{
    public static Command Create()
    {
        var command = new Command("report", "Write a page, which works offline, for exploring a front.");
        Option<string?> target = command.Flag<string?>(
            "--out",
            "The page. By default report.html in a run's folder, or in the current one.",
            "FILE"
        );
        Option<bool> watch = command.Flag<bool>("--watch", "Keep the page of a live run current, until the run ends.");
        var flags = new TableFlags(command);
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(watch) && flags.HasProblem(parsed))
            {
                throw new ArgumentException("--watch shows a run by its own problem, so leave out --problem");
            }

            TableRequest request = flags.Read(parsed);
            if (parsed.GetValue(watch))
            {
                AwaitRun(RunFiles.At(request.Path, Terminal.Listener));
            }

            string path = parsed.GetValue(target) ?? (Directory.Exists(request.Path) ? request.Path : ".");
            path =
                Directory.Exists(path) || Path.EndsInDirectorySeparator(path)
                    ? Path.Join(path, RunFiles.ReportName)
                    : path;
            return Write(request, path, parsed.GetValue(watch));
        });
        return command;
    }

    /// <summary>It may have been started a moment ago, by the same script.</summary>
    private static void AwaitRun(RunFiles files)
    {
        if (!SpinWait.SpinUntil(() => File.Exists(files.Checkpoint), TimeSpan.FromSeconds(3)))
        {
            throw new ArgumentException($"--watch needs a run's folder, and '{files.Folder}' holds no run");
        }
    }

    private static int Write(TableRequest request, string path, bool watch)
    {
        if (watch)
        {
            // What cannot be read is refused before the watch begins.
            Report.RequireApart(request, path);
            FrontTable.Read(request);
            using var interrupts = new Interrupts();
            new ReportWatch(request, Report.Prepared(path), interrupts.Token).Run();
            return interrupts.Token.IsCancellationRequested ? ExitCode.Interrupted : ExitCode.Done;
        }

        Report.Write(request, path);
        Terminal.Say($"The report is in {path}");
        return ExitCode.Done;
    }
}
