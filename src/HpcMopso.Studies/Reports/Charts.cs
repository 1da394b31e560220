namespace HpcMopso.Studies.Reports;

/// <summary>
/// The scripts of the chart library. The C library leaves these megabytes out, and finds them in share/hpcmopso of the
/// prefix that it is installed under.
/// </summary>
internal static class Charts
{
    public const string Basic = "plotly.js";

    /// <summary>A script that the page holds as text, and only runs when it is needed: that takes seconds.</summary>
    public const string WebGl = "plotly-webgl.js";

    private static string? s_folder;

    /// <summary>Where the search for the prefix starts.</summary>
    public static string LibraryFolder { get; set; } = AppContext.BaseDirectory;

    /// <summary>The folder must have both scripts.</summary>
    public static void UseFolder(string folder) =>
        s_folder = Holds(folder)
            ? Path.GetFullPath(folder)
            : throw new FileNotFoundException($"'{folder}' lacks {Basic} or {WebGl}");

    public static Stream Open(string name)
    {
        if (typeof(Charts).Assembly.GetManifestResourceStream(name) is { } embedded)
        {
            return embedded;
        }

        string folder = s_folder
            ?? InstalledFolder()
            ?? throw new FileNotFoundException(
                $"a report needs {Basic} and {WebGl}, which are not in share/hpcmopso beside the library's folder; "
                    + "copy them there, or name their folder with hpcmopso_charts_load"
            );
        return File.OpenRead(Path.Join(folder, name));
    }

    /// <summary>If not, the listener is told why.</summary>
    public static bool AreAtHand(IListener listener)
    {
        try
        {
            Open(Basic).Dispose();
            return true;
        }
        catch (IOException error)
        {
            listener.Say($"No report will be written: {error.Message}.");
            return false;
        }
    }

    private static bool Holds(string folder) =>
        File.Exists(Path.Join(folder, Basic)) && File.Exists(Path.Join(folder, WebGl));

    /// <summary>The library lies in lib, or in a folder for one CPU level or architecture below that.</summary>
    private static string? InstalledFolder()
    {
        string[] prefixes = ["..", "../..", "../../..", "../../../.."];
        return prefixes
            .Select(prefix => Path.GetFullPath(Path.Join(LibraryFolder, prefix, "share", "hpcmopso")))
            .FirstOrDefault(Holds);
    }
}
