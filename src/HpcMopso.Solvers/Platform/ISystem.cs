using System.Runtime.InteropServices;
using HpcMopso.Solvers.Platform.Unix;
using HpcMopso.Solvers.Platform.Windows;

namespace HpcMopso.Solvers.Platform;

/// <summary>What differs between operating systems in child processes and signals.</summary>
internal interface ISystem
{
    static ISystem Current { get; } = OperatingSystem.IsWindows() ? new WindowsSystem() : new UnixSystem();

    /// <summary>Calls <paramref name="stop"/>, and does not end this process, when it is asked to stop.</summary>
    PosixSignalRegistration[] CatchSignals(Action stop);

    /// <summary>Starts a program with no shell, out of reach of the terminal's Ctrl-C.</summary>
    IChildProcess Start(Launch launch);
}
