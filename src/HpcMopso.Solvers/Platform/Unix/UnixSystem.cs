using System.Runtime.InteropServices;
using System.Runtime.Versioning;

namespace HpcMopso.Solvers.Platform.Unix;

[UnsupportedOSPlatform("windows")]
internal sealed class UnixSystem : ISystem
{
    public PosixSignalRegistration[] CatchSignals(Action stop)
    {
        void Handle(PosixSignalContext context)
        {
            context.Cancel = true;
            stop();
        }

        // A file that outgrows its limit should be an error like a full disk, not the end of the process.
        Posix.signal(Posix.FileSizeSignal, Posix.IgnoreAction);
        PosixSignal[] named = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP];
        IEnumerable<PosixSignal> signals = named.Concat(Posix.Warnings.Select(number => (PosixSignal)number));
        return [.. signals.Select(signal => PosixSignalRegistration.Create(signal, Handle))];
    }

    public IChildProcess Start(Launch launch) => new UnixChild(launch);
}
