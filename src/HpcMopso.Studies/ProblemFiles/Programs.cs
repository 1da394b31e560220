namespace HpcMopso.Studies.ProblemFiles;

/// <summary>What this system can run. A problem file is checked by it before anything is started.</summary>
internal static class Programs
{
    /// <summary>What cmd.exe acts on even between quotes, here or in a script that expands its arguments.</summary>
    private const string Unquotable = "\"%!\r\n";

    private static readonly string[] s_windowsExtensions = [".com", ".exe", ".bat", ".cmd"];

    /// <summary>The file that runs under this path, or null.</summary>
    public static string? Runnable(string path)
    {
        if (OperatingSystem.IsWindows())
        {
            bool hasExtension = s_windowsExtensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase);
            string[] candidates = hasExtension ? [path] : Array.ConvertAll(s_windowsExtensions, end => path + end);
            return Array.Find(candidates, File.Exists);
        }

        const UnixFileMode Executable =
            UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;
        return File.Exists(path) && (File.GetUnixFileMode(path) & Executable) != 0 ? path : null;
    }

    public static bool IsBatch(string program) =>
        OperatingSystem.IsWindows()
        && Path.GetExtension(program.TrimEnd('.', ' ')).ToLowerInvariant() is ".bat" or ".cmd";

    /// <summary>Why this program cannot safely be given this word, or null if it can.</summary>
    public static string? Objection(string program, string word) =>
        IsBatch(program) && word.AsSpan().ContainsAny(Unquotable)
            ? $"cmd.exe would act on the \", %, ! or line break in '{word}', so a batch file cannot be given it; "
                + "rename it, pass it in a template, or start the solver's .exe"
            : null;
}
