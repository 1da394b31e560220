using System.Runtime.InteropServices;
using HpcMopso.Storage.Hosts;

namespace HpcMopso.Cli.Platform.Windows;

internal sealed class WindowsSystem : WindowsHost, ISystem
{
    private static readonly string[] s_extensions = [".com", ".exe", ".bat", ".cmd"];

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

    public string? Runnable(string path)
    {
        bool hasExtension = s_extensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase);
        string[] candidates = hasExtension ? [path] : Array.ConvertAll(s_extensions, extension => path + extension);
        return Array.Find(candidates, File.Exists);
    }

    public string? Objection(string program, string word) => WindowsCommand.Objection(program, word);

    public IChildProcess Start(Launch launch) => new WindowsChild(launch);

    public string RealPath(string path)
    {
        string full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        FileSystemInfo entry = Directory.Exists(full) ? new DirectoryInfo(full) : new FileInfo(full);
        return entry.LinkTarget == null ? full : entry.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
    }
}
