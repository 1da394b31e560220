using System.Diagnostics;

namespace HpcMopso.Solvers.Queues;

internal enum QueueCall
{
    Look,
    Submit,
}

/// <summary>The scheduler has not worked for longer than the run may wait.</summary>
internal sealed class QueueOutageException(string cause) : IOException(cause);

/// <summary>
/// Whether a scheduler works. It may answer and yet take no jobs, so each kind of call has its own clock.
/// </summary>
internal sealed class QueueHealth(TimeSpan outageWait, IQueueLog log)
{
    private readonly Lock _gate = new();
    private readonly Dictionary<QueueCall, long> _failingSince = [];

    /// <summary>Its last words, once the wait for it is over.</summary>
    public string? GivenUp { get; private set; }

    public bool Fails(QueueCall call)
    {
        lock (_gate)
        {
            return _failingSince.ContainsKey(call);
        }
    }

    public void NoteFailure(QueueCall call, string cause)
    {
        lock (_gate)
        {
            if (_failingSince.Count == 0)
            {
                log.QueueOutage(cause);
            }

            if (
                !_failingSince.TryAdd(call, Stopwatch.GetTimestamp())
                && Stopwatch.GetElapsedTime(_failingSince[call]) > outageWait
            )
            {
                GivenUp = cause;
            }
        }
    }

    public void NoteSuccess(QueueCall call)
    {
        lock (_gate)
        {
            if (_failingSince.Remove(call) && _failingSince.Count == 0 && GivenUp == null)
            {
                log.QueueOutage(null);
            }
        }
    }

    public void ThrowIfGivenUp()
    {
        if (GivenUp is { } cause)
        {
            throw new QueueOutageException(cause);
        }
    }
}
