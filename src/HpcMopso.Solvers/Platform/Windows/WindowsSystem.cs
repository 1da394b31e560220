using System.Runtime.InteropServices;

namespace HpcMopso.Solvers.Platform.Windows;

internal sealed class WindowsSystem : ISystem
{
    /// <summary>The runtime's names for Ctrl-C, Ctrl-Break, a closed console and a shutdown, in that order.</summary>
    public PosixSignalRegistration[] CatchSignals(Action stop)
    {
        void Handle(PosixSignalContext context)
        {
            context.Cancel = true;
            stop();

            // Windows ends the process when this returns, or after some seconds. The run needs them to write its
            // results.
            if (context.Signal is PosixSignal.SIGHUP or PosixSignal.SIGTERM)
            {
                Thread.Sleep(Timeout.Infinite);
            }
        }

        PosixSignal[] signals = [PosixSignal.SIGINT, PosixSignal.SIGQUIT, PosixSignal.SIGHUP, PosixSignal.SIGTERM];
        return Array.ConvertAll(signals, signal => PosixSignalRegistration.Create(signal, Handle));
    }

    public IChildProcess Start(Launch launch) => new WindowsChild(launch);
}
