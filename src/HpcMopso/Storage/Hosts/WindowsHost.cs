using System.ComponentModel;
using System.Diagnostics;

namespace HpcMopso.Storage.Hosts;

internal sealed class WindowsHost : IHost
{
    /// <summary>Readers and virus scanners let go within this time. A spreadsheet does not.</summary>
    private static readonly TimeSpan s_patience = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan s_poll = TimeSpan.FromMilliseconds(20);

    public string Machine => $"{Environment.MachineName} Windows";

    public string RealPath(string path)
    {
        string full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        FileSystemInfo entry = Directory.Exists(full) ? new DirectoryInfo(full) : new FileInfo(full);
        return entry.LinkTarget == null ? full : entry.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
    }

    public string? StartOf(int process)
    {
        try
        {
            using var found = Process.GetProcessById(process);
            return found.HasExited ? null : $"{found.StartTime.ToFileTime()}";
        }
        catch (Exception error) when (error is ArgumentException or InvalidOperationException)
        {
            return null;
        }
        catch (Win32Exception)
        {
            // It is another user's.
            return "";
        }
    }

    /// <summary>
    /// Windows renames nothing over an open file. Waiting keeps the change to one step. A reader that stays, but allows
    /// deletion as ours do, has its file moved from under it.
    /// </summary>
    public void Rename(string draft, string path)
    {
        for (var clock = Stopwatch.StartNew(); clock.Elapsed < s_patience; Thread.Sleep(s_poll))
        {
            if (Succeeds(path, () => File.Move(draft, path, overwrite: true)))
            {
                return;
            }
        }

        string aside = $"{path}.{Random.Shared.Next():x8}.old";
        if (!Succeeds(path, () => File.Move(path, aside)))
        {
            throw new FileHeldException(path);
        }

        try
        {
            File.Move(draft, path);
        }
        catch
        {
            File.Move(aside, path);
            throw;
        }

        _ = Succeeds(aside, () => File.Delete(aside));
    }

    /// <summary>NTFS journals its names, and Windows has no call for this.</summary>
    public void FlushFolder(string folder) { }

    private static bool Succeeds(string path, Action change)
    {
        const int SharingViolation = unchecked((int)0x80070020);
        try
        {
            change();
            return true;
        }
        catch (Exception error)
            when (error is UnauthorizedAccessException or IOException { HResult: SharingViolation } && File.Exists(path)
            )
        {
            return false;
        }
    }
}
