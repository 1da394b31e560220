using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Text;

namespace HpcMopso.Studies.Tables;

/// <summary>What a path on the command line turns out to be.</summary>
/// <param name="Lines">Its text.</param>
/// <param name="Delimiter">Null if it must be detected.</param>
/// <param name="Run">The run whose front it is.</param>
/// <param name="Home">The run in whose folder it lies, if it is some other table.</param>
internal sealed record TableSource(ILines Lines, char? Delimiter, RunView? Run = null, RunSummary? Home = null)
{
    public static TableSource Open(TableRequest request)
    {
        bool isRun = request.Open == null && (Directory.Exists(request.Path) || RunFiles.IsCheckpoint(request.Path));
        RunView? run = isRun ? RunView.Read(RunFiles.At(request.Path, request.Listener)) : null;
        RunView? home = run == null && request is { HasNoObjectives: false, Open: null } ? HomeOf(request) : null;
        if (run != null || (home != null && IsFrontOf(home, request.Path)))
        {
            run ??= home!;
            return new TableSource(run.OpenFront(request.Encoding), ',', run);
        }

        PeekedFile file =
            request.Open == null ? TextInput.Peek(request.Path) : TextInput.Peek(request.Path, request.Open());
        if (SheetLines.IsWorkbook(file))
        {
            return new TableSource(new SheetLines(file, request.Sheet, request.Listener), ',', Home: home?.Summary);
        }

        if (SheetLines.IsCompoundFile(file))
        {
            throw new InvalidDataException(
                $"{file.Name}: this is an .xls workbook, or one with a password; save it as a plain .xlsx or as CSV"
            );
        }

        return request.Sheet == null
            ? new TableSource(
                TextInput.Decode(file, request.Listener, request.Encoding),
                request.Delimiter,
                Home: home?.Summary
            )
            : throw new ArgumentException($"--sheet needs an .xlsx workbook, but {file.Name} is text");
    }

    /// <summary>A run that cannot be read only costs its tables their objectives.</summary>
    private static RunView? HomeOf(TableRequest request)
    {
        string path = request.Path;
        var files = new RunFiles(
            Path.GetDirectoryName(path) is { Length: > 0 } folder ? folder : ".",
            request.Listener
        );
        try
        {
            return File.Exists(path) && (File.Exists(files.Summary) || File.Exists(files.Manifest))
                ? RunView.Read(files)
                : null;
        }
        catch (Exception error) when (error is InvalidDataException or FileNotFoundException)
        {
            return null;
        }
    }

    /// <summary>One that a spreadsheet has saved in a way of its own is read like any other table.</summary>
    private static bool IsFrontOf(RunView run, string path)
    {
        if (
            Path.GetFileName(path) != RunFiles.FrontName
            && Path.GetFileName(path) != Path.GetFileName(run.Files.Front.Current)
        )
        {
            return false;
        }

        string? header = TextFile.ReadLines(path).FirstOrDefault();
        return header == Csv.Line(run.Summary.Columns.Select(Csv.AsText));
    }
}
