using System.Runtime.InteropServices;

namespace HpcMopso.Solvers.Platform;

/// <summary>
/// Turns Ctrl-C, a closed terminal and a scheduler's signals into a cancellation, so that a run can write what it has.
/// </summary>
internal sealed class Interrupts : IDisposable
{
    private readonly CancellationTokenSource _source = new();
    private readonly PosixSignalRegistration[] _registrations;

    public Interrupts() => _registrations = ISystem.Current.CatchSignals(_source.Cancel);

    public CancellationToken Token => _source.Token;

    public void Dispose() => Array.ForEach(_registrations, registration => registration.Dispose());
}
