using System.ComponentModel;
using System.Diagnostics;
using HpcMopso.Solvers.Platform;

namespace HpcMopso.Solvers.Tasks;

/// <summary>
/// One run of a user's program. Disposing of it ends it and all that it started: if it still runs, by SIGTERM, and
/// after the grace by SIGKILL.
/// </summary>
internal sealed class Child : IDisposable
{
    private static readonly TimeSpan s_slice = TimeSpan.FromMilliseconds(50);

    /// <summary>A slice that takes longer was spent suspended, as schedulers do to a job.</summary>
    private static readonly TimeSpan s_longestSlice = TimeSpan.FromSeconds(2);
    private readonly IChildProcess _process;
    private readonly TimeSpan _grace;

    public Child(Launch launch, TimeSpan grace)
    {
        _grace = grace;
        try
        {
            _process = ISystem.Current.Start(launch);
        }
        catch (Win32Exception error)
        {
            throw new IOException($"cannot start '{launch.Words[0]}': {error.Message}", error);
        }

        if (!launch.Piped)
        {
            Input.Dispose();
        }
    }

    public Stream Input => _process.Input;

    public Stream Output => _process.Output;

    public bool HasExited => _process.Wait(TimeSpan.Zero);

    public Ending Ending => _process.Ending;

    public bool HasUnreadInput => _process.HasUnreadInput;

    /// <summary>False if the time ran out.</summary>
    public bool Wait(TimeSpan timeout, CancellationToken cancellation)
    {
        TimeSpan left = timeout == Timeout.InfiniteTimeSpan ? TimeSpan.MaxValue : timeout;
        bool hasEnded;
        do
        {
            long began = Stopwatch.GetTimestamp();
            hasEnded = _process.Wait(left < s_slice ? left : s_slice);
            cancellation.ThrowIfCancellationRequested();
            TimeSpan took = Stopwatch.GetElapsedTime(began);
            left -= took < s_longestSlice ? took : s_slice;
        } while (!hasEnded && left > TimeSpan.Zero);
        return hasEnded;
    }

    public void Dispose()
    {
        if (!HasExited)
        {
            _process.AskToEnd(_grace);
        }

        _process.Dispose();
    }
}
