using System.Collections.Concurrent;
using System.Diagnostics;
using HpcMopso.Solvers.Tasks;
using HpcMopso.Studies.Folders;

namespace HpcMopso.Solvers.Queues;

/// <summary>One thread that asks a scheduler about all the jobs at once, and wakes those who wait for them.</summary>
internal sealed class QueueWatch : IDisposable
{
    /// <summary>The usual time between looks is this share of the jobs' mean age, within the limits below.</summary>
    private const double ShareOfAge = 0.05;
    private const double ShortestPoll = 1;
    private const double LongestPoll = 30;
    private readonly IScheduler _scheduler;
    private readonly OpenJobs _jobs;
    private readonly QueueHealth _health;
    private readonly IQueueLog _log;
    private readonly ConcurrentDictionary<string, Watched> _watched = [];
    private readonly HashSet<string> _remarks = [];
    private readonly CancellationTokenSource _end = new();
    private readonly SemaphoreSlim _news = new(0);
    private readonly Thread _thread;

    public QueueWatch(IScheduler scheduler, OpenJobs jobs, QueueHealth health, IQueueLog log)
    {
        (_scheduler, _jobs, _health, _log) = (scheduler, jobs, health, log);
        scheduler.OnNews(() => _news.Release());
        _thread = new Thread(Work) { IsBackground = true };
        _thread.Start();
    }

    public bool HasJobs => !_watched.IsEmpty;

    public TimeSpan Interval
    {
        get
        {
            IEnumerable<double> ages = _watched.Values.Select(job => Stopwatch.GetElapsedTime(job.Since).TotalSeconds);
            double usual = Math.Clamp(ShareOfAge * ages.DefaultIfEmpty().Average(), ShortestPoll, LongestPoll);
            return _scheduler.Poll ?? TimeSpan.FromSeconds(usual);
        }
    }

    /// <summary>Its end, or null if the scheduler does not know it.</summary>
    public Task<Listing?> Watch(JobRecord job)
    {
        var watched = new Watched(_jobs.HandleOf(job), job.Stamp);
        _watched[job.Name] = watched;
        return watched.End.Task;
    }

    /// <summary>A scheduler may still send news, so that handle stays.</summary>
    public void Dispose()
    {
        _end.Cancel();
        _thread.Join();
        _end.Dispose();
    }

    private void Work()
    {
        while (!_end.IsCancellationRequested)
        {
            try
            {
                AwaitTurn();
                LookOnce();
                _health.ThrowIfGivenUp();
            }
            catch (Exception error)
            {
                foreach (string name in _end.IsCancellationRequested ? [] : _watched.Keys)
                {
                    Release(name).SetException(error);
                }
            }
        }
    }

    private void AwaitTurn()
    {
        _news.Wait(Interval, _end.Token);
        while (_news.Wait(TimeSpan.Zero, _end.Token)) { }
    }

    /// <summary>A job that is submitted during the call is not judged by its answer.</summary>
    private void LookOnce()
    {
        Watched[] asked = [.. _watched.Values];
        if (asked is [] && !_health.Fails(QueueCall.Look))
        {
            return;
        }

        try
        {
            List<Listing> listed = _scheduler.Look(Array.ConvertAll(asked, job => job.Handle), _end.Token);
            _health.NoteSuccess(QueueCall.Look);
            ILookup<string, Listing> byName = listed.ToLookup(job => job.Name);
            Array.ForEach(asked, job => Settle(job, byName[job.Handle.Name].MinBy(own => own.State)));
        }
        catch (SchedulerException error)
        {
            _health.NoteFailure(QueueCall.Look, error.Message);
            Array.ForEach(asked, TakeIfDone);
        }
    }

    private void Settle(Watched job, Listing? listing)
    {
        string name = job.Handle.Name;
        JobRecord record = _jobs[name];
        if (listing is not { IsActive: true })
        {
            _jobs.Note(record with { Id = listing?.Id ?? record.Id });
            Release(name).SetResult(listing);
            return;
        }

        JobStage stage = listing.State == JobState.Queued ? JobStage.Queued : JobStage.Running;
        _jobs.Note(record with { Id = listing.Id, Stage = stage });
        if (listing.Remark != null && _remarks.Add(listing.Remark))
        {
            _log.Delayed($"The job {listing.Id} {listing.Remark}.");
        }

        if (listing.State == JobState.Leaving)
        {
            TakeIfDone(job);
        }
    }

    /// <summary>A success needs no word from the scheduler. A failure may be its doing.</summary>
    private void TakeIfDone(Watched job)
    {
        if (TaskReport.Read(job.Handle.Folder, job.Stamp) is { Failure: null })
        {
            Release(job.Handle.Name).SetResult(new Listing(job.Handle.Name, Id: null, JobState.Completed));
        }
    }

    private TaskCompletionSource<Listing?> Release(string name)
    {
        _watched.TryRemove(name, out Watched? job);
        return job!.End;
    }

    private sealed record Watched(JobHandle Handle, string Stamp)
    {
        public long Since { get; } = Stopwatch.GetTimestamp();

        public TaskCompletionSource<Listing?> End { get; } = new();
    }
}
