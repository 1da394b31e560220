using System.Runtime.InteropServices;

namespace HpcMopso.Solvers.Platform.Unix;

/// <summary>The few C library calls that .NET has no counterpart for.</summary>
internal static unsafe partial class Posix
{
    public const int KillSignal = 9;
    public const int PipeSignal = 13;
    public const int Terminate = 15;
    public const int FileSizeSignal = 25;
    public const nint DefaultAction = 0;
    public const nint IgnoreAction = 1;

    private const int HangUp = 1;
    private const int Interrupt = 2;
    private const int CpuTimeLimit = 24;

    /// <summary>SIGUSR1, SIGUSR2 and SIGXCPU, which schedulers send ahead of a time limit.</summary>
    public static int[] Warnings => OperatingSystem.IsLinux() ? [10, 12, CpuTimeLimit] : [30, 31, CpuTimeLimit];

    /// <summary>Whether a signal comes from outside a program, rather than from a fault in it.</summary>
    public static bool IsTermination(int signal) =>
        signal is HangUp or Interrupt or KillSignal or Terminate || Warnings.Contains(signal);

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

    /// <summary>The bytes that wait in a pipe, seen from either end. 0 where the system does not say.</summary>
    public static int UnreadBytes(SafeHandle pipe)
    {
        const int CountUnread = 0x541B;
        int count = 0;
        return OperatingSystem.IsLinux() && ioctl((int)pipe.DangerousGetHandle(), CountUnread, &count) == 0 ? count : 0;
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

    [LibraryImport("libc")]
    private static partial int ioctl(int descriptor, nuint request, int* value);
}
