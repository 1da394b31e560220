using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace HpcMopso.Storage.Hosts;

/// <summary>Linux and macOS. Only Linux says when a process began.</summary>
internal sealed partial class PosixHost : IHost
{
    public string Machine
    {
        get
        {
            string? boot = ReadOrNull("/proc/sys/kernel/random/boot_id");
            string? processIds = OperatingSystem.IsLinux() ? new FileInfo("/proc/self/ns/pid").LinkTarget : null;
            return $"{Environment.MachineName} {boot} {processIds}";
        }
    }

    public unsafe string RealPath(string path)
    {
        nint resolved = realpath(path, 0);
        string real = Marshal.PtrToStringUTF8(resolved) ?? Path.GetFullPath(path);
        NativeMemory.Free((void*)resolved);
        return real;
    }

    public string? StartOf(int process)
    {
        if (!OperatingSystem.IsLinux())
        {
            return "";
        }

        // After the name in brackets come the state and, 19 fields on, the start time.
        const int StartField = 19;

        // The main thread's file: an emulator makes up the process's own.
        string? stat = ReadOrNull($"/proc/{process}/task/{process}/stat");
        string[] fields = stat == null ? [] : stat[(stat.LastIndexOf(')') + 1)..].Trim().Split(' ');
        return fields.Length > StartField && fields[0] is not ("Z" or "X") ? fields[StartField] : null;
    }

    public void Rename(string draft, string path) => File.Move(draft, path, overwrite: true);

    /// <summary>The runtime cannot open a folder, but ignores a file system that cannot flush one.</summary>
    public void FlushFolder(string folder)
    {
        nint opened = opendir(folder);
        if (opened == 0)
        {
            return;
        }

        try
        {
            using var handle = new SafeFileHandle(dirfd(opened), ownsHandle: false);
            RandomAccess.FlushToDisk(handle);
        }
        finally
        {
            _ = closedir(opened);
        }
    }

    private static string? ReadOrNull(string path)
    {
        try
        {
            return File.Exists(path) ? File.ReadAllText(path) : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    [LibraryImport("libc", StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint opendir(string path);

    [LibraryImport("libc")]
    private static partial int dirfd(nint folder);

    [LibraryImport("libc")]
    private static partial int closedir(nint folder);

    [LibraryImport("libc", StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint realpath(string path, nint buffer);
}
