using System.Runtime.InteropServices;
using HpcMopso.Cli.Platform.Unix;
using HpcMopso.Cli.Platform.Windows;
using HpcMopso.Storage.Hosts;

namespace HpcMopso.Cli.Platform;

/// <summary>All that differs between operating systems: child processes, signals, and the library's locks.</summary>
internal interface ISystem : IHost
{
    static new ISystem Current { get; } = OperatingSystem.IsWindows() ? new WindowsSystem() : new UnixSystem();

    /// <summary>Calls <paramref name="stop"/>, and does not end this process, when it is asked to stop.</summary>
    PosixSignalRegistration[] CatchSignals(Action stop);

    /// <summary>The file that runs under this path, or null.</summary>
    string? Runnable(string path);

    /// <summary>Why this program cannot safely be given this word, or null if it can.</summary>
    string? Objection(string program, string word);

    /// <summary>Starts a program with no shell, out of reach of the terminal's Ctrl-C.</summary>
    IChildProcess Start(Launch launch);

    /// <summary>The absolute path, with links resolved as far as the system can.</summary>
    string RealPath(string path);
}
