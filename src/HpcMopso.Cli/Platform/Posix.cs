using System.Runtime.InteropServices;

namespace HpcMopso.Cli.Platform;

/// <summary>The few C library calls that .NET has no counterpart for.</summary>
internal static unsafe partial class Posix
{
    public const int KillSignal = 9;
    public const int PipeSignal = 13;
    public const int FileSizeSignal = 25;
    public const nint DefaultAction = 0;
    public const nint IgnoreAction = 1;

    /// <summary>Replaces this process. It only returns if that fails, with the cause.</summary>
    public static string Exec(string program, IEnumerable<string> arguments)
    {
        nint[] argv = [.. arguments.Prepend(program).Select(Marshal.StringToCoTaskMemUTF8), 0];
        fixed (nint* first = argv)
        {
            // Unlike execv, execvp also runs a script that has no #! line.
            _ = execvp(argv[0], first);
        }

        return Marshal.GetLastPInvokeErrorMessage();
    }

    [LibraryImport("libc")]
    public static partial int kill(int process, int signal);

    [LibraryImport("libc")]
    public static partial int setsid();

    [LibraryImport("libc")]
    public static partial int getppid();

    [LibraryImport("libc")]
    public static partial int dup2(int from, int to);

    [LibraryImport("libc")]
    public static partial nint signal(int signal, nint action);

    [LibraryImport("libc")]
    public static partial int prctl(int option, nint value, nint unused1, nint unused2, nint unused3);

    [LibraryImport("libc", SetLastError = true)]
    private static partial int execvp(nint program, nint* argv);
}
