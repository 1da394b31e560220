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

    /// <summary>The end of a stream counts as an interrupt too. Until then its lines are passed on.</summary>
    public void StopAtEndOf(Stream stream, Action<string>? hear)
    {
        void Watch()
        {
            try
            {
                using var reader = new StreamReader(stream);
                while (reader.ReadLine() is { } line)
                {
                    hear?.Invoke(line);
                }
            }
            catch (IOException)
            {
                // A broken pipe has ended too.
            }

            _source.Cancel();
        }

        new Thread(Watch) { IsBackground = true }.Start();
    }

    public void Dispose() => Array.ForEach(_registrations, registration => registration.Dispose());
}
