namespace HpcMopso.Studies.Reports;

/// <summary>
/// The script of the chart library. The C library leaves this megabyte out, and finds it in share/hpcmopso of the
/// prefix that it is installed under.
/// </summary>
internal static class Charts
{
    public const string Script = "plotly.js";

    private static string? s_folder;

    /// <summary>Where the search for the prefix starts.</summary>
    public static string LibraryFolder { get; set; } = AppContext.BaseDirectory;

    public static void UseFolder(string folder) =>
        s_folder = Holds(folder)
            ? Path.GetFullPath(folder)
            : throw new FileNotFoundException($"'{folder}' lacks {Script}");

    public static Stream Open(string name)
    {
        if (typeof(Charts).Assembly.GetManifestResourceStream(name) is { } embedded)
        {
            return embedded;
        }

        string folder = s_folder
            ?? InstalledFolder()
            ?? throw new FileNotFoundException(
                $"a report needs {Script}, which is not in share/hpcmopso beside the library's folder; "
                    + "copy it there, or name its folder with hpcmopso_charts_load"
            );
        return File.OpenRead(Path.Join(folder, name));
    }

    /// <summary>If not, the listener is told why.</summary>
    public static bool AreAtHand(IListener listener)
    {
        try
        {
            Open(Script).Dispose();
            return true;
        }
        catch (IOException error)
        {
            listener.Say($"No report will be written: {error.Message}.");
            return false;
        }
    }

    private static bool Holds(string folder) => File.Exists(Path.Join(folder, Script));

    /// <summary>The library lies in lib, or in a folder for one CPU level or architecture below that.</summary>
    private static string? InstalledFolder()
    {
        string[] prefixes = ["..", "../..", "../../..", "../../../.."];
        return prefixes
            .Select(prefix => Path.GetFullPath(Path.Join(LibraryFolder, prefix, "share", "hpcmopso")))
            .FirstOrDefault(Holds);
    }
}
