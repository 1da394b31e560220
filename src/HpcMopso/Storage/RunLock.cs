using System.Diagnostics;
using Microsoft.Win32.SafeHandles;

namespace HpcMopso.Storage;

/// <summary>
/// Keeps a run to one writer. The operating system's lock does that where it works, but on some network file systems it
/// fails, which .NET ignores, or reaches only one node. So each writer also leaves a claim beside the lock file, and
/// touches it while it lives. A writer first leaves its own claim and then looks for others, so two can never both win.
/// </summary>
internal sealed class RunLock : IDisposable
{
    private static readonly TimeSpan s_heartbeat = TimeSpan.FromSeconds(1);

    /// <summary>How long a claim from another machine must stay untouched before it counts as dead.</summary>
    private static readonly TimeSpan s_silence = TimeSpan.FromSeconds(10);

    /// <summary>A claim this old is dead without watching it, even if the machines' clocks disagree.</summary>
    private static readonly TimeSpan s_longDead = TimeSpan.FromMinutes(15);

    private readonly SafeFileHandle _file;
    private readonly string _what;
    private readonly string _claim;
    private readonly ManualResetEventSlim _released = new(false, spinCount: 0);

    private RunLock(SafeFileHandle file, string claim, string what)
    {
        _file = file;
        _claim = claim;
        _what = what;
    }

    /// <param name="path">The lock file.</param>
    /// <param name="what">The run, as messages call it.</param>
    public static RunLock Acquire(string path, string what)
    {
        path = Path.GetFullPath(path);
        SafeFileHandle file = TryLock(path) ?? throw InUse(what, "");
        using SafeFileHandle? second = TryLock(path);
        var own = LockClaim.OfThisProcess(systemLockWorks: second == null);
        var held = new RunLock(file, own.PathBeside(path), what);
        try
        {
            File.Create(held._claim).Dispose();
            held.StartHeartbeat();
            held.RemoveDeadClaims(path, own);
            return held;
        }
        catch
        {
            held.Dispose();
            throw;
        }
    }

    /// <summary>Whether a living writer has it. This takes no lock, and changes no file.</summary>
    public static bool IsHeld(string path)
    {
        var onlooker = LockClaim.OfThisProcess(systemLockWorks: false);
        return LockClaim
            .Beside(Path.GetFullPath(path))
            .Any(found => found.Claim.IsAliveAsSeenFrom(onlooker) ?? IsBeingTouched(found.Path));
    }

    /// <summary>
    /// A writer that was suspended for long may have been taken for dead. It must then write no more.
    /// </summary>
    public void RequireHeld()
    {
        if (!File.Exists(_claim))
        {
            throw new IOException(
                $"{_what} was moved, or taken over by another process, while this one was writing it"
            );
        }
    }

    public void Dispose()
    {
        _released.Set();
        Quietly(() => File.Delete(_claim));
        _file.Dispose();
    }

    private static IOException InUse(string what, string detail) =>
        new($"{what} is in use by another process or optimiser{detail}");

    private static SafeFileHandle? TryLock(string path)
    {
        try
        {
            return File.OpenHandle(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException) when (File.Exists(path))
        {
            return null;
        }
    }

    /// <summary>Opening the file makes a network file system ask its server. Null if the claim is gone.</summary>
    private static DateTime? LastTouched(string claim)
    {
        try
        {
            using SafeFileHandle file = File.OpenHandle(claim, share: FileShare.ReadWrite | FileShare.Delete);
            return File.GetLastWriteTimeUtc(file);
        }
        catch (FileNotFoundException)
        {
            return null;
        }
    }

    private static bool IsBeingTouched(string claim)
    {
        DateTime? first = LastTouched(claim);
        if (first == null || DateTime.UtcNow - first > s_longDead)
        {
            return false;
        }

        for (var clock = Stopwatch.StartNew(); clock.Elapsed < s_silence; Thread.Sleep(s_heartbeat / 4))
        {
            DateTime? now = LastTouched(claim);
            if (now != first)
            {
                return now != null;
            }
        }

        return false;
    }

    private static void Quietly(Action change)
    {
        try
        {
            change();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A claim that stays behind, or goes untouched, is soon seen to be dead.
        }
    }

    /// <summary>
    /// The thread holds the lock only weakly, so that one that is never disposed of still ends with its owner.
    /// </summary>
    private void StartHeartbeat()
    {
        var owner = new WeakReference(this);
        string claim = _claim;
        ManualResetEventSlim released = _released;
        void Beat()
        {
            while (!released.Wait(s_heartbeat) && owner.IsAlive)
            {
                Quietly(() => File.SetLastWriteTimeUtc(claim, DateTime.UtcNow));
            }
        }

        new Thread(Beat, maxStackSize: 256 << 10) { IsBackground = true }.Start();
    }

    private void RemoveDeadClaims(string path, LockClaim own)
    {
        foreach ((string other, LockClaim claim) in LockClaim.Beside(path).Where(found => found.Path != _claim))
        {
            if (claim.IsAliveAsSeenFrom(own) ?? IsBeingTouched(other))
            {
                string place = claim.Machine == own.Machine ? "" : " on another machine";
                throw InUse(_what, $" (process {claim.Process}{place})");
            }

            File.Delete(other);
        }
    }
}
