using System.Diagnostics;
using HpcMopso.Solvers.Platform;
using HpcMopso.Solvers.Tasks;
using HpcMopso.Studies.Folders;
using HpcMopso.Studies.ProblemFiles;
using HpcMopso.Studies.Text;

namespace HpcMopso.Solvers.Queues;

/// <summary>
/// Runs each task as a job. One that the scheduler loses is submitted again at no cost. Disposing of it cancels what
/// is left, unless the scheduler is out of reach: those jobs run on for a later session.
/// </summary>
internal sealed class JobQueue : ITaskRunner, IDisposable
{
    /// <summary>A task whose job is lost this often in a row may be the cause.</summary>
    private const int MostLosses = 4;

    /// <summary>A shared disk may take this long to show what a job wrote.</summary>
    private static readonly TimeSpan s_diskLag = TimeSpan.FromSeconds(70);
    private static readonly TimeSpan s_diskPoll = TimeSpan.FromSeconds(0.25);
    private readonly IScheduler _scheduler;
    private readonly TimeSpan _grace;
    private readonly IQueueLog _log;
    private readonly OpenJobs _jobs;
    private readonly QueueHealth _health;
    private readonly QueueWatch _watch;
    private readonly Submitter _submitter;

    // By folder, the jobs of earlier sessions that have not been taken up.
    private readonly Dictionary<string, JobRecord> _left = [];
    private bool _hasRunATask;

    public JobQueue(IScheduler scheduler, RunFiles files, Solver solver, IQueueLog log)
    {
        (_scheduler, _grace, _log) = (scheduler, solver.Grace, log);
        _jobs = new OpenJobs(files);
        _health = new QueueHealth(solver.OutageWait, log);
        _watch = new QueueWatch(scheduler, _jobs, _health, log);
        _submitter = new Submitter(scheduler, _jobs, _watch, _health, log);
        _jobs.Left.FindAll(scheduler.Has).ForEach(job => _left[job.Folder] = job);
    }

    /// <summary>Hears what each job is to run.</summary>
    public Action<string>? Trace { get; init; }

    public static IScheduler SchedulerFor(QueueSettings settings) =>
        settings.Kind switch
        {
            QueueKind.Slurm => new Slurm(settings),
            _ => throw new UnreachableException(),
        };

    /// <summary>Cancels the jobs that earlier sessions left, except those that a scheduler is to take up.</summary>
    public static void CancelLeft(RunFiles files, IScheduler? successor)
    {
        var jobs = new OpenJobs(files);
        foreach (
            JobRecord job in jobs
                .Left.DistinctBy(own => (own.Queue, own.Cluster))
                .Where(own => successor?.Has(own) != true)
        )
        {
            string[] options = job.Cluster == null ? [] : [$"--clusters={job.Cluster}"];
            IScheduler scheduler = Names.All<QueueKind>().Contains(job.Queue)
                ? SchedulerFor(new QueueSettings(Names.Parse<QueueKind>("queue", job.Queue), options, Poll: null))
                : new Relay(send: _ => { });
            jobs.Cancel(scheduler, grace: TimeSpan.Zero, which: _ => true);
        }
    }

    public TaskReport? TakeUp(WorkFolder folder, string stamp, CancellationToken cancellation)
    {
        JobRecord? job = TakeLeft(folder, stamp);
        if (job != null)
        {
            return Conclude(job, Await(_watch.Watch(job), cancellation), cancellation).Report;
        }

        return TaskReport.ReadSuccess(folder, stamp);
    }

