using System.Globalization;
using System.IO.Hashing;
using System.Text;
using HpcMopso.Storage.Hosts;

namespace HpcMopso.Storage;

/// <summary>
/// Who holds a <see cref="RunLock"/>. It is all in the name of an empty file, which therefore appears in one step.
/// </summary>
/// <param name="Machine">Stands for one boot of one machine, and one space of process ids on it.</param>
/// <param name="Process">The process id.</param>
/// <param name="Started">
/// When that process began, in the system's ticks, since ids are reused. Empty if unknown.
/// </param>
/// <param name="SystemLockWorks">Whether the operating system's lock kept out a second opener.</param>
internal sealed record LockClaim(string Machine, string Process, string Started, bool SystemLockWorks)
{
    private const int Fields = 5;

    public static LockClaim OfThisProcess(bool systemLockWorks)
    {
        string process = Environment.ProcessId.ToString(CultureInfo.InvariantCulture);
        ulong machine = XxHash64.HashToUInt64(Encoding.UTF8.GetBytes(IHost.Current.Machine));
        string started = IHost.Current.StartOf(Environment.ProcessId) ?? "";
        return new LockClaim($"{machine:x16}", process, started, systemLockWorks);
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

        bool isKnown = int.TryParse(Process, CultureInfo.InvariantCulture, out int process) && Started != "";
        string? start = isKnown ? IHost.Current.StartOf(process) : "";
        return start == "" ? null : start == Started;
    }
}
