namespace HpcMopso.Solvers.Platform;

/// <summary>The words that start this program again.</summary>
internal static class Self
{
    private const string WideLevel = "x86-64-v3";

    /// <summary>As a local tool, this process is `dotnet`, which must be told what to run.</summary>
    public static string[] Words =>
        Path.GetFileNameWithoutExtension(Environment.ProcessPath) == "dotnet"
            ? [Environment.ProcessPath!, Environment.GetCommandLineArgs()[0]]
            : [Environment.ProcessPath!];

    /// <summary>
    /// For another machine, whose CPU may be older: the baseline build, if it is installed beside this.
    /// </summary>
    public static string[] PortableWords
    {
        get
        {
            string own = Environment.ProcessPath!;
            string folder = Path.GetDirectoryName(own)!;
            string baseline =
                own.EndsWith(WideLevel, StringComparison.Ordinal) ? Path.GetFullPath("../../bin/hpcmopso", folder)
                : Path.GetFileName(folder) == WideLevel
                    ? Path.GetFullPath($"../baseline/{Path.GetFileName(own)}", folder)
                : "";
            return File.Exists(baseline) ? [baseline] : Words;
        }
    }
}
