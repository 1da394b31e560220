using System.CommandLine;
using HpcMopso.Cli.Folders;
using HpcMopso.Cli.Platform;
using HpcMopso.Cli.Reports;
using HpcMopso.Cli.Tables;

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
            TableRequest request = flags.Read(parsed);
            if (parsed.GetValue(watch))
            {
                AwaitRun(new RunFiles(request.Path));
            }

            string path = parsed.GetValue(target) ?? (Directory.Exists(request.Path) ? request.Path : ".");
            path =
                Directory.Exists(path) || Path.EndsInDirectorySeparator(path)
                    ? Path.Join(path, RunFiles.ReportName)
                    : path;
            if (Path.GetFullPath(path) == Path.GetFullPath(request.Path))
            {
                throw new ArgumentException("--out is the table itself; choose another name");
            }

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
        var table = FrontTable.Read(request);
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        if (watch)
        {
            using var interrupts = new Interrupts();
            return new ReportWatch(request, path, interrupts.Token).Run();
        }

        FrontReport.Write(PageFront.Of(table), path);
        Terminal.Say($"The report is in {path}");
        return ExitCode.Done;
    }
}
