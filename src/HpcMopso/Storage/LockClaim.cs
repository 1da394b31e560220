using System.Globalization;
using System.IO.Hashing;
using System.Text;

namespace HpcMopso.Storage;

/// <summary>
/// Who holds a <see cref="RunLock"/>. It is all in the name of an empty file, which therefore appears in one step.
/// </summary>
/// <param name="Machine">Stands for one boot of one machine, and one space of process ids on it.</param>
/// <param name="Process">The process id.</param>
/// <param name="Started">
/// When that process began, in the kernel's ticks, since ids are reused. Empty if unknown.
/// </param>
/// <param name="SystemLockWorks">Whether the operating system's lock kept out a second opener.</param>
internal sealed record LockClaim(string Machine, string Process, string Started, bool SystemLockWorks)
{
    private const int Fields = 5;

    public static LockClaim OfThisProcess(bool systemLockWorks)
    {
        string process = Environment.ProcessId.ToString(CultureInfo.InvariantCulture);
        return new LockClaim(ThisMachine(), process, StartOf(process) ?? "", systemLockWorks);
    }

    public static IEnumerable<(string Path, LockClaim Claim)> Beside(string lockPath)
    {
        string prefix = lockPath + "-";
        foreach (string path in Directory.GetFiles(Path.GetDirectoryName(lockPath)!, $"{Path.GetFileName(prefix)}*"))
        {
            string[] fields = path.StartsWith(prefix, StringComparison.Ordinal) ? path[prefix.Length..].Split('-') : [];
            if (fields.Length == Fields && fields[3] is "locked" or "unlocked")
            {
                yield return (path, new LockClaim(fields[0], fields[1], fields[2], fields[3] == "locked"));
            }
        }
    }

    /// <summary>The random end keeps two claims of one process apart.</summary>
    public string PathBeside(string lockPath) =>
        string.Join(
            '-',
            lockPath,
            Machine,
            Process,
            Started,
            SystemLockWorks ? "locked" : "unlocked",
            $"{Random.Shared.Next():x8}"
        );

    /// <summary>Null if the holder of <paramref name="own"/> cannot tell.</summary>
    public bool? IsAliveAsSeenFrom(LockClaim own)
    {
        if (Machine != own.Machine)
        {
            return null;
        }

        // The system would have refused the second of two such locks.
        if (SystemLockWorks && own.SystemLockWorks)
        {
            return false;
        }

        return Started == "" ? null : StartOf(Process) == Started;
    }

    private static string ThisMachine()
    {
        string boot = ReadOrNull("/proc/sys/kernel/random/boot_id") ?? "";
        string? processIds = OperatingSystem.IsLinux() ? new FileInfo("/proc/self/ns/pid").LinkTarget : null;
        byte[] identity = Encoding.UTF8.GetBytes($"{Environment.MachineName} {boot} {processIds}");
        return XxHash64.HashToUInt64(identity).ToString("x16", CultureInfo.InvariantCulture);
    }

    /// <summary>Null if there is no such process, or it has ended and only waits for its parent.</summary>
    private static string? StartOf(string process)
    {
        // After the name in brackets come the state and, 19 fields on, the start time.
        const int StartField = 19;
        string? stat = ReadOrNull($"/proc/{process}/stat");
        string[] fields = stat == null ? [] : stat[(stat.LastIndexOf(')') + 1)..].Trim().Split(' ');
        return fields.Length > StartField && fields[0] is not ("Z" or "X") ? fields[StartField] : null;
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
}
