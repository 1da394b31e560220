using System.Runtime.InteropServices;

namespace HpcMopso.Cli.Platform;

/// <summary>
/// Turns Ctrl-C, a closed terminal and a scheduler's signals into a cancellation, so that a run can write what it has.
/// </summary>
internal sealed class Interrupts : IDisposable
{
    private const int HangUp = 1;
    private const int Interrupt = 2;
    private const int Terminate = 15;
    private const int CpuTimeLimit = 24;

    // SIGUSR1, SIGUSR2 and SIGXCPU, which schedulers send ahead of a time limit.
    private static readonly int[] s_warnings = OperatingSystem.IsLinux() ? [10, 12, CpuTimeLimit] : [];
    private readonly CancellationTokenSource _source = new();
    private readonly PosixSignalRegistration[] _registrations;

    public Interrupts()
    {
        PosixSignal[] named = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP];
        _registrations = Array.ConvertAll([.. named, .. s_warnings.Select(number => (PosixSignal)number)], signal =>
            PosixSignalRegistration.Create(signal, context =>
            {
                context.Cancel = true;
                _source.Cancel();
            })
        );

        // A file that outgrows its limit should be an error like a full disk, not the end of the process.
        if (!OperatingSystem.IsWindows())
        {
            Posix.signal(Posix.FileSizeSignal, Posix.IgnoreAction);
        }
    }

    public CancellationToken Token => _source.Token;

    /// <summary>Whether a signal comes from outside a program, rather than from a fault in it.</summary>
    public static bool IsTermination(int signal) =>
        signal is HangUp or Interrupt or Posix.KillSignal or Terminate || s_warnings.Contains(signal);

    public void Dispose() => Array.ForEach(_registrations, registration => registration.Dispose());
}
