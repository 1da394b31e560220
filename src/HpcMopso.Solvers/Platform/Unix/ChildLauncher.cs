using HpcMopso.Studies;

namespace HpcMopso.Solvers.Platform.Unix;

/// <summary>
/// A child starts as this binary, prepares itself in ways that .NET's Process cannot, and then becomes the user's
/// program. In a session of its own it is out of reach of the terminal's Ctrl-C, which would look like a failed
/// evaluation, and can be killed with all that it starts.
/// </summary>
internal static class ChildLauncher
{
    public const string Marker = "--become";
    private const int SetParentDeathSignal = 1;
    private const int CannotRun = 127;

    /// <summary>The command that leads to <see cref="Become"/>.</summary>
    public static string[] Command(Launch launch)
    {
        string output = launch.Piped ? "pipe" : "file";
        return [.. Self.Words, Marker, $"{Environment.ProcessId}", output, launch.Input ?? "", .. launch.Words];
    }

    /// <summary>
    /// The same by the system's own tools, for when this binary cannot be started again: it is being emulated, or has
    /// been deleted. The script is fixed, and the user's words are only its arguments.
    /// </summary>
    public static string[] CommandOfTools(Launch launch)
    {
        string output = launch.Piped ? "" : $">{Launch.Output}";
        string script = $"exec 2>{Launch.Errors} {output}; [ -z \"$1\" ] || exec <\"$1\"; shift; exec \"$@\"";
        return
        [
            "setsid",
            "setpriv",
            "--pdeathsig",
            "KILL",
            "sh",
            "-c",
            script,
            "sh",
            launch.Input ?? "",
            .. launch.Words,
        ];
    }

    public static int Become(string[] arguments, IListener listener)
    {
        if (arguments is not [var parent, var output, var input, var program, .. var rest])
        {
            return CannotRun;
        }

        _ = Posix.setsid();
        if (OperatingSystem.IsLinux())
        {
            _ = Posix.prctl(SetParentDeathSignal, Posix.KillSignal, 0, 0, 0);
        }

        if ($"{Posix.getppid()}" != parent)
        {
            return CannotRun;
        }

        Redirect(Launch.Errors, 2);
        if (output == "file")
        {
            Redirect(Launch.Output, 1);
        }

        if (input != "")
        {
            Redirect(input, 0);
        }

        Posix.signal(Posix.PipeSignal, Posix.DefaultAction);
        Posix.signal(Posix.FileSizeSignal, Posix.DefaultAction);
        listener.Say($"cannot start '{program}': {Posix.Exec(program, rest)}");
        return CannotRun;
    }

    private static void Redirect(string path, int descriptor)
    {
        using Microsoft.Win32.SafeHandles.SafeFileHandle file = File.OpenHandle(
            path,
            descriptor == 0 ? FileMode.Open : FileMode.Create,
            descriptor == 0 ? FileAccess.Read : FileAccess.Write,
            FileShare.ReadWrite
        );
        _ = Posix.dup2((int)file.DangerousGetHandle(), descriptor);
    }
}
