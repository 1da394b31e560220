using System.Diagnostics;
using HpcMopso.Solvers.Simulators;
using HpcMopso.Solvers.Tasks;
using HpcMopso.Studies.Text;

namespace HpcMopso.Solvers.Workers;

/// <summary>What all workers know of whether the solver works.</summary>
internal sealed class SolverHealth(IWorkLog log)
{
    private const int BreachesToGiveUp = 8;
    private const int GoodPointsKept = 8;
    private readonly Lock _gate = new();
    private readonly List<Job> _good = [];

    // The causes of failures that turned out to be the points' own, and when each first did.
    private readonly Dictionary<string, long> _familiar = [];
    private long _lastSuccess = Stopwatch.GetTimestamp();
    private int _breaches;
    private bool _answered;
    private int _outages;
    private int _waiting;

    // Of the latest outage.
    private string? _outageCause;
    private long _outageEnd;

    /// <summary>Until a point has worked, nothing can show whether the solver or a point is to blame.</summary>
    public bool HasWorked => _good.Count > 0;

    /// <summary>The program has never given a readable answer, and keeps hanging or talking nonsense.</summary>
    public bool IsHopeless => !_answered && _breaches >= BreachesToGiveUp;

    public TimeSpan SinceSuccess => Stopwatch.GetElapsedTime(_lastSuccess);

    /// <summary>The solver's last words, if it has stopped working.</summary>
    public string? Outage { get; private set; }

    public void NoteSuccess(Job job)
    {
        lock (_gate)
        {
            _answered = true;
            _lastSuccess = Stopwatch.GetTimestamp();
            _good.Insert(0, job with { IsProbe = true });
            _good.RemoveRange(Math.Min(GoodPointsKept, _good.Count), Math.Max(0, _good.Count - GoodPointsKept));
        }
    }

    public void NoteFault(Fault fault)
    {
        lock (_gate)
        {
            _answered |= fault == Fault.Reported;
            _breaches += fault == Fault.Protocol ? 1 : 0;
        }
    }

    /// <summary>The latest points that worked, in turn.</summary>
    public Job Probe(int attempt)
    {
        lock (_gate)
        {
            return _good[attempt % _good.Count];
        }
    }

    public bool IsFamiliar(Outcome failed)
    {
        lock (_gate)
        {
            return failed.Fault == Fault.Reported || _familiar.ContainsKey(FailureCause.Of(failed.Result.Failure!));
        }
    }

    /// <summary>Whether its cause was familiar at least that long before it came.</summary>
    public bool WasFamiliar(Outcome failed, TimeSpan before)
    {
        lock (_gate)
        {
            return _familiar.TryGetValue(FailureCause.Of(failed.Result.Failure!), out long since)
                && Stopwatch.GetElapsedTime(since) >= failed.Age + before;
        }
    }

    public void BlamePoint(Outcome failed)
    {
        lock (_gate)
        {
            _familiar.TryAdd(FailureCause.Of(failed.Result.Failure!), Stopwatch.GetTimestamp());
        }
    }

    /// <summary>The number of the latest outage, if a failure came before its end and has its cause.</summary>
    public int? OutageBehind(Outcome failed)
    {
        lock (_gate)
        {
            TimeSpan sinceStart = failed.Age + TimeSpan.FromSeconds(failed.Result.Seconds);
            bool overlaps = _waiting > 0 || Stopwatch.GetElapsedTime(_outageEnd) <= sinceStart;
            return overlaps && FailureCause.Of(failed.Result.Failure!) == _outageCause ? _outages : null;
        }
    }

    /// <summary>A worker has found that the solver does not work. Returns the outage's number.</summary>
    public int BeginWait(string cause)
    {
        lock (_gate)
        {
            Outage = cause;
            _outageCause = FailureCause.Of(cause);
            _waiting++;
            if (_waiting == 1)
            {
                _outages++;
                log.Outage(cause);
            }

            return _outages;
        }
    }

    /// <summary>The solver works again for one of the workers that waited.</summary>
    public void EndWait()
    {
        lock (_gate)
        {
            _waiting--;
            if (_waiting == 0)
            {
                Outage = null;
                _outageEnd = Stopwatch.GetTimestamp();
                log.Outage(null);
            }
        }
    }
}
