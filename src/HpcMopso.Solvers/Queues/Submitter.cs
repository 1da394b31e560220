using HpcMopso.Solvers.Tasks;
using HpcMopso.Studies.Folders;

namespace HpcMopso.Solvers.Queues;

/// <summary>Submits one job at a time, and waits while the scheduler is down or full.</summary>
internal sealed class Submitter(
    IScheduler scheduler,
    OpenJobs jobs,
    QueueWatch watch,
    QueueHealth health,
    IQueueLog log
)
{
    private readonly Lock _turn = new();
    private bool _hasWorked;
    private bool _wasFull;
    private string? _refusal;

    /// <summary>Returns the job's end. If a call went unanswered, that tells whether the job arrived.</summary>
    public Task<Listing?> Submit(TaskOrder order, CancellationToken cancellation)
    {
        var job = new JobRecord(order.Job!, jobs.NameOf(order.Folder), order.Stamp)
        {
            Queue = scheduler.Kind,
            Cluster = scheduler.Cluster,
        };
        lock (_turn)
        {
            while (!TrySubmit(job, order, cancellation))
            {
                cancellation.WaitHandle.WaitOne(watch.Interval);
            }

            return watch.Watch(jobs[job.Name]);
        }
    }

    private bool TrySubmit(JobRecord job, TaskOrder order, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        health.ThrowIfGivenUp();
        if (_refusal != null)
        {
            throw new IOException($"the queue refused a job: {_refusal}");
        }

        if (health.Fails(QueueCall.Look))
        {
            return false;
        }

        jobs.Note(job);
        try
        {
            string? id = scheduler.Submit(jobs.HandleOf(job), TaskProcess.Command(order), cancellation);
            jobs.Note(job with { Id = id, Stage = JobStage.Queued });
            health.NoteSuccess(QueueCall.Submit);
            _hasWorked = true;
            return true;
        }
        catch (SchedulerException error)
        {
            return MayHaveArrived(job, error);
        }
    }

    private bool MayHaveArrived(JobRecord job, SchedulerException error)
    {
        if (error.Kind == Refusal.Other && !_hasWorked)
        {
            _refusal = error.Message;
            jobs.Close(job.Name);
            throw new IOException($"the queue refused a job: {_refusal}", error);
        }

        if (error.Kind != Refusal.Full || !watch.HasJobs)
        {
            health.NoteFailure(QueueCall.Submit, error.Message);
        }
        else if (!_wasFull)
        {
            _wasFull = true;
            log.Delayed($"The queue is full, so further jobs wait their turn here: {error.Message}");
        }

        return error.Kind != Refusal.Full;
    }
}
