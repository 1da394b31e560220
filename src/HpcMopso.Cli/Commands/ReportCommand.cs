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
        var flags = new TableFlags(command);
        command.SetAction(parsed =>
        {
            TableRequest request = flags.Read(parsed);
            string path = parsed.GetValue(target) ?? (Directory.Exists(request.Path) ? request.Path : ".");
            path =
                Directory.Exists(path) || Path.EndsInDirectorySeparator(path)
                    ? Path.Join(path, RunFiles.ReportName)
                    : path;
            if (Path.GetFullPath(path) == Path.GetFullPath(request.Path))
            {
                throw new ArgumentException("--out is the table itself; choose another name");
            }

            var table = FrontTable.Read(request);
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            FrontReport.Write(table, path);
            Terminal.Say($"The report is in {path}");
        });
        return command;
    }
}