    public TaskReport Run(Func<TaskOrder> prepare, CancellationToken cancellation)
    {
        for (int losses = 0; ; )
        {
            TaskOrder order = prepare() with { Job = $"hpcmopso-{Guid.NewGuid():N}"[..25] };
            order.Write();
            Array.ForEach(order.Steps, step => Trace?.Invoke($"queued:   {StepRunner.Shown(step.Title, step.Words)}"));
            Listing? end = Await(_submitter.Submit(order, cancellation), cancellation);
            (TaskReport? report, bool isLost) = Conclude(_jobs[order.Job], end, cancellation);
            if (report != null)
            {
                return report;
            }

            if (isLost && ++losses == MostLosses)
            {
                throw LostTooOften(order.Folder, end);
            }
        }
    }

    public void Dispose()
    {
        _watch.Dispose();
        if (_health.GivenUp == null)
        {
            _jobs.Cancel(_scheduler, _grace, which: _ => true);
        }
    }

    private static Listing? Await(Task<Listing?> end, CancellationToken cancellation) =>
        end.WaitAsync(cancellation).GetAwaiter().GetResult();

    private static string Account(WorkFolder folder, Listing? end) =>
        (end?.Remark ?? "vanished") + folder.LastWordsIn(Launch.Output, Launch.Errors, IScheduler.Log);

    /// <summary>The report, once the disk shows it and all its results.</summary>
    private static TaskReport? AwaitReport(JobHandle job, string stamp, bool isDue, CancellationToken cancellation)
    {
        var clock = Stopwatch.StartNew();
        while (true)
        {
            var report = TaskReport.Read(job.Folder, stamp);
            if ((report?.IsWholeIn(job.Folder) ?? !isDue) || clock.Elapsed > s_diskLag)
            {
                return report?.IsWholeIn(job.Folder) == true ? report : null;
            }

            cancellation.WaitHandle.WaitOne(s_diskPoll);
            cancellation.ThrowIfCancellationRequested();
        }
    }

    /// <summary>One that has other inputs than are wanted now is cancelled.</summary>
    private JobRecord? TakeLeft(WorkFolder folder, string stamp)
    {
        JobRecord? job;
        lock (_left)
        {
            _left.Remove(_jobs.NameOf(folder), out job);
        }

        if (job != null && job.Stamp != stamp)
        {
            _jobs.Cancel(_scheduler, _grace, which: own => own.Name == job.Name);
            return null;
        }

        return job;
    }

    /// <summary>No report means that the task must be submitted again.</summary>
    private (TaskReport? Report, bool IsLost) Conclude(JobRecord job, Listing? end, CancellationToken cancellation)
    {
        JobHandle handle = _jobs.HandleOf(job);
        TaskReport? report = AwaitReport(handle, job.Stamp, isDue: end?.State == JobState.Completed, cancellation);
        _hasRunATask |= report != null || File.Exists(handle.Folder[Heartbeat.FileName]);

        // It stays open, in case it arrives after all.
        if (end == null && report == null && job.Stage == JobStage.Sent)
        {
            return (null, IsLost: false);
        }

        _jobs.Close(job.Name);
        if (report is { Failure: null } || (report != null && end?.State is null or JobState.Completed))
        {
            return (report, IsLost: false);
        }

        string account = Account(handle.Folder, end);
        if (end?.State == JobState.Exceeded)
        {
            var failure = new SimulatorException($"the job {account}", Fault.Crash);
            return (new TaskReport(job.Stamp, report?.Seconds ?? 0, ExitCode: 0, failure), IsLost: false);
        }

        string id = job.Id == null ? "" : $" {job.Id}";
        _log.Delayed($"The job{id} in work/{job.Folder} {account}. Nothing is charged for that.");
        return (null, IsLost: end?.State != JobState.Displaced);
    }

    private Exception LostTooOften(WorkFolder folder, Listing? end) =>
        _hasRunATask
            ? new SimulatorException(
                $"{MostLosses} jobs in a row were lost; the last {Account(folder, end)}",
                Fault.Signal
            )
            : new IOException(
                $"no job has got as far as its task; the last {Account(folder, end)}. The machines that run the jobs "
                    + $"need '{Self.PortableWords[^1]}' and '{folder.Path}' under those paths"
            );
}
