using System.Runtime.InteropServices;
using System.Runtime.Versioning;
using HpcMopso.Storage.Hosts;

namespace HpcMopso.Cli.Platform.Unix;

[UnsupportedOSPlatform("windows")]
internal sealed class UnixSystem : PosixHost, ISystem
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

    public string? Runnable(string path)
    {
        const UnixFileMode Executable =
            UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;
        return File.Exists(path) && (File.GetUnixFileMode(path) & Executable) != 0 ? path : null;
    }

    public string? Objection(string program, string word) => null;

    public IChildProcess Start(Launch launch) => new UnixChild(launch);

    public string RealPath(string path) => Posix.RealPath(path);
}
