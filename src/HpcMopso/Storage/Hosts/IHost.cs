namespace HpcMopso.Storage.Hosts;

/// <summary>What locking a run and replacing its files need from the operating system.</summary>
internal interface IHost
{
    static IHost Current { get; } = OperatingSystem.IsWindows() ? new WindowsHost() : new PosixHost();

    /// <summary>Stands for one space of process ids.</summary>
    string Machine { get; }

    /// <summary>When a process began, since ids are reused. Null if it has ended, and empty if unknown.</summary>
    string? StartOf(int process);

    /// <summary>Gives a draft the name of a file in one step, even while that file is being read.</summary>
    /// <exception cref="FileHeldException">Another program does not let go of the file.</exception>
    void Rename(string draft, string path);

    /// <summary>The absolute path, with links resolved as far as the system can.</summary>
    string RealPath(string path);

    /// <summary>Makes the names in a folder safe from a power cut.</summary>
    void FlushFolder(string folder);
}

internal sealed class FileHeldException(string path)
    : IOException($"another program holds '{path}' open; close it there");
