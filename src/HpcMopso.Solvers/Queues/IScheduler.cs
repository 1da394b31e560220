using HpcMopso.Solvers.Tasks;
using HpcMopso.Studies.Folders;

namespace HpcMopso.Solvers.Queues;

/// <summary>How a scheduler sees a job. One that is earlier here is more alive.</summary>
internal enum JobState
{
    Running,
    Queued,

    /// <summary>Its program has ended, and the scheduler has yet to say how.</summary>
    Leaving,

    /// <summary>It exited with 0.</summary>
    Completed,

    /// <summary>It passed a limit of time or memory, which may be the design's fault.</summary>
    Exceeded,

    /// <summary>It was cancelled or pre-empted.</summary>
    Displaced,

    /// <summary>It could not start, was killed, went down with its machine, or is not known.</summary>
    Lost,
}

/// <summary>A job of ours, for a scheduler.</summary>
internal sealed record JobHandle(string Name, WorkFolder Folder);

/// <summary>What a scheduler says of a job.</summary>
/// <param name="Name">The job's.</param>
/// <param name="Id">The scheduler's number for it.</param>
/// <param name="State">How it stands.</param>
/// <param name="Remark">Why it ended, or why it may never start; to follow "the job". Otherwise null.</param>
internal sealed record Listing(string Name, string? Id, JobState State, string? Remark = null)
{
    public bool IsActive => State <= JobState.Leaving;
}

/// <summary>All that differs between schedulers. Any call may throw a <see cref="SchedulerException"/>.</summary>
internal interface IScheduler
{
    /// <summary>The file in a job's folder that takes what the job itself writes.</summary>
    const string Log = "hpcmopso.job";

    /// <summary>What the journal calls it.</summary>
    string Kind { get; }

    /// <summary>Null for the usual one.</summary>
    string? Cluster => null;

    /// <summary>The time between two looks, unless it is to go by how long jobs take.</summary>
    TimeSpan? Poll { get; }

    bool Has(JobRecord job) => job.Queue == Kind && job.Cluster == Cluster;

    /// <summary>For one that hears of its jobs by itself: asks for a look at once.</summary>
    void OnNews(Action look) { }

    /// <summary>Has a command run, word for word and through no shell. Returns the job's id, if it has one.</summary>
    string? Submit(JobHandle job, string[] command, CancellationToken cancellation);

    /// <summary>One question about all these jobs. It leaves out those that it does not know.</summary>
    List<Listing> Look(IReadOnlyCollection<JobHandle> jobs, CancellationToken cancellation);

    void Cancel(IReadOnlyCollection<Listing> jobs, CancellationToken cancellation);
}

internal enum Refusal
{
    /// <summary>The scheduler cannot be reached. The call may have had its effect all the same.</summary>
    Down,

    /// <summary>It takes no more jobs just now.</summary>
    Full,

    /// <summary>Anything else, such as an option that it does not know.</summary>
    Other,
}

internal sealed class SchedulerException(string message, Refusal kind) : Exception(message)
{
    public Refusal Kind => kind;
}
