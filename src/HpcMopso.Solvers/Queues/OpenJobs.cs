using System.Collections.Concurrent;
using System.Diagnostics;
using HpcMopso.Solvers.Tasks;
using HpcMopso.Studies;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.Text;

namespace HpcMopso.Solvers.Queues;

/// <summary>The jobs that a run still answers for. Each change of one goes to the journal.</summary>
internal sealed class OpenJobs
{
    /// <summary>What a scheduler gets, beyond the grace, to answer and to end the jobs.</summary>
    private static readonly TimeSpan s_timeToCancel = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan s_firstPause = TimeSpan.FromSeconds(0.1);
    private readonly ConcurrentDictionary<string, JobRecord> _jobs = [];
    private readonly JobJournal _journal;
    private readonly IListener _listener;
    private readonly string _work;

    public OpenJobs(RunFiles files)
    {
        (_journal, _listener, _work) = (new JobJournal(files.Jobs), files.Listener, Path.GetFullPath(files.Work));
        Left = _journal.ReadOpen();
        Left.ForEach(job => _jobs[job.Name] = job);
    }

    /// <summary>Those that earlier sessions left, oldest first.</summary>
    public List<JobRecord> Left { get; }

    public JobRecord this[string name] => _jobs[name];

    /// <summary>A work folder as the journal names it.</summary>
    public string NameOf(WorkFolder folder) =>
        Path.GetRelativePath(_work, folder.Path).Replace(Path.DirectorySeparatorChar, '/');

    public JobHandle HandleOf(JobRecord job) => new(job.Name, new WorkFolder(Path.GetFullPath(job.Folder, _work)));

    public void Note(JobRecord job)
    {
        if (job == _jobs.GetValueOrDefault(job.Name))
        {
            return;
        }

        _jobs[job.Name] = job;
        _journal.Append(job);
        if (job.Stage == JobStage.Closed)
        {
            _jobs.TryRemove(job.Name, out _);
        }
    }

    public void Close(string name) => Note(_jobs[name] with { Stage = JobStage.Closed });

    /// <summary>Ends those of a scheduler's that fit a condition, and waits a while until they are gone.</summary>
    public void Cancel(IScheduler scheduler, TimeSpan grace, Func<JobRecord, bool> which)
    {
        JobRecord[] records = [.. _jobs.Values.Where(job => scheduler.Has(job) && which(job))];
        JobHandle[] jobs = Array.ConvertAll(records, HandleOf);
        if (jobs is [])
        {
            return;
        }

        Array.ForEach(jobs, job => TaskOrder.Withdraw(job.Folder, job.Name));
        try
        {
            Remove(scheduler, jobs, grace + s_timeToCancel);
            Array.ForEach(jobs, job => Close(job.Name));
        }
        catch (Exception error) when (error is SchedulerException or OperationCanceledException)
        {
            string ids = Quote.List(records.Select(job => job.Id ?? job.Name).Order());
            string cause = error is SchedulerException ? error.Message : "no answer in time";
            _listener.Say(
                $"The queue has not confirmed the end of the jobs {ids} ({cause}). Their tasks are withdrawn, "
                    + "so each ends by itself when it runs."
            );
        }
    }

    private static void Remove(IScheduler scheduler, JobHandle[] jobs, TimeSpan patience)
    {
        using var deadline = new CancellationTokenSource(patience);
        HashSet<Listing> asked = [];
        var clock = Stopwatch.StartNew();
        while (scheduler.Look(jobs, deadline.Token).FindAll(job => job.IsActive) is [_, ..] active)
        {
            scheduler.Cancel(active.FindAll(job => job.State != JobState.Leaving && asked.Add(job)), deadline.Token);
            deadline.Token.WaitHandle.WaitOne(s_firstPause + (clock.Elapsed / 2));
            deadline.Token.ThrowIfCancellationRequested();
        }
    }
}
