using System.Runtime.InteropServices;

namespace HpcMopso.Cli.Platform;

/// <summary>
/// Turns Ctrl-C, SIGTERM and a closed terminal into a cancellation, so that a run can write what it has.
/// </summary>
internal sealed class Interrupts : IDisposable
{
    private readonly CancellationTokenSource _source = new();
    private readonly PosixSignalRegistration[] _registrations;

    public Interrupts()
    {
        _registrations = Array.ConvertAll([PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP], signal =>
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

    public void Dispose() => Array.ForEach(_registrations, registration => registration.Dispose());
}
